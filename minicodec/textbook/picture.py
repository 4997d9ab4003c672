"""A picture as macroblocks of samples, and as the symbols that describe it.

A macroblock is 16x16 samples of luma and 8x8 of each chroma plane.     0 1
That makes six 8x8 blocks:                                              2 3    4 (U)    5 (V)
"""

import numpy as np

from ..frame import Frame, VideoFormat
from .transform import dc_step

# A macroblock's mode says how it is predicted.
SKIPPED = 0  # from the same place in the reference, with no levels
INTER = 1  # from where its vector points
INTRA = 2  # not at all


class Symbols:
    """All that the decoder is told about a picture. The arrays are indexed [row, column]."""

    def __init__(self, video: VideoFormat, intra: bool, qp: int, rounding: int = 0) -> None:
        self.intra = intra  # an I picture has intra macroblocks only; a P picture has any
        self.qp, self.rounding = qp, rounding
        grid = (video.height + 15) // 16, (video.width + 15) // 16
        self.modes = np.full(grid, INTRA if intra else SKIPPED)
        self.vectors = np.zeros((*grid, 2))  # (dx, dy) in samples; zero unless it is inter
        self.levels = np.zeros((*grid, 6, 8, 8), int)

    def vector_predictor(self, row: int, column: int) -> np.ndarray:
        """Neighbours move alike: take the median of the vectors left, above and above right."""
        left = self.vectors[row, column - 1] if column > 0 else np.zeros(2)
        if row == 0:
            return left
        right = self.vectors[row - 1, column + 1] if column + 1 < self.modes.shape[1] else (0, 0)
        return np.sort([left, self.vectors[row - 1, column], right], axis=0)[1]

    def dc_predictor(self, row: int, column: int, block: int) -> int:
        """Predict an intra block's DC level from the block to its left (A) or above it (C).

        B C     If A is more like B than C is, the picture changes less going down than
        A .     going across, and C is the better guide.
        """
        a, b, c = (self._dc(row, column, block, *way) for way in ((0, -1), (-1, -1), (-1, 0)))
        step = dc_step(self.qp, chroma=block >= 4)
        return ((c if abs(a - b) < abs(b - c) else a) + step // 2) // step

    def _dc(self, row: int, column: int, block: int, down: int, right: int) -> int:
        """The DC of a nearby block in the same plane, or that of mid-grey if it is not intra."""
        if block < 4:
            down, y = divmod(block // 2 + down, 2)
            right, x = divmod(block % 2 + right, 2)
            block = 2 * y + x
        row, column = row + down, column + right
        if row < 0 or column < 0 or self.modes[row, column] != INTRA:
            return 8 * 128
        return int(self.levels[row, column, block, 0, 0]) * dc_step(self.qp, chroma=block >= 4)


def split(plane: np.ndarray, size: int) -> np.ndarray:
    """Cut a plane into square blocks, indexed [row, column, y, x]."""
    *batch, height, width = plane.shape
    return plane.reshape(*batch, height // size, size, width // size, size).swapaxes(-3, -2)


def join(blocks: np.ndarray) -> np.ndarray:
    """Put such blocks together again."""
    *batch, rows, columns, size, _ = blocks.shape
    return blocks.swapaxes(-3, -2).reshape(*batch, rows * size, columns * size)


def to_macroblocks(picture: Frame) -> np.ndarray:
    """A picture's samples, indexed [row, column, block, y, x]."""
    u, v = split(picture.u, 8)[:, :, None], split(picture.v, 8)[:, :, None]
    luma = split(split(picture.y, 16), 8).reshape(*u.shape[:2], 4, 8, 8)
    return np.concatenate([luma, u, v], axis=2)


def from_macroblocks(blocks: np.ndarray) -> Frame:
    luma = blocks[:, :, :4].reshape(*blocks.shape[:2], 2, 2, 8, 8)
    return Frame(join(join(luma)), join(blocks[:, :, 4]), join(blocks[:, :, 5]))


def to_samples(values: np.ndarray) -> np.ndarray:
    """Samples are whole numbers from 0 to 255. We keep them signed, so differences do not wrap."""
    return np.rint(values).clip(0, 255).astype(int)


def pad(frame: Frame) -> Frame:
    """Fill a frame up to whole macroblocks by repeating its edges, which is cheap to code."""
    pairs = zip(map(to_samples, frame), (16, 8, 8), strict=True)
    return Frame(*(np.pad(p, [(0, -n % size) for n in p.shape], "edge") for p, size in pairs))


def crop(picture: Frame, video: VideoFormat) -> Frame:
    pairs = zip(picture, video.plane_shapes, strict=True)
    return Frame(*(plane[:height, :width].astype(np.uint8) for plane, (height, width) in pairs))
