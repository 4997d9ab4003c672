"""A frame, and what all the frames of a clip have in common."""

import itertools
from dataclasses import dataclass
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from ..errors import MinicodecError

MAX_SIDE = 8191  # MPEG-4 has 13 bits for each
DEFAULT_FPS = Fraction(30)
INTERLACE_NOTE = "interlaced fields are coded together, as progressive frames"
_FPS_LIMITS = (Fraction(1, 1000), 65535)


class Frame(NamedTuple):
    """8-bit 4:2:0 planes: luma `y` of (height, width); `u` and `v` of half that, rounded up."""

    y: np.ndarray
    u: np.ndarray
    v: np.ndarray

    def tobytes(self) -> bytes:
        """The planes one after another, as in a raw I420 file."""
        return b"".join(plane.tobytes() for plane in self)


@dataclass(frozen=True)
class VideoFormat:
    width: int
    height: int
    fps: Fraction = DEFAULT_FPS
    pixel_aspect: Fraction = Fraction(1)
    full_range: bool = False  # samples span 0..255, not 16..235

    def __post_init__(self) -> None:
        if not (1 <= self.width <= MAX_SIDE and 1 <= self.height <= MAX_SIDE):
            raise MinicodecError(
                f"a picture of {self.width}x{self.height} is outside the limits: "
                f"each side must be from 1 to {MAX_SIDE}"
            )
        if not _FPS_LIMITS[0] <= self.fps <= _FPS_LIMITS[1]:
            raise MinicodecError(
                f"a frame rate of {self.fps} is outside the limits, 0.001 to 65535"
            )

    @property
    def plane_shapes(self) -> list[tuple[int, int]]:
        chroma = (self.height + 1) // 2, (self.width + 1) // 2
        return [(self.height, self.width), chroma, chroma]


def as_plane(samples: Any, name: str) -> np.ndarray:
    """A caller's array as 2-D uint8, if that changes no value."""
    plane = np.asarray(samples)
    if plane.ndim != 2 or plane.size == 0:
        raise MinicodecError(f"{name} must be a 2-D array of samples, not of shape {plane.shape}")
    if plane.dtype != np.uint8:
        in_range = plane.dtype.kind in "iuf" and plane.min() >= 0 and plane.max() <= 255
        if not in_range or (plane != plane.astype(np.uint8)).any():
            raise MinicodecError(
                f"{name} must hold whole numbers from 0 to 255; round and scale it"
            )
    return plane.astype(np.uint8, copy=False)


def as_frame(planes: Any) -> Frame:
    """A caller's frame: anything with .y, .u and .v, three planes, or one grey plane."""
    if all(hasattr(planes, name) for name in "yuv"):
        planes = (planes.y, planes.u, planes.v)
    is_three = isinstance(planes, tuple | list) and len(planes) == 3 and np.ndim(planes[0]) == 2
    y = as_plane(planes[0] if is_three else planes, "a frame's luma")
    chroma = VideoFormat(y.shape[1], y.shape[0]).plane_shapes[1]
    if not is_three:
        return Frame(y, *itertools.repeat(np.full(chroma, 128, np.uint8), 2))
    u, v = (as_plane(plane, "a frame's chroma") for plane in planes[1:])
    if not u.shape == v.shape == chroma:
        raise MinicodecError(
            f"luma of {y.shape} needs chroma of {chroma}, not {u.shape}, {v.shape}"
        )
    return Frame(y, u, v)
