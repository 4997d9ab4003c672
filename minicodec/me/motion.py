"""Motion estimation for a whole picture: run an estimator on each block, then refine."""

from typing import NamedTuple

import numpy as np

from ..accel import Struct, inline, kernel, stage
from ..accel.arrays import Flags2D, Ints2D, Ints3D, Plane
from ..accel.structs import Pointer, call
from ..picture import MARGIN
from ..prediction.vectors import MISSING, Neighbour, median_predictor
from ..settings import SearchSettings
from .detection import active_blocks
from .half_pel import Refiner, half_pel_error
from .interface import Estimator
from .matching import INFINITE, Matcher
from .records import Findings, Probes
from .search import Search
from .window import Vector, Window


class Effort(NamedTuple):
    points: float  # of the integer search
    half_pel_points: float
    operations: float  # of the integer search
    total_points: float  # with the refinement
    total_operations: float


class MotionSearch(Struct):
    """One estimator at work on one clip. The arrays hold the latest picture's results by block."""

    procedure: Pointer  # the estimator's function
    state: Search  # what that is handed; the next four are its parts
    matcher: Matcher
    window: Window
    probes: Probes
    findings: Findings
    half_pel: bool
    refiner: Refiner
    active: Flags2D  # the blocks to search
    half_pels: Ints3D  # the refined vectors (dx, dy), in half samples
    sads: Ints2D  # the SAD that they leave
    points: int

    def __init__(
        self, estimator: Estimator, settings: SearchSettings, plane: Plane, trace: bool = False
    ) -> None:
        """`plane` is like those that will be searched: whole blocks, with a margin."""
        self.estimator, self.settings, self.half_pel = estimator, settings, settings.half_pel
        rows, columns = ((length - 2 * MARGIN) // settings.block for length in plane.shape)
        self.active = np.ones((rows, columns), np.bool_)
        self.half_pels = np.zeros((rows, columns, 2), np.int64)
        self.sads = np.zeros((rows, columns), np.int64)
        epsilon = settings.epsilon if estimator.epsilon is None else estimator.epsilon
        self.matcher = Matcher(estimator.matching or settings.cost, settings.block, epsilon, plane)
        self.window, self.findings = Window(settings, rows, columns), Findings(rows, columns)
        self.probes = Probes(settings.search_range, rows * columns if trace else 0)
        self.state = Search(self.matcher, self.window, self.probes, self.findings)
        self.refiner = Refiner(settings, self.matcher, self.window)
        self.procedure = estimator.compiled()

    def run(self, current: Plane, reference: Plane, qp: int) -> None:
        """Find each block of `current` in `reference`."""
        self.begin_picture(current, reference, qp)
        with self.estimator.taking_the_blame(self.state):
            _search_picture(self)

    def begin_picture(self, current: Plane, reference: Plane, qp: int) -> None:
        self.matcher.begin_picture(current, reference)
        _reset(self, qp if self.matcher.criterion == "rd" else 0)
        if detector := self.estimator.detector:
            self.active = active_blocks(detector, current, reference, self.settings.block)

    def allows(self, row: int, column: int, half_x: int, half_y: int) -> bool:
        """Whether the search and its refinement could have given a block this vector."""
        reach = 2 * self.window.range + (1 if self.half_pel else 0)
        in_range = max(abs(half_x), abs(half_y)) <= reach
        return in_range and self.window.edges_allow(row, column, half_x, half_y)

    def effort(self) -> Effort:
        """What the latest picture took, as means per block."""
        points, operations = self.points, self.matcher.operations
        half_pel_points, blocks = self.refiner.points, self.sads.size
        refining = half_pel_points * self.refiner.operations_per_point
        totals = points + half_pel_points, operations + refining
        return Effort(*(n / blocks for n in (points, half_pel_points, operations, *totals)))


@stage
def _reset(search: MotionSearch, lambda_: int) -> None:
    search.window.lambda_ = lambda_
    search.points = search.refiner.points = search.probes.traced = 0
    search.findings.begin_picture()


@stage
def _search_picture(search: MotionSearch) -> None:
    rows, columns = search.active.shape
    for row in range(rows):
        for column in range(columns):
            # This is the stream's predictor if every block keeps the vector that was found.
            predictor = median_predictor(
                _neighbour(search.half_pels, row, column - 1),
                _neighbour(search.half_pels, row - 1, column),
                _neighbour(search.half_pels, row - 1, column + 1),
            )
            search_block(search, row, column, (0, 0), predictor)


@inline
def _neighbour(vectors: Ints3D, row: int, column: int) -> Neighbour:
    if row >= 0 and 0 <= column < vectors.shape[1]:
        return True, vectors[row, column, 0], vectors[row, column, 1]
    return MISSING


@kernel
def search_block(
    search: MotionSearch, row: int, column: int, origin: Vector, predictor: Vector
) -> None:
    """Search round `origin`, in samples. `predictor`, in half samples, is the cheapest vector."""
    s, active = search.state, search.active[row, column]
    operations, traced = search.matcher.operations, search.probes.traced
    search.matcher.move_to(row, column)
    search.window.move_to(row, column, origin, predictor)
    search.probes.begin_block()
    s.row, s.column, s.points, s.best_cost = row, column, 0, INFINITE
    s.probe(0, 0)
    if active:
        call(search.procedure, s)
        search.points += s.points
    else:  # it keeps the zero vector, and is charged nothing
        search.matcher.operations, search.probes.traced = operations, traced
    dx, dy = origin[0] + s.best_x, origin[1] + s.best_y
    search.findings.remember(row, column, dx, dy, s.best_cost)

    x, y, error, refined = 2 * dx, 2 * dy, 0, active and search.half_pel
    if refined:
        x, y, error = search.refiner.refine(row, column, (x, y))
    if search.refiner.squared or not refined:
        error = half_pel_error(search.matcher, x, y, False)
    search.half_pels[row, column, 0], search.half_pels[row, column, 1] = x, y
    search.sads[row, column] = error
