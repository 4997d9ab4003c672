"""Half-pel refinement, the same after every estimator: try the eight half-sample neighbours."""

import numpy as np

from ..accel import Struct, inline, kernel
from ..accel.arrays import Ints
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
from ..settings import SearchSettings
from .matching import INFINITE, Matcher
from .patterns import RING
from .window import Vector, Window

_OFFSETS = np.array([(0, 0), *RING])


class Refiner(Struct):
    squared: bool  # whether it goes by squared error rather than SAD
    points: int  # so far, in this picture
    _try_predictor: bool  # also try the vector that costs fewest bits, wherever it lies
    _matcher: Matcher
    _window: Window
    _errors: Ints

    def __init__(self, settings: SearchSettings, matcher: Matcher, window: Window) -> None:
        self.squared, self._try_predictor = settings.cost == "mse", settings.try_predictor
        self._matcher, self._window, self._errors = matcher, window, np.zeros(9, np.int64)
        self.operations_per_point = (10 if self.squared else 3) * settings.block**2

    def refine(self, row: int, column: int, centre: Vector) -> tuple[int, int, int]:
        """The best vector round `centre`, both in half samples, and the error that it leaves."""
        window, errors = self._window, self._errors
        self._measure_around(centre)
        best, best_cost = (0, 0, 0), INFINITE
        self.points -= 1  # the centre was counted as an integer point
        for i in range(9):
            x, y = centre[0] + _OFFSETS[i, 0], centre[1] + _OFFSETS[i, 1]
            if window.edges_allow(row, column, x, y):
                self.points += 1
                if errors[i] + window.vector_cost(x, y) < best_cost:
                    best, best_cost = (x, y, errors[i]), errors[i] + window.vector_cost(x, y)
        x, y = window.predictor_x, window.predictor_y
        is_new = max(abs(x - centre[0]), abs(y - centre[1])) > 1
        if self._try_predictor and is_new and window.edges_allow(row, column, x, y):
            self.points += 1
            error = half_pel_error(self._matcher, x, y, self.squared)
            if error + window.vector_cost(x, y) < best_cost:
                best = x, y, error
        return best

    def _measure_around(self, centre: Vector) -> None:
        m = self._matcher
        if m.size == 16 and not self.squared:  # the encoder's case has a routine for all nine
            y = clamp_to_margin(m.y + (centre[1] >> 1) - 1, 18, m.reference.shape[0])
            x = clamp_to_margin(m.x + (centre[0] >> 1) - 1, 18, m.reference.shape[1])
            half_sample_sads(m.reference, y, x, load(m.current, m.y, m.x, TILE_16X16), self._errors)
        else:
            for i in range(9):
                x, y = centre[0] + _OFFSETS[i, 0], centre[1] + _OFFSETS[i, 1]
                self._errors[i] = half_pel_error(m, x, y, self.squared)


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
