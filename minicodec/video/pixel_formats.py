"""The many ways to lay out YUV samples, and their conversion to the codec's 8-bit 4:2:0."""

import itertools
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import MinicodecError, SettingError
from ..frame import Frame, VideoFormat, halved

# Luma samples to one chroma sample, down and across.
_SUBSAMPLING = {"420": (2, 2), "422": (1, 2), "444": (1, 1), "411": (1, 4), "440": (2, 1)}
_ALIASES = {
    "iyuv": "420", "yu12": "420", "y8": "gray", "y800": "gray", "400": "gray", "mono": "gray",
    "10bit": "420p10", "yuy2": "yuyv422", "yuyv": "yuyv422", "uyvy": "uyvy422", "p010": "p010le",
}  # fmt: skip


@dataclass(frozen=True)
class PixelFormat:
    chroma: str = "420"  # a key of _SUBSAMPLING, or "gray"
    depth: int = 8
    layout: str = "planes"  # or "pairs" (U and V interleaved), "yuyv", "uyvy"
    v_first: bool = False
    big_endian: bool = False
    alpha: bool = False
    full_range: bool = False

    @property
    def conversion(self) -> str | None:
        """What reading this format changes, in words."""
        if self.chroma == "420" and self.depth == 8:
            return None
        kind = "mono" if self.chroma == "gray" else ":".join(self.chroma)
        return f"{self.depth}-bit {kind} is converted to 8-bit 4:2:0"

    @property
    def dtype(self) -> np.dtype:
        return np.dtype("u1" if self.depth == 8 else ">u2" if self.big_endian else "<u2")

    def stored_shapes(self, video: VideoFormat) -> list[tuple[int, int]]:
        """The arrays of samples that make up a frame, in their order."""
        luma = video.height, video.width
        if self.chroma == "gray":
            return [luma]
        down, across = _SUBSAMPLING[self.chroma]
        rows, columns = -(-video.height // down), -(-video.width // across)
        if self.layout == "planes":
            return [luma, (rows, columns), (rows, columns)] + [luma] * self.alpha
        return [luma, (rows, 2 * columns)] if self.layout == "pairs" else [(rows, 4 * columns)]

    def frame_bytes(self, video: VideoFormat) -> int:
        return sum(h * w for h, w in self.stored_shapes(video)) * self.dtype.itemsize

    def unpacker(self, video: VideoFormat) -> Callable[[Any], Frame]:
        """A function from one frame's bytes to the frame."""
        shapes, dtype, is_native = self.stored_shapes(video), self.dtype, self == I420
        starts = itertools.accumulate((h * w * dtype.itemsize for h, w in shapes), initial=0)
        layout = list(zip(shapes, starts, strict=False))

        def unpack(data: Any) -> Frame:
            arrays = [np.ndarray(shape, dtype, data, start) for shape, start in layout]
            return Frame(*arrays) if is_native else self.convert(arrays, video)

        return unpack

    def convert(self, arrays: list[np.ndarray], video: VideoFormat) -> Frame:
        y = arrays[0]
        if self.chroma == "gray":
            u, v = np.full((2, *video.plane_shapes[1]), 128, np.uint8)
            return Frame(self._to_8_bits(y), u, v)
        if self.layout == "planes":
            u, v = arrays[1:3]
        elif self.layout == "pairs":
            u, v = arrays[1][:, 0::2], arrays[1][:, 1::2]
        else:
            at = self.layout.index
            y, u, v = y[:, at("y") :: 2][:, : video.width], y[:, at("u") :: 4], y[:, at("v") :: 4]
        if self.v_first:
            u, v = v, u
        if self.chroma != "420":
            down, across = _SUBSAMPLING[self.chroma]
            full = (
                c.repeat(down, 0).repeat(across, 1)[: video.height, : video.width] for c in (u, v)
            )
            u, v = (np.floor(halved(plane) + 0.5).astype(self.dtype) for plane in full)
        return Frame(self._to_8_bits(y), self._to_8_bits(u), self._to_8_bits(v))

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
_NAMED = {
    "yv12": PixelFormat(v_first=True),
    "yv16": PixelFormat("422", v_first=True),
    "yv24": PixelFormat("444", v_first=True),
    "nv12": PixelFormat(layout="pairs"),
    "nv21": PixelFormat(layout="pairs", v_first=True),
    "nv16": PixelFormat("422", layout="pairs"),
    "p010le": PixelFormat(depth=16, layout="pairs"),  # ten bits at the top of sixteen
    "yuyv422": PixelFormat("422", layout="yuyv"),
    "uyvy422": PixelFormat("422", layout="uyvy"),
}


def find_pixel_format(name: str) -> PixelFormat:
    """By our name, ffmpeg's or Y4M's."""
    key = re.sub(r"[:\- ]", "", name.lower())
    key = _ALIASES.get(key, key)
    if key in _NAMED:
        return _NAMED[key]
    kinds = "|".join(_SUBSAMPLING)
    match = re.fullmatch(
        rf"(?:i|yuv(?P<j>j)?(?P<a>a)?)?(?P<kind>{kinds}|gray|grey|mono)p?(?P<depth>9|10|12|14|16)?"
        r"(?:bit|le|(?P<be>be)|jpeg|mpeg2|paldv|(?P<alpha>alpha))?",
        key,
    )
    if not match:
        raise SettingError(
            f"unknown pixel format {name!r}: use i420, yv12, nv12, nv21, gray, yuv422p, yuv444p, "
            "yuv420p10le or another of ffmpeg's planar names"
        )
    return PixelFormat(
        match["kind"] if match["kind"] in _SUBSAMPLING else "gray",
        int(match["depth"] or 8),
        big_endian=bool(match["be"]),
        alpha=bool(match["a"] or match["alpha"]),
        full_range=bool(match["j"]),
    )
