"""Half-pel refinement, the same after every estimator: try the eight half-sample neighbours."""

from ..accel import inline, kernel
from ..accel.tile import TILE_4X4, TILE_8X8, TILE_16X16, Shape, load, sad, sum_of_squares
from ..prediction.interpolation import interpolate
from .matching import Matcher
from .patterns import RING
from .search import Search, Vector


@kernel
def refine(s: Search, centre: Vector, squared: bool, try_predictor: bool) -> tuple[int, int, int]:
    """The best vector round `centre`, both in half samples, and the error that it leaves.

    `try_predictor` adds the vector that costs fewest bits, wherever it lies.
    """
    best_x, best_y = centre
    best_cost = half_pel_error(s._matcher, best_x, best_y, squared) + s._vector_cost(best_x, best_y)
    to_predictor = s._predictor_x - centre[0], s._predictor_y - centre[1]
    for i in range(9 if try_predictor and max(abs(to_predictor[0]), abs(to_predictor[1])) > 1 else 8):
        dx, dy = RING[i] if i < 8 else to_predictor
        x, y = centre[0] + dx, centre[1] + dy
        if s._umc or stays_inside(s, s.row, s.column, x, y):
            s._half_pel_points += 1
            cost = half_pel_error(s._matcher, x, y, squared) + s._vector_cost(x, y)
            if cost < best_cost:
                best_x, best_y, best_cost = x, y, cost
    return best_x, best_y, best_cost - s._vector_cost(best_x, best_y)


@inline
def stays_inside(s: Search, row: int, column: int, half_x: int, half_y: int) -> bool:
    rows, columns, step = s._found.shape[0], s._found.shape[1], 2 * s.size
    x, y = step * column + half_x, step * row + half_y
    return 0 <= x <= step * (columns - 1) and 0 <= y <= step * (rows - 1)


@kernel
def half_pel_error(m: Matcher, half_x: int, half_y: int, squared: bool) -> int:
    if m.size == 16 and not squared:  # the encoder's case, kept free of loops and choices
        return _error(m, half_x, half_y, 16, TILE_16X16, False)
    if m.size == 4:
        return _error(m, half_x, half_y, 4, TILE_4X4, squared)
    return _error(m, half_x, half_y, m.size, TILE_8X8, squared)


@inline
def _error(m: Matcher, half_x: int, half_y: int, size: int, shape: Shape, squared: bool) -> int:
    error = 0
    for y in range(m.y, m.y + size, shape.height):
        for x in range(m.x, m.x + size, shape.width):
            candidate = interpolate(m.reference, 2 * y + half_y, 2 * x + half_x, 0, shape)
            block = load(m.current, y, x, shape)
            error += sum_of_squares(block - candidate) if squared else sad(block, candidate)
    return error
