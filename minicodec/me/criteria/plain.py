"""What every criterion offers, and the two usual ones: absolute and squared differences."""

import numpy as np

from ...accel import Struct
from ...accel.arrays import Ints2D, Plane
from ...accel.tile import TILE_16X16, load, sad
from ..matcher import Matcher


class Criterion(Struct):
    def error(self, m: Matcher, y: int, x: int) -> int:
        """Of the candidate whose corner is at (y, x) in the reference."""
        raise NotImplementedError

    def begin_picture(self, reference: Plane) -> None:
        pass

    @property
    def fraction_bits(self) -> int:
        """How many of an error's lowest bits are a fraction."""
        return 0

    def measure_square(self, m: Matcher, y: int, x: int, side: int) -> bool:
        """Match a square of candidates from (y, x) on in one go, if that is quicker."""
        return False

    def measured_error(self, m: Matcher, y: int, x: int, row: int, column: int) -> int:
        """In place of `error`, for a candidate of that square."""
        return 0


class AbsoluteDifferences(Criterion):
    """The sum of absolute differences (SAD)."""

    _sads: Ints2D

    def __init__(self, search_range: int) -> None:
        self._sads = np.zeros((2 * search_range + 1, 2 * search_range + 1), np.int64)

    def error(self, m: Matcher, y: int, x: int) -> int:
        m.operations += 3 * m.size * m.size
        return m.error(y, x, False)

    def measure_square(self, m: Matcher, y: int, x: int, side: int) -> bool:
        """With nothing else in the loop, the block can stay in the processor's registers."""
        if m.size != 16 or not m.has_room_for(y, x, side, side):
            return False
        block = load(m.current, m.y, m.x, TILE_16X16)
        for row in range(side):
            for column in range(side):
                self._sads[row, column] = sad(
                    block, load(m.reference, y + row, x + column, TILE_16X16)
                )
        return True

    def measured_error(self, m: Matcher, y: int, x: int, row: int, column: int) -> int:
        m.operations += 3 * 16 * 16
        return self._sads[row, column]


class SquaredDifferences(Criterion):
    """The sum of squared differences, which ranks candidates as the mean squared error does."""

    def error(self, m: Matcher, y: int, x: int) -> int:
        m.operations += 10 * m.size * m.size
        return m.error(y, x, True)
