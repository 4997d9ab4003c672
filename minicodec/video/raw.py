"""Raw YUV: frames one after another, and nothing else."""

import logging
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, Frame, VideoFormat
from .clip import Video, once_only
from .pixel_formats import I420, PixelFormat, find_pixel_format
from .sizes import Size, guess_size, hints_in_name

log = logging.getLogger(__name__)


def open_raw(
    path: Path,
    pipe: BinaryIO | None,
    size: Size | None,
    fps: Fraction | None,
    pixel_format: PixelFormat | None,
) -> Video:
    """What the arguments leave open is taken from the name, or guessed; a notice says which."""
    hints, notes = hints_in_name(path), []
    if not pixel_format and hints.pixel_format:
        pixel_format = find_pixel_format(hints.pixel_format)
        notes.append(f"pixel format {hints.pixel_format} from its name")
    if not pixel_format and not pipe and _looks_like_ten_bits(path):
        raise MinicodecError(
            f"{path} looks like 10-bit video: give --pix-fmt yuv420p10le (or i420, if it is not)"
        )
    pixel_format = pixel_format or I420
    if not size:
        if pipe and not hints.size:
            raise MinicodecError(f"{path} is not Y4M; for raw video on a pipe give --size WxH")
        size = hints.size or guess_size(path, pixel_format)
        origin = "from its name" if hints.size else "guessed from its content (--size overrides)"
        notes.append(f"size {size[0]}x{size[1]} {origin}")
    if not fps:
        fps = hints.fps or DEFAULT_FPS
        notes.append(f"{float(fps):g} fps {'from its name' if hints.fps else 'assumed'}")
    video = VideoFormat(*size, fps, full_range=pixel_format.full_range)
    if notes := notes + [pixel_format.conversion or ""] * bool(pixel_format.conversion):
        log.warning("%s: %s", path.name, "; ".join(notes))
    if pipe:
        return once_only(path.name, video, _frames(pipe, path, video, pixel_format, 0))
    count = path.stat().st_size // pixel_format.frame_bytes(video)

    def read_from(first: int) -> Iterator[Frame]:
        with path.open("rb") as file:
            file.seek(min(first, count) * pixel_format.frame_bytes(video))
            yield from _frames(file, path, video, pixel_format, min(first, count))

    return Video(path.name, video, read_from, lambda: count, seeks_quickly=True)


def read_bytes(file: BinaryIO, count: int) -> np.ndarray:
    """Up to `count` bytes, as an array that a caller may write to."""
    data = np.empty(count, np.uint8)
    return data[: file.readinto(data)]  # type: ignore[attr-defined]


def _frames(
    file: BinaryIO, path: Path, video: VideoFormat, pixel_format: PixelFormat, number: int
) -> Iterator[Frame]:
    size, unpack = pixel_format.frame_bytes(video), pixel_format.unpacker(video)
    while len(data := read_bytes(file, size)) == size:
        yield unpack(data)
        number += 1
    if len(data):
        advice = (
            f"check --size, or take the whole ones with --frames {number}"
            if number
            else "check --size"
        )
        raise MinicodecError(
            f"{path}: {len(data):,} bytes are left over after {number} frames of "
            f"{video.width}x{video.height}, so the size is likely wrong or the file cut; {advice}"
        )


def _looks_like_ten_bits(path: Path) -> bool:
    """Every second byte is 0 to 3 while the others are not, as in no real 8-bit picture."""
    data = np.fromfile(path, np.uint8, 1 << 16)
    return bool(len(data) > 64 and data[1::2].max() <= 3 and np.median(data[::2]) > 16)
