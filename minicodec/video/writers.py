"""Writing frames as raw I420, Y4M, a PNG sequence or a GIF."""

import re
import shutil
import tempfile
from pathlib import Path
from typing import Any, Self

import numpy as np

from ..errors import MinicodecError
from ..frame import Frame, VideoFormat, to_rgb
from ..output.files import Output, partial_name, require_folder
from . import y4m
from .images import NUMBER_FIELD
from .pixel_formats import I420

MAX_GIF_SAMPLES = 200_000_000  # a GIF is put together in memory


def open_writer(name: str | Path, video: VideoFormat) -> "PlainWriter | PngWriter":
    """By the name's extension. Use it as a context manager: `write` each frame, then `commit`."""
    path = Path(name)
    suffix = path.suffix.lower()
    if suffix == ".png" or path.is_dir() or str(name).endswith(("/", "\\")):
        return PngWriter(path if suffix == ".png" else path / "frame%04d.png", video)
    if suffix == ".gif":
        return GifWriter(name, video)
    is_device = path.exists() and not path.is_file()
    if suffix in (".yuv", ".raw", ".i420", ".qcif", ".cif", ".sif"):
        return PlainWriter(name, video)
    if suffix == ".y4m" or str(name) == "-" or is_device:
        return Y4mWriter(name, video)
    raise MinicodecError(f"cannot write frames to {name}: name it .yuv, .y4m, .png or .gif")


class PlainWriter(Output):
    def __init__(self, path: str | Path, video: VideoFormat) -> None:
        super().__init__(path)
        self.video, self._bytes = video, bytearray(I420.frame_bytes(video))
        self._planes = I420.unpacker(video)(self._bytes)

    def write(self, frame: Frame) -> None:
        self._planes.y[:], self._planes.u[:], self._planes.v[:] = frame
        self.file.write(self._bytes)


class Y4mWriter(PlainWriter):
    def __init__(self, path: str | Path, video: VideoFormat) -> None:
        super().__init__(path, video)
        self.file.write(y4m.header(video))

    def write(self, frame: Frame) -> None:
        self.file.write(y4m.FRAME_LINE)
        super().write(frame)


class GifWriter(PlainWriter):
    def __init__(self, path: str | Path, video: VideoFormat) -> None:
        super().__init__(path, video)
        self._images: list[np.ndarray] = []

    def write(self, frame: Frame) -> None:
        if len(self._images) * frame.y.size > MAX_GIF_SAMPLES:
            raise MinicodecError("the clip is too long for a GIF: take a part of it with --frames")
        self._images.append(to_rgb(frame, self.video.full_range))

    def commit(self, partial: bool = False) -> Path | None:
        import imageio.v3 as iio

        milliseconds = max(20, 10 * round(100 / self.video.fps))  # GIF counts hundredths
        options: dict[str, Any] = {"duration": milliseconds, "loop": 0, "is_batch": True}
        self.file.write(iio.imwrite("<bytes>", self._images, extension=".gif", **options))
        return super().commit(partial)


class PngWriter:
    """Numbers its files from 1, at the name's %d or else before its extension."""

    def __init__(self, pattern: Path, video: VideoFormat) -> None:
        if not NUMBER_FIELD.search(pattern.name):
            pattern = pattern.with_name(f"{pattern.stem}%04d{pattern.suffix}")
        self._pattern, self._video, self._count = pattern, video, 0
        folder = pattern.parent if pattern.parent.is_dir() else pattern.parent.parent
        self._temporary = Path(tempfile.mkdtemp(prefix=".minicodec-", dir=require_folder(folder)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: Any) -> None:
        shutil.rmtree(self._temporary, ignore_errors=True)

    def write(self, frame: Frame) -> None:
        import imageio.v3 as iio

        self._count += 1
        iio.imwrite(self._temporary / f"{self._count}.png", to_rgb(frame, self._video.full_range))

    def commit(self, partial: bool = False) -> Path | None:
        pattern = partial_name(self._pattern) if partial else self._pattern
        pattern.parent.mkdir(exist_ok=True)
        before, field, after = re.split(f"({NUMBER_FIELD.pattern})", pattern.name, maxsplit=1)
        for number in range(1, self._count + 1):
            name = pattern.with_name(before + field % number + after)
            (self._temporary / f"{number}.png").replace(name)
        return pattern
