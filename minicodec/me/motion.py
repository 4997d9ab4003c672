"""Motion estimation for a whole picture: run an estimator on each block, then refine."""

import itertools

import numpy as np

from ..accel import Struct, inline, kernel, stage
from ..accel.arrays import Flags2D, Ints2D, Ints3D, Plane
from ..accel.callbacks import Pointer, call, pointer_to
from ..errors import MinicodecError
from ..picture import MARGIN
from ..prediction.vectors import median
from ..settings import SearchSettings
from . import matching
from .detection import active_blocks
from .half_pel import half_pel_error, refine, stays_inside
from .interface import Estimator
from .search import Search, Vector

_CRITERIA = {
    "sad": matching.absolute_differences,
    "rd": matching.absolute_differences,
    "mse": matching.squared_differences,
    "partial": matching.partial_distortion,
    "edge-first": matching.edge_first_distortion,
    "projection": matching.projection_differences,
}
_NOT_SEARCHED = -1  # as a cost


class MotionSearch(Struct):
    """One estimator at work on one clip. The arrays hold the latest picture's results by block."""

    state: Search
    procedure: Pointer  # the estimator's function
    half_pel: bool
    try_predictor: bool
    squared: bool
    active: Flags2D  # the blocks to search
    half_pels: Ints3D  # the refined vectors (dx, dy), in half samples
    sads: Ints2D  # the SAD that they leave
    _points: int

    def __init__(self, estimator: Estimator, settings: SearchSettings, plane: Plane) -> None:
        """`plane` is like those that will be searched: whole blocks, with a margin."""
        self.estimator, self.settings = estimator, settings
        self.criterion = estimator.matching or settings.cost
        self.half_pel, self.try_predictor = settings.half_pel, settings.try_predictor
        self.squared = settings.cost == "mse"
        grid = tuple((length - 2 * MARGIN) // settings.block for length in plane.shape)
        self.active = np.ones(grid, np.bool_)
        self.half_pels = np.zeros((*grid, 2), np.int64)
        self.sads = np.zeros(grid, np.int64)

        s = self.state = Search()
        s.size, s.range, s._umc = settings.block, settings.search_range, settings.umc
        halvings = (-(-s.range // 2**n) for n in itertools.count(1))
        s.steps = np.array([*itertools.takewhile(lambda step: step > 1, halvings), 1], np.int64)
        s.first = int(s.steps[0])
        s._visited_by, s._costs = np.zeros((2, (2 * s.range + 1) ** 2), np.int64)
        s._half_pel_errors = np.zeros(9, np.int64)
        s._found, s._found_before = np.full((2, *grid, 3), _NOT_SEARCHED, np.int64)
        s._trace = np.empty((0, 5), np.int64)
        epsilon = settings.epsilon if estimator.epsilon is None else estimator.epsilon
        s._matcher = matching.Matcher(s.size, epsilon)
        s._matcher.current = s._matcher.reference = plane
        if self.criterion == "partial":
            s._matcher.prepare_partial_sums()
        s._match = pointer_to(_CRITERIA[self.criterion], s._matcher, 0, 0)
        self.procedure = estimator.compiled(s)

    def run(self, current: Plane, reference: Plane, qp: int) -> None:
        """Find each block of `current` in `reference`."""
        self.begin_picture(current, reference, qp)
        with self.estimator.taking_the_blame():
            _search_picture(self)

    def begin_picture(self, current: Plane, reference: Plane, qp: int) -> None:
        s = self.state
        s._matcher.current, s._matcher.reference = current, reference
        _reset(self, qp if self.criterion == "rd" else 0)
        if self.criterion == "projection":
            s._matcher.prepare_projections()
        if self.estimator.detector:
            self.active = active_blocks(self.estimator.detector, current, reference, s.size)

    def allows(self, row: int, column: int, half_x: int, half_y: int) -> bool:
        """Whether the search and its refinement could have given a block this vector."""
        s = self.state
        reach = 2 * s.range + (1 if self.half_pel else 0)
        in_range = max(abs(half_x), abs(half_y)) <= reach
        return in_range and (s._umc or stays_inside(s, row, column, half_x, half_y))

    def start_tracing(self) -> None:
        self.state._trace = np.empty((self.active.size * len(self.state._costs), 5), np.int64)

    def trace(self) -> Ints2D:
        """The latest picture's search points in order, as rows of (row, column, dx, dy, cost)."""
        return self.state._trace[: self.state._traced].copy()

    def points(self) -> int:
        return self._points

    def half_pel_points(self) -> int:
        return self.state._half_pel_points

    def operations(self) -> int:
        return self.state._matcher.operations


@stage
def _reset(search: MotionSearch, bit_cost: int) -> None:
    s = search.state
    s._bit_cost = bit_cost
    search._points = s._half_pel_points = s._matcher.operations = s._traced = 0
    for row in range(s._found.shape[0]):
        for column in range(s._found.shape[1]):
            for i in range(3):
                s._found_before[row, column, i] = s._found[row, column, i]
            s._found[row, column, 2] = _NOT_SEARCHED


@stage
def _search_picture(search: MotionSearch) -> None:
    rows, columns = search.active.shape
    for row in range(rows):
        for column in range(columns):
            search_block(search, row, column, (0, 0), _median_vector(search.half_pels, row, column))


@kernel
def search_block(
    search: MotionSearch, row: int, column: int, origin: Vector, predictor: Vector
) -> None:
    """Search round `origin`, in samples. `predictor`, in half samples, is the cheapest vector."""
    s, active = search.state, search.active[row, column]
    operations, traced = s._matcher.operations, s._traced
    s._begin(row, column, origin, predictor)
    if active:
        call(search.procedure, s)
        if s.probe(s.best_x, s.best_y) != s.best_cost:
            raise MinicodecError("it sets best_x, best_y or best_cost, which only probe() may do")
        search._points += s.points
    else:  # it keeps the zero vector, and is charged nothing
        s._matcher.operations, s._traced = operations, traced
    dx, dy = origin[0] + s.best_x, origin[1] + s.best_y
    s._found[row, column, 0], s._found[row, column, 1], s._found[row, column, 2] = (
        dx,
        dy,
        s.best_cost,
    )
    x, y, error, refined = 2 * dx, 2 * dy, 0, active and search.half_pel
    if refined:
        x, y, error = refine(s, (x, y), search.squared, search.try_predictor)
    if search.squared or not refined:
        error = half_pel_error(s._matcher, x, y, False)
    search.half_pels[row, column, 0], search.half_pels[row, column, 1] = x, y
    search.sads[row, column] = error


@inline
def _median_vector(vectors: Ints3D, row: int, column: int) -> Vector:
    """As the stream will predict it, if every block keeps the vector that the search found."""
    left_x, left_y = _vector_at(vectors, row, column - 1)
    if row == 0:
        return left_x, left_y
    up_x, up_y = _vector_at(vectors, row - 1, column)
    right_x, right_y = _vector_at(vectors, row - 1, column + 1)
    return median(left_x, up_x, right_x), median(left_y, up_y, right_y)


@inline
def _vector_at(vectors: Ints3D, row: int, column: int) -> Vector:
    if 0 <= column < vectors.shape[1]:
        return vectors[row, column, 0], vectors[row, column, 1]
    return 0, 0
