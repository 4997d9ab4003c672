"""Raw video: frames one after another, and nothing else."""

import re
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, MAX_SIDE, Frame, VideoFormat
from .alignment import Alignment
from .clip import Video, once_only
from .notices import conversion_note, tell
from .pipes import joined, read_bytes
from .pixel_formats import I420, PixelFormat, find_pixel_format
from .sizes import COMMON_SIZES, NAMED_SIZES, Description, Size, hints_in_name


def open_raw(path: Path, pipe: BinaryIO | None, flags: Description) -> Video:
    video, layout = _describe(path, pipe, flags)
    frame_bytes = layout.frame_bytes(video)
    if pipe:
        beginning = [pipe.read(frame_bytes) for _ in range(2)]
        whole = [layout.splitter(video)(data) for data in beginning if len(data) == frame_bytes]
        _warn_if_misaligned(path, Alignment(whole), video)
        rejoined = joined(beginning, pipe)
        return once_only(path.name, video, _frames(rejoined, path, video, layout, 0))
    _warn_if_misaligned(path, _alignment(path, (video.width, video.height), layout), video)
    count = path.stat().st_size // frame_bytes

    def read_from(first: int) -> Iterator[Frame]:
        with path.open("rb") as file:
            file.seek(min(first, count) * frame_bytes)
            yield from _frames(file, path, video, layout, min(first, count))

    return Video(path.name, video, read_from, lambda: count, seeks_quickly=True)


def sizes_that_fit(path: Path, flags: Description) -> list[Size]:
    """Of the sizes that a file may have, those that leave no bytes over."""
    hints, length = hints_in_name(path), path.stat().st_size
    layout = find_pixel_format(flags.pixel_format or hints.pixel_format or "i420")
    stated = flags.size or hints.size
    sizes = [stated] if stated else sorted({*COMMON_SIZES, *_pairs_in_name(path)})
    return [size for size in sizes if length % layout.frame_bytes(VideoFormat(*size)) == 0]


def _describe(
    path: Path, pipe: BinaryIO | None, flags: Description
) -> tuple[VideoFormat, PixelFormat]:
    """What the flags leave open is taken from the name, guessed or assumed; a notice says which."""
    hints = hints_in_name(path)
    size, size_note = flags.size or hints.size, None
    if not size and pipe:
        raise MinicodecError(f"{path} is not Y4M or a bare stream; if it is raw, give --size WxH")
    layout, layout_note = _choose_layout(path, flags, hints, None if pipe else size)
    if not size:
        size = _guess_size(path, flags, layout)
        size_note = f"size {size[0]}x{size[1]} guessed from its content (--size overrides)"
    elif not flags.size:
        size_note = f"size {size[0]}x{size[1]} from its name"
    elif hints.size and hints.size != size:
        size_note = f"warning: its name says {_with_name(hints.size)}, not {_with_name(size)}"
    fps = flags.fps or hints.fps or DEFAULT_FPS
    fps_note = f"{float(fps):g} fps {'from its name' if hints.fps else 'assumed'}"
    video = layout.applied_to(VideoFormat(*size, fps))
    tell(path.name, size_note, layout_note, None if flags.fps else fps_note, conversion_note(video))
    return video, layout


def _choose_layout(
    path: Path, flags: Description, hints: Description, size: Size | None
) -> tuple[PixelFormat, str | None]:
    if flags.pixel_format:
        return find_pixel_format(flags.pixel_format), None
    if not hints.pixel_format:
        if path.is_file() and _looks_like_ten_bits(path):
            raise MinicodecError(
                f"{path} looks like 10-bit video: give --pix-fmt yuv420p10le (or i420, if not)"
            )
        return I420, "I420 assumed"
    layout = find_pixel_format(hints.pixel_format)
    if size and _alignment(path, size, layout).is_wrong and _alignment(path, size, I420).is_right:
        return I420, f"I420 lines up, unlike the {hints.pixel_format} in its name"  # grey_heron.cif
    return layout, f"pixel format {hints.pixel_format} from its name"


def _guess_size(path: Path, flags: Description, layout: PixelFormat) -> Size:
    """The one likely size that divides the file's length and makes its rows line up.

    Taking whichever fits best is silently wrong for every file of an uncommon size, so a size
    has to pass an absolute test, and be the only one that does.
    """
    found = {size: _alignment(path, size, layout) for size in sizes_that_fit(path, flags)}
    passing = [size for size in found if found[size].is_right]
    passing = passing or [s for s in _pairs_in_name(path) if s in found and not found[s].is_wrong]
    if len(passing) == 1:
        return passing[0]
    listed = ", ".join(f"{width}x{height}" for width, height in passing or found)
    clue = f"its length fits {listed}" if listed else "no common size fits its length"
    raise MinicodecError(
        f"{path} is in no format that minicodec can open, unless it is raw video of an unknown "
        f"size ({clue}): then give --size WxH, and --pix-fmt if it is not I420"
    )


def _pairs_in_name(path: Path) -> list[Size]:
    """Numbers such as 152_100 may be a size, or a date, so they are only candidates."""
    pairs = re.findall(r"(?<!\d)(?=([1-9]\d{1,3})[_-]([1-9]\d{1,3})(?!\d))", path.name)
    sizes = [(int(width), int(height)) for width, height in pairs]
    return [size for size in sizes if min(size) >= 32 and max(size) <= MAX_SIDE]


def _alignment(path: Path, size: Size, layout: PixelFormat) -> Alignment:
    video = VideoFormat(*size)
    length, split = layout.frame_bytes(video), layout.splitter(video)
    count = path.stat().st_size // length
    starts = [number * length for number in sorted({0, 1, count // 2}) if number < count]
    return Alignment([split(np.fromfile(path, np.uint8, length, offset=at)) for at in starts])


def _warn_if_misaligned(path: Path, alignment: Alignment, video: VideoFormat) -> None:
    if not alignment.is_wrong:
        return
    found = alignment.first_row_length
    if abs(found - video.width) <= 1:
        problem = "its planes do not line up: check --pix-fmt, and the height in --size"
    else:
        alike = " or ".join(name.upper() for name, size in NAMED_SIZES.items() if size[0] == found)
        problem = f"its rows do not line up, but seem {found} samples long"
        problem += f", as in {alike}" if alike else ""
        problem += ": check --size and --pix-fmt"
    tell(path.name, f"warning: read as {video.width}x{video.height}, {problem}")


def _with_name(size: Size) -> str:
    names = [f" ({name.upper()})" for name, each in NAMED_SIZES.items() if each == size]
    return f"{size[0]}x{size[1]}" + "".join(names)


def _frames(
    file: BinaryIO, path: Path, video: VideoFormat, layout: PixelFormat, number: int
) -> Iterator[Frame]:
    size, unpack = layout.frame_bytes(video), layout.unpacker(video)
    while len(data := read_bytes(file, size)) == size:
        yield unpack(data)
        number += 1
    if len(data):
        advice = f", or take the whole ones with --frames {number}" if number else ""
        raise MinicodecError(
            f"{path}: {len(data):,} bytes are left over after {number} frames of "
            f"{video.width}x{video.height}, so the size is likely wrong or the file cut; "
            f"check --size and --pix-fmt{advice}"
        )


def _looks_like_ten_bits(path: Path) -> bool:
    """Every second byte is 0 to 3 while the others are not, as in no real 8-bit picture."""
    data = np.fromfile(path, np.uint8, 1 << 16)
    return bool(len(data) > 64 and data[1::2].max() <= 3 and np.median(data[::2]) > 16)
