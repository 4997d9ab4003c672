"""Matching criteria: how unlike the current block a candidate block of the reference is.

Each takes the candidate's corner (y, x) in the reference plane, and adds to `operations` what
the algorithm spends, whatever the vector unit really executes: 3 a sample for subtract,
absolute and add; 10 with a square, since a multiplication counts 8.
"""

import numpy as np

from ..accel import Struct, inline, kernel, stage
from ..accel.arrays import Ints, Ints2D, Plane, Shorts2D
from ..accel.stages import pointer_to
from ..accel.structs import Pointer, call
from ..accel.tile import (
    TILE_4X4,
    TILE_8X8,
    TILE_16X16,
    Shape,
    load,
    sad,
    sample,
    sum_of_squares,
    total,
)
from ..picture import MARGIN
from ..prediction.interpolation import clamp_to_margin

INFINITE = 1 << 40  # the cost of a candidate that is out of bounds, or was dropped half-way

# (x, y) offsets that spread a partial sum evenly over the block (Cheung and Po 2000).
_GROUPS = [(0, 0), (2, 2), (2, 0), (0, 2), (1, 1), (3, 3), (3, 1), (1, 3),
           (1, 0), (3, 2), (0, 1), (2, 3), (3, 0), (1, 2), (2, 1), (0, 3)]  # fmt: skip
_PARTS_OF_FIRST_GROUP = [(0, 0), (4, 4), (4, 0), (0, 4)]
_FOUR_SUMS, _SIXTEEN_SUMS = Shape(1, 4), Shape(1, 16)


class Matcher(Struct):
    """The current block, the reference, and what the criteria keep between candidates."""

    current: Plane
    reference: Plane
    size: int
    y: int  # the current block's corner
    x: int
    best_error: int  # INFINITE until the block's first candidate has been matched
    operations: int
    _match: Pointer  # one of the criteria below
    # For partial sums:
    epsilon: float
    order: Ints  # the block's samples in the order of summing, as offsets from its corner
    group_ends: Ints  # the counts of samples after which a candidate may be dropped
    pieces: Ints2D  # (edge strength, y, x) of the block's sixteen squares
    # For projections:
    row_sums: Shorts2D  # [x, y]: the sum of `size` reference samples from (y, x) rightwards
    column_sums: Shorts2D  # [y, x]: and downwards
    own_sums: Shorts2D  # the current block's row sums, and its column sums

    def __init__(self, criterion: str, size: int, epsilon: float, plane: Plane) -> None:
        """`plane` is like those that will be searched: whole blocks, with a margin."""
        self.criterion, self.size, self.epsilon = criterion, size, epsilon
        self.current = self.reference = plane
        self.order, self.pieces = np.zeros(size * size, np.int64), np.zeros((16, 3), np.int64)
        self.group_ends = np.arange(1, 17) * size * size // 16
        self.row_sums = self.column_sums = self.own_sums = np.zeros((2, size), np.int16)
        if criterion == "partial":
            self._prepare_partial_sums()
        self._match = pointer_to(_CRITERIA[criterion])

    def begin_picture(self, current: Plane, reference: Plane) -> None:
        self.current, self.reference, self.operations = current, reference, 0
        if self.criterion == "projection":
            self.row_sums = _running_sums(reference.T, self.size)
            self.column_sums = _running_sums(reference, self.size)

    def move_to(self, row: int, column: int) -> None:
        self.y, self.x = MARGIN + row * self.size, MARGIN + column * self.size
        self.best_error = INFINITE

    def corner(self, dx: int, dy: int) -> tuple[int, int]:
        """Where (y, x) in the reference a vector takes the current block."""
        y = clamp_to_margin(self.y + dy, self.size, self.reference.shape[0])
        return y, clamp_to_margin(self.x + dx, self.size, self.reference.shape[1])

    def error(self, dx: int, dy: int) -> int:
        """What the criterion in force says of a vector."""
        y, x = self.corner(dx, dy)
        return call(self._match, self, y, x)

    def _prepare_partial_sums(self) -> None:
        def lattice(x: int, y: int, step: int) -> list[int]:
            rows, columns = range(y, self.size, step), range(x, self.size, step)
            return [row * self.reference.shape[1] + column for row in rows for column in columns]

        groups = [lattice(x, y, 4) for x, y in _GROUPS]
        if self.size == 16:
            groups[:1] = [lattice(x, y, 8) for x, y in _PARTS_OF_FIRST_GROUP]
        self.order = np.concatenate(groups)
        self.group_ends = np.cumsum([len(group) for group in groups])


@stage
def absolute_differences(m: Matcher, y: int, x: int) -> int:
    """SAD."""
    m.operations += 3 * m.size * m.size
    return block_error(m, y, x, False)


@stage
def squared_differences(m: Matcher, y: int, x: int) -> int:
    """The sum of squares, which ranks candidates as the MSE does."""
    m.operations += 10 * m.size * m.size
    return block_error(m, y, x, True)


