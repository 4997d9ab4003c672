"""Vectors that follow from other vectors: the chroma vector, and the prediction of a vector."""

from typing import TypeAlias

import numpy as np

from ..accel import inline
from ..coded_picture import CodedPicture, Macroblock

Neighbour: TypeAlias = tuple[bool, int, int]  # whether it exists, and its vector (x, y)
MISSING = (False, 0, 0)

# Sixteenths of a sample as half samples. Most go to the half-way position, whose interpolation
# smooths away some noise.
_HALF_SAMPLES = np.array([0, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 2, 2])


@inline
def chroma_vector(mb: Macroblock) -> tuple[int, int]:
    """Chroma has half the resolution, so it moves by half the mean of the four luma vectors."""
    v = mb.vectors
    return (
        _round_sixteenths(v[0, 0] + v[1, 0] + v[2, 0] + v[3, 0]),
        _round_sixteenths(v[0, 1] + v[1, 1] + v[2, 1] + v[3, 1]),
    )


@inline
def _round_sixteenths(sixteenths: int) -> int:
    half_samples = 2 * (abs(sixteenths) >> 4) + _HALF_SAMPLES[abs(sixteenths) & 15]
    return half_samples if sixteenths >= 0 else -half_samples


@inline
def predict_vector(coded: CodedPicture, mb: Macroblock, block: int) -> tuple[int, int]:
    """The predictor of a luma block's vector. A macroblock with one vector uses block 0's."""
    to_the_right = 2 if block == 0 else -1 if block == 3 else 1  # block 3's is yet to come
    return median_predictor(
        _neighbour(coded, mb, block, -1, 0),
        _neighbour(coded, mb, block, 0, -1),
        _neighbour(coded, mb, block, to_the_right, -1),
    )


@inline
def median_predictor(left: Neighbour, above: Neighbour, right: Neighbour) -> tuple[int, int]:
    """Neighbours move alike: take the median of the vectors left, above and above right.

    A missing one counts as zero, unless it leaves only the left or only the right one.
    """
    has_left, left_x, left_y = left
    has_above, above_x, above_y = above
    has_right, right_x, right_y = right
    if not has_above and not has_right:
        return left_x, left_y
    if not has_above and not has_left:
        return right_x, right_y
    return _median(left_x, above_x, right_x), _median(left_y, above_y, right_y)


@inline
def _median(a: int, b: int, c: int) -> int:
    return max(min(a, b), min(max(a, b), c))


@inline
def _neighbour(coded: CodedPicture, mb: Macroblock, block: int, right: int, down: int) -> Neighbour:
    index, its_block = coded.neighbour(mb, block, right, down)
    if index < 0:
        return MISSING
    vectors = coded.macroblocks[index].vectors
    return True, vectors[its_block, 0], vectors[its_block, 1]
