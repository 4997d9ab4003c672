"""YUV4MPEG2: a line of tags, then each frame after a line that begins with FRAME."""

import array
import functools
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, Frame, VideoFormat
from .clip import Video, once_only
from .notices import INTERLACE_NOTE, conversion_note, no_rate_note, tell
from .pipes import read_bytes
from .pixel_formats import PixelFormat, find_pixel_format

MAGIC = b"YUV4MPEG2"
MAX_LINE_BYTES = 4096
FRAME_LINE = b"FRAME\n"
_OTHER_SITINGS = {"420jpeg": "centred (C420jpeg)", "420paldv": "as in PAL DV (C420paldv)"}


def header(video: VideoFormat) -> bytes:
    fps, aspect = video.fps, video.pixel_aspect
    tags = f" W{video.width} H{video.height} F{fps.numerator}:{fps.denominator} Ip"
    tags += f" A{aspect.numerator}:{aspect.denominator} C420mpeg2"
    return MAGIC + (tags + (" XCOLORRANGE=FULL" if video.full_range else "") + "\n").encode()


def open_y4m(path: Path, pipe: BinaryIO | None, fps: Fraction | None) -> Video:
    if pipe:
        video, pixel_format = _read_header(pipe, path, fps)
        return once_only(path.name, video, _frames(pipe, path, video, pixel_format, 0))
    with path.open("rb") as file:
        video, pixel_format = _read_header(file, path, fps)
        first_offset = file.tell()

    @functools.cache
    def offsets() -> "array.array[int]":
        """Where each whole frame begins, and the last one ends. FRAME lines vary in length."""
        found, size = array.array("q", [first_offset]), pixel_format.frame_bytes(video)
        with path.open("rb", buffering=256) as file:
            length = file.seek(0, 2)
            while file.seek(found[-1]) and _is_frame_line(file.readline(MAX_LINE_BYTES)):
                if file.tell() + size > length:
                    break
                found.append(file.tell() + size)
        return found

    def read_from(first: int) -> Iterator[Frame]:
        first = first and min(first, len(offsets()) - 1)
        with path.open("rb") as file:
            file.seek(offsets()[first] if first else first_offset)
            yield from _frames(file, path, video, pixel_format, first)

    return Video(path.name, video, read_from, lambda: len(offsets()) - 1, seeks_quickly=True)


def _read_header(
    file: BinaryIO, path: Path, fps: Fraction | None
) -> tuple[VideoFormat, PixelFormat]:
    line = file.readline(MAX_LINE_BYTES)
    if not line.endswith(b"\n"):
        raise MinicodecError(f"{path}: the Y4M header is cut, or over {MAX_LINE_BYTES} bytes long")
    words = [word.decode("latin-1") for word in line.split()[1:]]
    tags = {word[0]: word[1:] for word in words}
    try:
        if not all(re.fullmatch(r"[0-9]{1,12}", tags.get(tag, "")) for tag in "WH"):
            raise MinicodecError("the Y4M header has no width (W) or height (H)")
        pixel_format = find_pixel_format(tags.get("C", "420"))
        stated_fps, aspect = fps or _ratio(tags, "F"), _ratio(tags, "A")
        size, full_range = (int(tags["W"]), int(tags["H"])), "XCOLORRANGE=FULL" in words
        rate, siting = stated_fps or DEFAULT_FPS, _OTHER_SITINGS.get(tags.get("C", ""))
        video = VideoFormat(*size, rate, aspect or Fraction(1), full_range, chroma_siting=siting)
    except MinicodecError as error:
        raise MinicodecError(f"{path}: {error}") from None
    video = pixel_format.applied_to(video)
    tell(
        path.name,
        None if stated_fps else no_rate_note(),
        conversion_note(video),
        INTERLACE_NOTE if tags.get("I") in ("t", "b", "m") else None,
    )
    return video, pixel_format


def _ratio(tags: dict[str, str], tag: str) -> Fraction | None:
    """None if it is missing or, as 0:0, unknown."""
    match = re.fullmatch(r"([0-9]{1,12})(?::([0-9]{1,12}))?", tags.get(tag, "0:0"))
    if not match:
        raise MinicodecError(f"the Y4M header's {tag} tag, {tags[tag][:30]!r}, is not like 30:1")
    top, bottom = int(match[1]), int(match[2] or 1)
    return Fraction(top, bottom) if top and bottom else None


def _is_frame_line(line: bytes) -> bool:
    return line.startswith(b"FRAME") and line.endswith(b"\n")


def _frames(
    file: BinaryIO, path: Path, video: VideoFormat, pixel_format: PixelFormat, number: int
) -> Iterator[Frame]:
    size, unpack = pixel_format.frame_bytes(video), pixel_format.unpacker(video)
    while line := file.readline(MAX_LINE_BYTES):
        if not _is_frame_line(line):
            cause = "does not begin with FRAME, so the header is wrong or the file damaged"
        elif len(data := read_bytes(file, size)) < size:
            cause = f"has {len(data):,} of its {size:,} bytes, so the file is cut"
        else:
            yield unpack(data)
            number += 1
            continue
        advice = f"; --frames {number} takes the whole ones" if number else ""
        raise MinicodecError(f"{path}: frame {number} {cause}{advice}")
