"""Refusals that keep a slip on the command line from destroying a file."""

import itertools
import sys
from pathlib import Path
from typing import NoReturn

from ..errors import MinicodecError, SettingError


def require_distinct(inputs: list[str | None], outputs: list[str | None]) -> None:
    """No output may be an input, another output, or a link to one."""
    from ..output.files import partial_name
    from ..video.images import NUMBER_FIELD, matching_images
    from ..video.kinds import sample_path

    if outputs.count("-") > 1:
        raise SettingError("only one output can go to standard output")
    if "-" in outputs and sys.stdout.isatty():
        raise SettingError("standard output is a terminal: give a file's name, or pipe it")
    written = [Path(name) for name in outputs if name and name != "-"]
    written = [path for path in written if path.is_file() or not path.exists()]
    read: list[Path] = []
    for name in filter(None, inputs):
        path = sample_path(name[7:]) if name.startswith("sample:") else Path(name)
        read += [path] if path.is_file() else [path, *matching_images(path)]
    written += [
        image for p in written if NUMBER_FIELD.search(p.name) for image in matching_images(p)
    ]
    for source, target in itertools.product(read, [*written, *map(partial_name, written)]):
        if _same(source, target):
            raise MinicodecError(
                f"{target} is the input, and would be overwritten; choose another name"
            )
    for first, second in itertools.combinations([Path(n) for n in outputs if n], 2):
        if first in written and _same(first, second):
            raise MinicodecError(f"{first} is named for two outputs")


def require_stream_name(source: str, target: str) -> None:
    """An encoder's output that is named like uncoded video is likely the clip itself."""
    from ..video.images import SUFFIXES
    from ..video.kinds import MUXERS, RAW_SUFFIXES, locate

    suffix = Path(target).suffix.lower()
    is_stream = Path(source).is_file() and locate(source).kind == "stream"
    over_a_clip = is_stream and suffix in MUXERS and Path(target).exists()
    if over_a_clip or suffix in (
        *RAW_SUFFIXES,
        *SUFFIXES,
        ".y4m",
        ".gif",
        ".webm",
        ".264",
        ".h264",
    ):
        raise MinicodecError(
            f"{target} looks like a clip, not the stream to write: are the names swapped? "
            "The order is IN OUT, with OUT a .bit, .m4v, .mp4 or .mkv"
        )


def _same(a: Path, b: Path) -> bool:
    return a.samefile(b) if a.exists() and b.exists() else a.resolve() == b.resolve()


def raise_with_partial(
    damage: Exception, count: int, saved: Path | None, more: str = ""
) -> NoReturn:
    kept = f"; the {count} good frames before it are in {saved}" if saved else ""
    raise MinicodecError(f"{damage}{kept}{more}") from None
