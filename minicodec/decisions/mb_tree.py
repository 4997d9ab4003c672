"""The macroblock tree (MB-tree): quantisers by how much later pictures predict from a macroblock.

The idea and its name come from x264 (Garrett-Glaser 2009).

An error in a still background is copied into every later picture, and one in splashing water is
gone by the next. So each macroblock gets a weight: 1 for itself, plus the weight of whatever
predicts from it, times the share of an error that lives on there. Minimising weighted error
+ lambda * bits means dividing lambda by the weight, and the quantiser by its square root.
"""

import collections
import itertools
from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from ..accel import stage
from ..accel.arrays import Floats2D, Ints3D, Plane
from ..accel.tile import TILE_8X8, load, minimum, sum_of_squares
from ..frame import Frame
from ..me.motion import MotionSearch
from ..me.searches.predictive import epzs
from ..picture import MARGIN, fill_plane, new_plane
from ..prediction.interpolation import interpolate
from ..settings import SearchSettings
from ..transform.dct import forward_dct

PICTURES_AHEAD = 24
_COARSEST_SCALE = 1.5  # for a weight of 1; typical weights then give about the quantiser asked for


class _Analysed(NamedTuple):
    frame: Frame
    half_pels: Ints3D  # where each macroblock comes from in the frame before
    inherited: Floats2D  # and the share of that frame's error that it keeps


def with_qp_scales(
    frames: Iterable[Frame], settings: SearchSettings, qp: float
) -> Iterator[tuple[Frame, np.ndarray]]:
    """Each frame of a GOP, with the factor for each macroblock's quantiser."""
    analysed = _analyse(frames, settings, qp)
    window = collections.deque(itertools.islice(analysed, PICTURES_AHEAD))
    while window:
        window.extend(itertools.islice(analysed, 1))
        now = window.popleft()
        weights = np.ones(now.inherited.shape)
        for later in reversed(window):
            passed_back, weights = weights * later.inherited, np.ones(weights.shape)
            _pass_back(passed_back, later.half_pels, weights)
        yield now.frame, _COARSEST_SCALE / np.sqrt(weights.ravel())


def _analyse(frames: Iterable[Frame], settings: SearchSettings, qp: float) -> Iterator[_Analysed]:
    """Motion between source frames. It is always `epzs`, so that all estimators get one plan."""
    search = None
    for frame in frames:
        if search is None:
            height, width = frame.y.shape
            current, previous = new_plane(height, width, 16), new_plane(height, width, 16)
            search = MotionSearch(epzs, settings, current)
        current, previous = previous, current
        fill_plane(current, frame.y)
        search.run(current, previous, round(qp))
        inherited = np.zeros(search.sads.shape)
        _measure_inheritance(current, previous, search.half_pels, round(qp), inherited)
        yield _Analysed(frame, search.half_pels.copy(), inherited)


@stage
def _measure_inheritance(
    current: Plane, previous: Plane, half_pels: Ints3D, qp: int, inherited: Floats2D
) -> None:
    """Quantising leaves each coefficient an error of its own size, or about qp if that is less.

    Compare that error for the residual, which is new, with that for the block coded on its own.
    """
    for row in range(inherited.shape[0]):
        for column in range(inherited.shape[1]):
            dx, dy = half_pels[row, column, 0], half_pels[row, column, 1]
            fresh = own = 0
            for y in range(MARGIN + 16 * row, MARGIN + 16 * row + 16, 8):
                for x in range(MARGIN + 16 * column, MARGIN + 16 * column + 16, 8):
                    block = load(current, y, x, TILE_8X8)
                    residual = block - interpolate(previous, 2 * y + dy, 2 * x + dx, 0, TILE_8X8)
                    fresh += sum_of_squares(minimum(abs(forward_dct(residual)), qp))
                    own += sum_of_squares(minimum(abs(forward_dct(block)), qp))
            inherited[row, column] = max(0.0, 1 - fresh / (own + 1))


@stage
def _pass_back(amounts: Floats2D, half_pels: Ints3D, weights: Floats2D) -> None:
    """Share each macroblock's amount among the up to four that its prediction overlaps."""
    rows, columns = weights.shape
    for row in range(rows):
        for column in range(columns):
            top, down = divmod(32 * row + half_pels[row, column, 1], 32)
            left, right = divmod(32 * column + half_pels[row, column, 0], 32)
            for y, height in ((top, 32 - down), (top + 1, down)):
                for x, width in ((left, 32 - right), (left + 1, right)):
                    share = amounts[row, column] * height * width / (32 * 32)
                    weights[min(max(y, 0), rows - 1), min(max(x, 0), columns - 1)] += share
