"""The many ways to lay out samples, and their conversion to the codec's 8-bit 4:2:0.

Planar YUV is read here, which is quick and needs no library. PyAV knows every other layout, and
rearranges it into planes.
"""

import functools
import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..errors import MinicodecError, SettingError
from ..frame import BT601, Frame, VideoFormat, as_frame, from_rgb, halved

# Luma samples to one chroma sample, down and across.
_SUBSAMPLING = {
    "420": (2, 2), "422": (1, 2), "444": (1, 1), "411": (1, 4), "440": (2, 1), "410": (4, 4),
}  # fmt: skip
_ALIASES = {
    "iyuv": "420", "yu12": "420", "yv12": "yvu420", "yv16": "yvu422", "yv24": "yvu444",
    "y8": "gray", "y800": "gray", "10bit": "420p10", "yuy2": "yuyv422", "yuyv": "yuyv422",
    "uyvy": "uyvy422", "yvyu": "yvyu422", "rgb": "rgb24", "bgr": "bgr24",
}  # fmt: skip
_PLANAR = re.compile(
    r"(?:i|p(?!410)|yuv(?P<j>j)?(?P<a>a)?|(?P<yvu>yvu))?"
    rf"(?:(?P<chroma>{'|'.join(_SUBSAMPLING)})|400|gr[ae]y|mono)p?(?P<depth>8|9|10|12|14|16)?"
    r"(?:(?<=\d)b|bits?|le|(?P<be>be)|jpeg|mpeg2|paldv|(?P<alpha>alpha))?"
)


