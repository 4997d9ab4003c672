"""A raw file says nothing about itself, so its size must come from a flag, its name or a guess."""

import re
from fractions import Fraction
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from ..errors import MinicodecError, SettingError
from ..frame import VideoFormat
from .pixel_formats import I420, PixelFormat

Size = tuple[int, int]

NAMED_SIZES = {
    "sqcif": (128, 96), "qsif": (176, 120), "qcif": (176, 144), "qvga": (320, 240),
    "sif": (352, 240), "cif": (352, 288), "360p": (640, 360), "vga": (640, 480),
    "4sif": (704, 480), "4cif": (704, 576), "ntsc": (720, 480), "pal": (720, 576),
    "svga": (800, 600), "xga": (1024, 768), "720p": (1280, 720), "16cif": (1408, 1152),
    "1080p": (1920, 1080), "1440p": (2560, 1440), "2160p": (3840, 2160), "4320p": (7680, 4320),
}  # fmt: skip
_COMMON_SIZES = sorted([*NAMED_SIZES.values(), (416, 240), (832, 480), (960, 540), (1920, 1088)])
_NTSC_RATES = {"23.976": 24, "23.98": 24, "29.97": 30, "59.94": 60}
_COMMON_RATES = r"1[025]|2[045]|30|48|[56]0|1[02]0|23\.976|23\.98|29\.97|59\.94"


class NameHints(NamedTuple):
    size: Size | None
    fps: Fraction | None
    pixel_format: str | None


def parse_size(size: Any) -> Size:
    text = "x".join(map(str, size)) if isinstance(size, tuple | list) else str(size).lower()
    if text in NAMED_SIZES:
        return NAMED_SIZES[text]
    if match := re.fullmatch(r"(\d{1,9})[x×](\d{1,9})", text):  # noqa: RUF001
        return int(match[1]), int(match[2])
    raise SettingError(
        f"size must be like 352x288, or one of {', '.join(NAMED_SIZES)}; not {size!r}"
    )


def parse_fps(fps: Any) -> Fraction:
    text = str(fps).replace(":", "/")
    if text in _NTSC_RATES:
        return Fraction(1000 * _NTSC_RATES[text], 1001)
    if not re.fullmatch(r"\d{1,9}(\.\d{1,20}|/0*[1-9]\d{0,8})?", text) or not Fraction(text):
        raise SettingError(f"fps must be like 25, 29.97 or 30000/1001, not {fps!r}")
    return Fraction(text).limit_denominator(65535)


def hints_in_name(path: Path) -> NameHints:
    """What names such as FOREMAN_QCIF.YUV or Pass_416x240_50_10bit.yuv say."""
    name = path.name.lower()
    size = re.search(r"(?<!\d)(\d{2,5}[x×]\d{2,5})(?!\d)", name)  # noqa: RUF001
    words = "|".join(word for word in NAMED_SIZES if word not in ("ntsc", "pal"))
    size = size or re.search(rf"(?<![a-z])(?<![^a-z]\d)({words})(?![a-z])", name)
    after_size = name[size.end() :] if size else ""
    fps = re.search(r"(?<![\d.])([1-9]\d{0,2}(?:\.\d{1,3})?)[_ -]?(?:fps|hz)", name)
    fps = fps or re.match(rf"[_ @p-]?({_COMMON_RATES})(?![\da-z]|[_ -]?bit)", after_size)
    rest = name.replace(size[1], "_") if size else name
    layout = re.search(
        r"(?<![a-z])(nv12|nv21|yv12|yuyv|uyvy|p010|yuvj?4[24][024]p(?:1[026](?:le|be)?)?)(?!\d)",
        rest,
    )
    chroma = re.search(r"(?<![a-z\d])(?:p|i|yuv)?(400|422|444)(?=p|[^a-z\d]|$)", after_size)
    depth = re.search(r"(?<!\d)(10|12|16)[_ -]?b(?:its?|pp)?(?![a-z])", rest)
    kind = "gray" if name.endswith(".gray") or (chroma and chroma[1] == "400") else None
    kind = kind or (layout[1] if layout else chroma[1] if chroma else None)
    if depth and not re.search(r"p0?1|nv|yv|yu?yv", kind or ""):
        kind = f"{kind or 420}{depth[1]}"
    return NameHints(
        parse_size(size[1]) if size else None, parse_fps(fps[1]) if fps else None, kind
    )


def guess_size(path: Path, pixel_format: PixelFormat) -> Size:
    """The one common size that divides the file's length and makes its rows line up.

    Taking whichever fits best is silently wrong for every file of an uncommon size, so a size
    has to pass absolute tests, and be the only one that does.
    """
    length = path.stat().st_size
    fitting = [s for s in _COMMON_SIZES if length % pixel_format.frame_bytes(VideoFormat(*s)) == 0]
    testable = not pixel_format.conversion and pixel_format.layout == "planes"
    passing = [size for size in fitting if testable and _rows_line_up(path, length, size)]
    if len(passing) == 1:
        return passing[0]
    listed = ", ".join(f"{width}x{height}" for width, height in passing or fitting)
    clue = f"its length fits {listed}" if listed else "no common size fits its length; is it cut?"
    raise MinicodecError(f"cannot tell the picture size of {path} ({clue}): give --size WxH")


def _rows_line_up(path: Path, length: int, size: Size) -> bool:
    width, height = size
    frame_bytes = I420.frame_bytes(VideoFormat(*size))
    count = length // frame_bytes
    numbers = {0, count // 2, max(count - 2, 0)}
    frames = np.array(
        [np.fromfile(path, np.uint8, frame_bytes, offset=n * frame_bytes) for n in numbers]
    )
    luma, chroma = frames[:, : width * height], frames[:, width * height :]

    def difference(samples: np.ndarray, distance: int) -> float:
        a, b = samples[:, :-distance], samples[:, distance:]
        return float((np.maximum(a, b) - np.minimum(a, b)).mean()) + 0.05

    # A sample is more like the one a row below than like one a little beside that, or than the
    # one a fraction of a row on. And a wrong height would put luma where chroma should be.
    rivals = [width - 4, width + 4, *(width // k for k in (2, 3, 4) if width % k == 0)]
    one_row = difference(luma, width)
    return all(one_row < 0.9 * difference(luma, rival) for rival in rivals) and all(
        difference(eighth, width // 2) < 1.2 * difference(eighth, width)
        for eighth in np.array_split(chroma, 8, axis=1)
    )
