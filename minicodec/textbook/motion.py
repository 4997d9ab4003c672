"""Motion. If something has moved, predict it from where it was in the reference picture.

A vector (dx, dy) predicts the block at (y, x) from the reference at (y + dy, x + dx).
"""

import itertools

import numpy as np
from numpy.typing import ArrayLike

from ..errors import MinicodecError
from .picture import split


def stays_inside(vectors: np.ndarray, size: int = 16) -> np.ndarray:
    """Whether each block's vector, of [row, column, (dx, dy)], keeps it in the picture."""
    rows, columns, _ = vectors.shape
    moved = size * np.dstack(np.meshgrid(range(columns), range(rows))) + vectors
    return ((moved >= 0) & (moved <= (size * (columns - 1), size * (rows - 1)))).all(axis=2)


def full_search(
    current: ArrayLike, reference: ArrayLike, search_range: int = 7, size: int = 16
) -> np.ndarray:
    """Try every vector, and give each block the one of least sum of absolute differences (SAD).

    >>> full_search([[0, 0], [9, 0]], [[0, 0], [0, 9]], search_range=1, size=1)[1, 0].tolist()
    [1, 0]
    """
    current, reference = np.asarray(current, int), np.asarray(reference, int)
    if current.shape != reference.shape or current.ndim != 2 or any(np.mod(current.shape, size)):
        raise MinicodecError(f"give two planes of one shape, in whole blocks of {size}x{size}")
    extended, (height, width) = np.pad(reference, search_range, "edge"), current.shape
    least = np.full((height // size, width // size), np.inf)
    vectors = np.zeros((*least.shape, 2), int)
    candidates = itertools.product(range(-search_range, search_range + 1), repeat=2)
    for dx, dy in sorted(candidates, key=np.linalg.norm):  # so that a tie goes to the shorter
        moved = extended[search_range + dy :, search_range + dx :][:height, :width]
        sads = split(abs(current - moved), size).sum(axis=(2, 3))
        vectors[sads < least] = dx, dy
        least = np.minimum(least, sads)
    return vectors


def interpolate(
    plane: ArrayLike, y: ArrayLike, x: ArrayLike, size: int, rounding: int = 0
) -> np.ndarray:
    """The block whose top left corner is at (y, x). Arrays of positions give a block for each.

    Things rarely move by whole samples, so a position may lie half-way, where a sample is the
    mean of its neighbours. `rounding` 1 rounds halves down. It may also lie outside, where the
    edge repeats for ever: that is unrestricted motion compensation (UMC).

    >>> interpolate([[10, 21], [30, 40]], y=0, x=0.5, size=2).tolist()
    [[16, 21], [35, 40]]
    """
    plane = np.asarray(plane, int)
    if plane.ndim != 2 or np.mod(y, 0.5).any() or np.mod(x, 0.5).any():
        raise MinicodecError("give a 2-D plane, and a position in whole or half samples")
    ys = np.add.outer(y, range(size)).clip(0, plane.shape[0] - 1)[..., :, None]
    xs = np.add.outer(x, range(size)).clip(0, plane.shape[1] - 1)[..., None, :]
    above, below = np.floor(ys).astype(int), np.ceil(ys).astype(int)  # the same, if y is whole
    left, right = np.floor(xs).astype(int), np.ceil(xs).astype(int)
    total = plane[above, left] + plane[above, right] + plane[below, left] + plane[below, right]
    return (total + 2 - rounding) // 4


def chroma_vector(dx: ArrayLike, dy: ArrayLike) -> tuple[np.ndarray, np.ndarray]:
    """Chroma has half the resolution, so it moves half as far. A quarter sample becomes a half.

    >>> np.array(chroma_vector(3, -2.5)).tolist()
    [1.5, -1.5]
    """
    x, y = np.divide(dx, 2), np.divide(dy, 2)
    return (np.floor(x) + np.ceil(x)) / 2, (np.floor(y) + np.ceil(y)) / 2