@dataclass(frozen=True)
class PixelFormat:
    chroma: str = "420"  # a key of _SUBSAMPLING, "mono" or "RGB"
    depth: int = 8
    alpha: bool = False
    v_first: bool = False
    big_endian: bool = False
    full_range: bool = False
    packing: str | None = None  # FFmpeg's name for the format, unless it is plain planes

    def applied_to(self, video: VideoFormat) -> VideoFormat:
        """The format of frames that were stored in this way, once they are read."""
        kind = ":".join(self.chroma) if self.chroma in _SUBSAMPLING else self.chroma
        words = f"{self.depth}-bit {kind}" + (" with alpha" if self.alpha else "")
        video = replace(video, converted_from=None if words == "8-bit 4:2:0" else words)
        if self.chroma == "RGB":
            return replace(video, full_range=False, colour=BT601)
        return replace(video, full_range=video.full_range or self.full_range)

    def frame_bytes(self, video: VideoFormat) -> int:
        if self.packing:
            import av

            blank = av.VideoFrame(video.width, video.height, self.packing)
            return int(self._raw_codec(video, "w").encode(blank)[0].size)
        return sum(h * w for h, w in self._shapes(video)) * self._dtype.itemsize

    def splitter(self, video: VideoFormat) -> Callable[[Any], list[np.ndarray]]:
        """A function from one frame's bytes to its planes, at their own size and depth."""
        if self.packing:
            return functools.partial(self._split_by_pyav, video)
        shapes, dtype = self._shapes(video), self._dtype
        starts = itertools.accumulate((h * w * dtype.itemsize for h, w in shapes), initial=0)
        layout = list(zip(shapes, starts, strict=False))
        return lambda data: [np.ndarray(shape, dtype, data, start) for shape, start in layout]

    def planes_of(self, frame: Any) -> list[np.ndarray]:
        """Those of a PyAV frame in this format. YUV samples are moved, but never scaled."""
        if self.chroma == "RGB":
            return list(np.moveaxis(frame.to_ndarray(format="rgb24"), 2, 0))
        if self.packing:
            if self.packing.startswith("grayf32"):  # straight to 16 bits, its range is stretched
                frame = frame.reformat(format="gray")
            planar = "gray" if self.chroma == "mono" else f"yuv{self.chroma}p"
            if planar == "yuv422p" and self.depth == 8 and frame.width % 2:
                planar = "yuva422p"  # libswscale's short cut to yuv422p misses the last column
            planar += f"{self.depth}le" if self.depth > 8 else ""
            frame = frame.reformat(format=planar)
        dtype = self._dtype
        return [
            np.ndarray((p.height, p.width), dtype, p, strides=(p.line_size, dtype.itemsize)).copy()
            for p in frame.planes
        ]

    def convert(self, planes: list[np.ndarray]) -> Frame:
        if self.chroma == "RGB":
            return from_rgb(np.dstack(planes), full_range=False)
        if self.chroma == "mono":
            return as_frame(self._to_8_bits(planes[0]))
        y, u, v = planes[:3]
        if self.v_first:
            u, v = v, u
        if self.chroma != "420":
            (down, across), (height, width) = _SUBSAMPLING[self.chroma], y.shape
            full = (c.repeat(down, 0).repeat(across, 1)[:height, :width] for c in (u, v))
            u, v = (np.floor(halved(plane) + 0.5).astype(y.dtype) for plane in full)
        return Frame(self._to_8_bits(y), self._to_8_bits(u), self._to_8_bits(v))

    def unpacker(self, video: VideoFormat) -> Callable[[Any], Frame]:
        """A function from one frame's bytes to the frame."""
        split, finish = self.splitter(video), Frame._make if self == I420 else self.convert
        return lambda data: finish(split(data))

    @property
    def _dtype(self) -> np.dtype:
        return np.dtype("u1" if self.depth == 8 else ">u2" if self.big_endian else "<u2")

    def _shapes(self, video: VideoFormat) -> list[tuple[int, int]]:
        luma = video.height, video.width
        if self.chroma == "mono":
            return [luma]
        down, across = _SUBSAMPLING[self.chroma]
        chroma = -(-video.height // down), -(-video.width // across)
        return [luma, chroma, chroma] + [luma] * self.alpha

    def _split_by_pyav(self, video: VideoFormat, data: Any) -> list[np.ndarray]:
        import av

        packet = av.Packet(len(data))  # with memory of its own, which the frame goes on using
        packet.update(data)
        return self.planes_of(self._raw_codec(video, "r").decode(packet)[0])

    def _raw_codec(self, video: VideoFormat, mode: Any) -> Any:
        import av

        codec: Any = av.CodecContext.create("rawvideo", mode)
        codec.width, codec.height, codec.pix_fmt = video.width, video.height, self.packing
        return codec

    def _to_8_bits(self, plane: np.ndarray) -> np.ndarray:
        if self.depth == 8:
            return plane
        if int(plane.max()) >> self.depth:
            raise MinicodecError(
                f"a sample has more than {self.depth} bits: check the pixel format"
            )
        spare_bits = self.depth - 8
        rounded = (plane.astype(np.uint32) + (1 << spare_bits - 1)) >> spare_bits
        return np.minimum(rounded, 255).astype(np.uint8)


I420 = PixelFormat()


@functools.cache
def find_pixel_format(name: str) -> PixelFormat:
    """By ffmpeg's name, YUView's, Y4M's or its four-letter code."""
    key = re.sub(r"[:\- ]", "", name.lower())
    key = _ALIASES.get(key, key)
    if match := _PLANAR.fullmatch(key):
        return PixelFormat(
            match["chroma"] or "mono",
            int(match["depth"] or 8),
            alpha=bool(match["a"] or match["alpha"]),
            v_first=bool(match["yvu"]),
            big_endian=bool(match["be"]),
            full_range=bool(match["j"]),
        )
    try:
        return _ask_pyav(key)
    except (ValueError, OSError):
        raise SettingError(
            f"unknown pixel format {name!r}: use i420, yv12, nv12, gray, yuv422p, yuv420p10le "
            "or another of ffmpeg's names"
        ) from None


def _ask_pyav(name: str) -> PixelFormat:
    import av

    if name.startswith("yaf32"):
        raise ValueError("libswscale aborts the process on this format")
    format = av.VideoFormat(name, 4, 4)
    bits = max(component.bits for component in format.components)
    colours = [component for component in format.components if not component.is_alpha]
    subsampling = 4 // format.chroma_height(), 4 // format.chroma_width()
    if format.is_rgb or format.has_palette or name.startswith("xyz"):
        chroma = "RGB"
    elif len(colours) == 1:
        chroma = "mono"
    else:
        chroma = next(key for key, each in _SUBSAMPLING.items() if each == subsampling)
    alpha = len(colours) < len(format.components)
    found = PixelFormat(chroma, min(max(bits, 8), 16), alpha, packing=format.name)
    found.planes_of(av.VideoFrame(16, 16, format.name))  # fails for the few that it cannot read
    return found