@inline
def block_error(m: Matcher, y: int, x: int, squared: bool) -> int:
    if m.size == 8:
        return _tile_error(m, y, x, 0, 0, TILE_8X8, squared)
    if m.size == 4:
        return _tile_error(m, y, x, 0, 0, TILE_4X4, squared)
    error = _tile_error(m, y, x, 0, 0, TILE_16X16, squared)
    if m.size == 32:
        for down, right in ((0, 16), (16, 0), (16, 16)):
            error += _tile_error(m, y, x, down, right, TILE_16X16, squared)
    return error


@inline
def _tile_error(
    m: Matcher, y: int, x: int, down: int, right: int, shape: Shape, squared: bool
) -> int:
    block = load(m.current, m.y + down, m.x + right, shape)
    candidate = load(m.reference, y + down, x + right, shape)
    return sum_of_squares(block - candidate) if squared else sad(block, candidate)


@stage
def partial_distortion(m: Matcher, y: int, x: int) -> int:
    """SAD, summed group by group, giving up once the candidate looks worse than the best."""
    return _partial_sum(m, y, x)


@stage
def edge_first_distortion(m: Matcher, y: int, x: int) -> int:
    """Likewise, with sixteen squares as the groups: strong edges first, as they differ most."""
    if m.best_error == INFINITE:
        _order_by_edges(m)
    return _partial_sum(m, y, x)


@inline
def _partial_sum(m: Matcher, y: int, x: int) -> int:
    # With epsilon 1 the sum so far must exceed the best whole sum, which never errs. With 0 it
    # need only exceed its share of that.
    samples = m.size * m.size
    error = summed = tests = 0
    for end in m.group_ends:
        for offset in m.order[summed:end]:
            error += abs(sample(m.current, m.y, m.x, offset) - sample(m.reference, y, x, offset))
        summed = end
        if summed < samples and m.best_error != INFINITE:
            tests += 1
            if samples * error > ((1 - m.epsilon) * summed + m.epsilon * samples) * m.best_error:
                error = INFINITE
                break
    m.operations += 3 * summed + tests
    return error


@kernel
def _order_by_edges(m: Matcher) -> None:
    side, plane = m.size // 4, m.current
    for piece in range(16):
        top, left, strength = side * (piece // 4), side * (piece % 4), 0
        for y in range(m.y + top, m.y + top + side):
            for x in range(m.x + left, m.x + left + side):
                here = np.int64(plane[y, x])
                strength += int(abs(here - plane[y, x + 1]) + abs(here - plane[y + 1, x]))
        m.pieces[piece, 0], m.pieces[piece, 1], m.pieces[piece, 2] = strength, top, left
    for rank in range(16):
        strongest = 0
        for piece in range(16):
            strongest = piece if m.pieces[piece, 0] > m.pieces[strongest, 0] else strongest
        m.pieces[strongest, 0] = -1
        corner = m.pieces[strongest, 1] * plane.shape[1] + m.pieces[strongest, 2]
        for y in range(side):
            for x in range(side):
                m.order[(rank * side + y) * side + x] = corner + y * plane.shape[1] + x


@stage
def projection_differences(m: Matcher, y: int, x: int) -> int:
    """Compare the blocks' row sums and column sums: 2N terms rather than N * N."""
    if m.best_error == INFINITE:
        _project_current_block(m)
    m.operations += 3 * 2 * m.size
    if m.size < 16:
        return _projection_error(m, y, x, _FOUR_SUMS)
    return _projection_error(m, y, x, _SIXTEEN_SUMS)


@inline
def _projection_error(m: Matcher, y: int, x: int, shape: Shape) -> int:
    error = 0
    for i in range(0, m.size, shape.width):
        rows = load(m.own_sums, 0, i, shape) - load(m.row_sums, x, y + i, shape)
        columns = load(m.own_sums, 1, i, shape) - load(m.column_sums, y, x + i, shape)
        error += total(abs(rows) + abs(columns))
    return error


@kernel
def _project_current_block(m: Matcher) -> None:
    for i in range(m.size):
        m.own_sums[0, i] = m.own_sums[1, i] = 0
        for j in range(m.size):
            m.own_sums[0, i] += m.current[m.y + i, m.x + j]
            m.own_sums[1, i] += m.current[m.y + j, m.x + i]


def _running_sums(plane: np.ndarray, count: int) -> Shorts2D:
    """The sums of `count` samples downwards, `count` being a power of two."""
    sums = plane.astype(np.int16, order="C")
    for done in (1 << power for power in range(count.bit_length() - 1)):
        sums = sums[:-done] + sums[done:]
    return sums


_CRITERIA = {
    "sad": absolute_differences,
    "rd": absolute_differences,
    "mse": squared_differences,
    "partial": partial_distortion,
    "edge-first": edge_first_distortion,
    "projection": projection_differences,
}
