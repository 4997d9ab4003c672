"""The search state: what an estimator is handed, once for each block.

An estimator only says which candidates to try. The state keeps the rules, so that they are the
same for all:

- A vector (dx, dy) predicts the block at (x, y) from the reference at (x + dx, y + dy).
- (0, 0) has been probed already. A candidate becomes the best only if it costs strictly less.
- A candidate out of range, or outside the picture without UMC, costs INFINITE and is not counted.
- Search points are the distinct candidates evaluated. Probing one again is free.
"""

from typing import Any, TypeAlias

import numpy as np

from ..accel import Struct, kernel
from ..accel.arrays import Ints, Ints2D, Ints3D
from ..accel.callbacks import Pointer, call
from ..entropy.standard import VECTOR_DIFFERENCE
from ..errors import MinicodecError
from ..picture import MARGIN
from ..prediction.interpolation import clamp_to_margin
from ..settings import MAX_RANGE
from .matching import INFINITE, Matcher, block_error

Vector: TypeAlias = tuple[int, int]
Pattern: TypeAlias = Any  # any sequence of (dx, dy)

# About how many bits a vector component takes, by its distance in half samples from the
# predictor. Past the code's end, each doubling takes a larger f_code and one bit more.
_BITS = np.array([
    len(VECTOR_DIFFERENCE[32 + min(distance, 32)]) + (distance // 33).bit_length()
    for distance in range(8 * MAX_RANGE)
])  # fmt: skip


class Search(Struct):
    """Estimators read the public fields, and change them only by probing."""

    best_x: int
    best_y: int
    best_cost: int
    runner_up_x: int
    runner_up_y: int
    runner_up_cost: int  # INFINITE while there is none
    points: int  # so far, for this block
    size: int  # of a block, in samples
    range: int  # vectors lie within +-range
    steps: Ints  # half the range, then halved again and again, rounding up: 4, 2, 1 for range 7
    first: int  # the first of those
    row: int  # the block's place, in blocks
    column: int

    _matcher: Matcher
    _match: Pointer  # one of the criteria in matching.py
    _umc: bool
    _bit_cost: int  # lambda: what a bit of the vector adds to the cost
    _predictor_x: int  # in half samples
    _predictor_y: int
    _origin_x: int  # the vector that (0, 0) stands for
    _origin_y: int
    _min_x: int
    _max_x: int
    _min_y: int
    _max_y: int
    _visited_by: Ints  # for each candidate: the number of the block that last probed it
    _costs: Ints  # and what it cost there
    _block_number: int
    _probes_left: int
    _half_pel_points: int
    _half_pel_errors: Ints
    _found: Ints3D  # (dx, dy, cost) by block, in this picture
    _found_before: Ints3D  # and in the previous one
    _trace: Ints2D  # rows of (row, column, dx, dy, cost), while there is room
    _traced: int

    def probe(self, dx: int, dy: int) -> int:
        """Try a candidate, and return its cost."""
        self._probes_left -= 1
        if self._probes_left < 0:
            raise MinicodecError("it probes for ever: look for a loop that never ends")
        if not (self._min_x <= dx <= self._max_x and self._min_y <= dy <= self._max_y):
            return INFINITE
        candidate = (dy - self._min_y) * (self._max_x - self._min_x + 1) + dx - self._min_x
        if self._visited_by[candidate] == self._block_number:
            return self._costs[candidate]
        return self._evaluate(dx, dy, candidate)

    @kernel
    def _evaluate(self, dx: int, dy: int, candidate: int) -> int:
        y, x = self._corner(dx, dy)
        cost = call(self._match, self._matcher, y, x)
        cost += self._vector_cost(2 * (self._origin_x + dx), 2 * (self._origin_y + dy))
        self._visited_by[candidate], self._costs[candidate] = self._block_number, cost
        self.points += 1
        if self._traced < len(self._trace):
            self._record(dx, dy, cost)
        if cost < self.best_cost:
            self.runner_up_x, self.runner_up_y = self.best_x, self.best_y
            self.runner_up_cost = self.best_cost
            self.best_x, self.best_y, self.best_cost = dx, dy, cost
            self._matcher.best_error = cost
        elif cost < self.runner_up_cost:
            self.runner_up_x, self.runner_up_y, self.runner_up_cost = dx, dy, cost
        return cost

    def sad(self, dx: int, dy: int) -> int:
        """Probe a candidate, but return its plain SAD, whatever the cost is."""
        if self.probe(dx, dy) == INFINITE:
            return INFINITE
        y, x = self._corner(dx, dy)
        return block_error(self._matcher, y, x, False)

    def lay_around(self, x: int, y: int, pattern: Pattern, step: int = 1) -> None:
        """Probe a pattern, enlarged `step` times, round (x, y)."""
        for dx, dy in pattern:
            self.probe(x + step * dx, y + step * dy)

    def lay(self, pattern: Pattern, step: int = 1) -> bool:
        """Probe a pattern round the best so far. True if that found a better one."""
        cost = self.best_cost
        self.lay_around(self.best_x, self.best_y, pattern, step)
        return self.best_cost < cost

    def descend(self, pattern: Pattern, step: int = 1) -> bool:
        """Lay a pattern until its centre stays best. True if it moved at all."""
        moved = False
        while self.lay(pattern, step):
            moved = True
        return moved

    @kernel
    def spiral(self, x: int, y: int, radius: int) -> None:
        """Probe the square rings round (x, y), nearest first."""
        for ring in range(1, radius + 1):
            for dy in range(-ring, ring + 1):
                for dx in range(-ring, ring + 1, 1 if abs(dy) == ring else 2 * ring):
                    self.probe(x + dx, y + dy)

    @property
    def best(self) -> Vector:
        return self.best_x, self.best_y

    @property
    def left(self) -> Vector:
        return self.neighbour(-1, 0)

    @property
    def up(self) -> Vector:
        return self.neighbour(0, -1)

    @property
    def up_right(self) -> Vector:
        return self.neighbour(1, -1)

    @property
    def predictor(self) -> Vector:
        """The median of the neighbours' refined vectors, rounded towards zero."""
        x, y = self._predictor_x - 2 * self._origin_x, self._predictor_y - 2 * self._origin_y
        return int(x / 2), int(y / 2)

    def neighbour(self, right: int, down: int) -> Vector:
        """The vector of the block so many blocks away; (0, 0) if missing or not yet searched."""
        return self._look_up(self._found, right, down)[:2]

    def neighbour_cost(self, right: int, down: int) -> int:
        return self._look_up(self._found, right, down)[2]

    def previous(self, right: int = 0, down: int = 0) -> Vector:
        """Likewise in the previous picture, where every block has been searched."""
        return self._look_up(self._found_before, right, down)[:2]

    def previous_cost(self, right: int = 0, down: int = 0) -> int:
        return self._look_up(self._found_before, right, down)[2]

    def _look_up(self, found: Ints3D, right: int, down: int) -> tuple[int, int, int]:
        row, column = self.row + down, self.column + right
        if not (0 <= row < found.shape[0] and 0 <= column < found.shape[1]):
            return 0, 0, 0
        dx, dy, cost = found[row, column, 0], found[row, column, 1], found[row, column, 2]
        return (0, 0, 0) if cost < 0 else (dx - self._origin_x, dy - self._origin_y, cost)

    def _begin(self, row: int, column: int, origin: Vector, predictor: Vector) -> None:
        """Move on to a block, and probe (0, 0)."""
        m = self._matcher
        self.row, self.column = row, column
        m.y, m.x, m.best_error = MARGIN + row * self.size, MARGIN + column * self.size, INFINITE
        self._origin_x, self._origin_y = origin
        self._predictor_x, self._predictor_y = predictor
        self._min_x, self._max_x = self._limits(m.x + origin[0], m.reference.shape[1])
        self._min_y, self._max_y = self._limits(m.y + origin[1], m.reference.shape[0])
        self._block_number += 1
        self._probes_left = 100_000 + 100 * len(self._costs)
        self.points, self.best_cost = 0, INFINITE
        self.probe(0, 0)

    def _limits(self, position: int, plane_length: int) -> tuple[int, int]:
        if self._umc:
            return -self.range, self.range
        last = plane_length - MARGIN - self.size
        return max(-self.range, MARGIN - position), min(self.range, last - position)

    def _corner(self, dx: int, dy: int) -> tuple[int, int]:
        m = self._matcher
        y = clamp_to_margin(m.y + self._origin_y + dy, self.size, m.reference.shape[0])
        return y, clamp_to_margin(m.x + self._origin_x + dx, self.size, m.reference.shape[1])

    def _vector_cost(self, half_x: int, half_y: int) -> int:
        bits = _BITS[abs(half_x - self._predictor_x)] + _BITS[abs(half_y - self._predictor_y)]
        return self._bit_cost * bits

    def _record(self, dx: int, dy: int, cost: int) -> None:
        entry = self._trace[self._traced]
        entry[0], entry[1], entry[2], entry[3], entry[4] = self.row, self.column, dx, dy, cost
        self._traced += 1
