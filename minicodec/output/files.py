"""Writing files so that a run that fails leaves what was there before."""

import contextlib
import os
import shutil
import sys
import uuid
from pathlib import Path
from typing import Any, BinaryIO, Self

from ..errors import MinicodecError


def partial_name(path: Path) -> Path:
    return path.with_name(f"{path.stem}.partial{path.suffix}")


class Output:
    """A file that is written under a temporary name, and takes its own only on `commit`.

    `-` is standard output. That, a device or a named pipe is written directly.
    """

    file: BinaryIO

    def __init__(self, path: str | Path) -> None:
        self.path, self._temporary = Path(path), None
        if str(path) == "-":
            self.file = sys.stdout.buffer
        elif self.path.is_dir():
            raise MinicodecError(f"{path} is a folder; give a file's name")
        elif self.path.exists() and not self.path.is_file():
            self.file = self.path.open("wb")
        else:
            folder = require_folder(self.path.resolve().parent)
            if self.path.exists() and not os.access(self.path, os.W_OK):
                raise MinicodecError(f"{path} is write-protected")
            self._temporary = folder / f".minicodec-{uuid.uuid4().hex[:12]}.tmp"
            self.file = self._temporary.open("xb")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        if self.file is not getattr(sys.stdout, "buffer", None):
            with contextlib.suppress(OSError):  # what matters was flushed, or has failed already
                self.file.close()
        if self._temporary:
            self._temporary.unlink(missing_ok=True)

    def commit(self, partial: bool = False) -> Path | None:
        """Give the file its name, or NAME.partial.EXT. Returns that, if it is a file at all."""
        self.file.flush()
        if not self._temporary:
            return None
        self.file.close()
        name = partial_name(self.path) if partial else self.path
        if name.exists():
            shutil.copymode(name, self._temporary)
        shutil.move(self._temporary, name.resolve(), shutil.copyfile)
        return name


def require_folder(folder: Path) -> Path:
    if not folder.is_dir():
        raise MinicodecError(f"the folder {folder} does not exist; make it first")
    if not os.access(folder, os.W_OK):
        raise MinicodecError(f"the folder {folder} cannot be written to")
    return folder


def write_atomically(path: str | Path, content: bytes | str) -> None:
    with Output(path) as output:
        output.file.write(content.encode() if isinstance(content, str) else content)
        output.commit()
