"""A picture as the codec holds it: three planes, cut into macroblocks, with a margin all round.

A macroblock covers 16x16 luma samples and, since 4:2:0 halves the chroma both ways, 8x8 of Cb
and of Cr. That makes six 8x8 blocks:    0 1
                                         2 3    4 (Cb)    5 (Cr)
"""

import numpy as np

from .accel import Struct, inline, kernel, stage
from .accel.arrays import Plane, aligned_zeros
from .accel.tile import Shape, filled, load, store
from .video.frames import Frame

MARGIN = 32  # samples round each plane that repeat its edge; as wide as the largest search block
_MARGIN_ROW = Shape(1, MARGIN)


def new_plane(height: int, width: int, multiple: int) -> Plane:
    """A mid-grey plane for whole blocks of `multiple` samples, and the margin."""
    shape = tuple(-(-length // multiple) * multiple + 2 * MARGIN for length in (height, width))
    plane = aligned_zeros(shape, np.uint8)
    plane.fill(128)
    return plane


def inside(plane: Plane, height: int, width: int) -> Plane:
    """The visible part of a plane with a margin."""
    return plane[MARGIN : MARGIN + height, MARGIN : MARGIN + width]


def fill_plane(plane: Plane, samples: np.ndarray) -> None:
    """Copy samples in, and repeat their edge out to the plane's own."""
    inside(plane, *samples.shape)[:] = samples
    _extend_plane(plane, *samples.shape)


class Picture(Struct):
    """The planes cover whole macroblocks, so they can be larger than `width` x `height`."""

    width: int
    height: int
    y: Plane
    u: Plane
    v: Plane

    def __init__(self, width: int, height: int) -> None:
        self.width, self.height = width, height
        self.y = new_plane(height, width, 16)
        self.u = new_plane((height + 1) // 2, (width + 1) // 2, 8)
        self.v = new_plane((height + 1) // 2, (width + 1) // 2, 8)
        chroma = ((height + 1) // 2, (width + 1) // 2)
        self.visible = (
            inside(self.y, height, width),
            inside(self.u, *chroma),
            inside(self.v, *chroma),
        )

    def fill(self, frame: Frame) -> None:
        """Take a frame's samples. Repeating its edge up to whole macroblocks is cheap to code."""
        self.visible[0][:], self.visible[1][:], self.visible[2][:] = frame
        if self.width % 16 or self.height % 16:
            extend_edges(self, self.height, self.width)

    def to_frame(self) -> Frame:
        y, u, v = self.visible
        return Frame(y.copy(), u.copy(), v.copy())

    @property
    def plane_of(self) -> tuple[Plane, ...]:
        """The plane of each of a macroblock's six blocks."""
        return self.y, self.y, self.y, self.y, self.u, self.v


@inline
def block_corner(row: int, column: int, block: int) -> tuple[int, int]:
    """Where in its plane (y, x) a block of the macroblock at (row, column) begins."""
    if block < 4:
        return MARGIN + 16 * row + 8 * (block >> 1), MARGIN + 16 * column + 8 * (block & 1)
    return MARGIN + 8 * row, MARGIN + 8 * column


@stage
def extend_edges(picture: Picture, height: int, width: int) -> None:
    """Fill all that lies outside a picture's first `height` x `width` samples from their edge."""
    _repeat_edges(picture.y, height, width)
    _repeat_edges(picture.u, (height + 1) // 2, (width + 1) // 2)
    _repeat_edges(picture.v, (height + 1) // 2, (width + 1) // 2)


@stage
def _extend_plane(plane: Plane, height: int, width: int) -> None:
    _repeat_edges(plane, height, width)


@kernel
def _repeat_edges(plane: Plane, height: int, width: int) -> None:
    right, bottom = MARGIN + width - 1, MARGIN + height - 1
    last_x = plane.shape[1] - MARGIN
    for y in range(MARGIN, bottom + 1):
        store(plane, y, 0, filled(_MARGIN_ROW, plane[y, MARGIN]))
        store(plane, y, right + 1, filled(_MARGIN_ROW, plane[y, right]))
        store(plane, y, last_x, filled(_MARGIN_ROW, plane[y, right]))
    for y in range(MARGIN):
        _copy_row(plane, MARGIN, y)
    for y in range(bottom + 1, plane.shape[0]):
        _copy_row(plane, bottom, y)


@inline
def _copy_row(plane: Plane, source: int, target: int) -> None:
    for start in range(0, plane.shape[1], MARGIN):
        x = min(start, plane.shape[1] - MARGIN)
        store(plane, target, x, load(plane, source, x, _MARGIN_ROW))
