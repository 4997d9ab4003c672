"""Half-pel refinement, the same after every estimator: try the eight half-sample neighbours."""

import numpy as np

from ..accel import inline, kernel
from ..accel.tile import (
    TILE_4X4,
    TILE_8X8,
    TILE_16X16,
    Shape,
    half_sample_sads,
    load,
    sad,
    sum_of_squares,
)
from ..prediction.interpolation import clamp_to_margin, interpolate
from .matching import INFINITE, Matcher
from .patterns import RING
from .search import Search, Vector

_OFFSETS = np.array([(0, 0), *RING])


@inline
def refine(s: Search, centre: Vector, squared: bool, try_predictor: bool) -> tuple[int, int, int]:
    """The best vector round `centre`, both in half samples, and the error that it leaves.

    `try_predictor` adds the vector that costs fewest bits, wherever it lies.
    """
    m, errors = s._matcher, s._half_pel_errors
    if m.size == 16 and not squared:  # the encoder's case has a routine for all nine at once
        y = clamp_to_margin(m.y + (centre[1] >> 1) - 1, 18, m.reference.shape[0])
        x = clamp_to_margin(m.x + (centre[0] >> 1) - 1, 18, m.reference.shape[1])
        half_sample_sads(m.reference, y, x, load(m.current, m.y, m.x, TILE_16X16), errors)
    else:
        for i in range(9):
            x, y = centre[0] + _OFFSETS[i, 0], centre[1] + _OFFSETS[i, 1]
            errors[i] = half_pel_error(m, x, y, squared)
    best, best_cost = (0, 0, 0), INFINITE
    s._half_pel_points -= 1  # the centre was counted as an integer point
    for i in range(9):
        x, y = centre[0] + _OFFSETS[i, 0], centre[1] + _OFFSETS[i, 1]
        if s._umc or stays_inside(s, s.row, s.column, x, y):
            s._half_pel_points += 1
            if errors[i] + s._vector_cost(x, y) < best_cost:
                best, best_cost = (x, y, errors[i]), errors[i] + s._vector_cost(x, y)
    x, y = s._predictor_x, s._predictor_y
    is_new = max(abs(x - centre[0]), abs(y - centre[1])) > 1
    if try_predictor and is_new and (s._umc or stays_inside(s, s.row, s.column, x, y)):
        s._half_pel_points += 1
        error = half_pel_error(m, x, y, squared)
        if error + s._vector_cost(x, y) < best_cost:
            best = x, y, error
    return best


@inline
def stays_inside(s: Search, row: int, column: int, half_x: int, half_y: int) -> bool:
    rows, columns, step = s._found.shape[0], s._found.shape[1], 2 * s.size
    x, y = step * column + half_x, step * row + half_y
    return 0 <= x <= step * (columns - 1) and 0 <= y <= step * (rows - 1)


@kernel
def half_pel_error(m: Matcher, half_x: int, half_y: int, squared: bool) -> int:
    if m.size == 4:
        return _error(m, half_x, half_y, TILE_4X4, squared)
    return _error(m, half_x, half_y, TILE_8X8, squared)


@inline
def _error(m: Matcher, half_x: int, half_y: int, shape: Shape, squared: bool) -> int:
    error = 0
    for y in range(m.y, m.y + m.size, shape.height):
        for x in range(m.x, m.x + m.size, shape.width):
            candidate = interpolate(m.reference, 2 * y + half_y, 2 * x + half_x, 0, shape)
            block = load(m.current, y, x, shape)
            error += sum_of_squares(block - candidate) if squared else sad(block, candidate)
    return error
