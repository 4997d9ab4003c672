"""Deciding by trial: code a macroblock in several ways, count the real bits, keep the cheapest.

Its bits depend on the final vectors, levels and quantiser of its neighbours, so this goes in
raster order.
"""

from ..accel import inline, kernel, stage
from ..coded import INTER, INTER_4V, INTRA, SKIPPED, Macroblock, set_mode
from ..me.motion import MotionSearch
from ..me.patterns import PLUS
from ..prediction.compensation import predict_macroblock
from ..prediction.vectors import predict_vector
from ..transform.residual import transform_macroblock
from .four_vectors import find_four_vectors
from .judge import Judge
from .modes import deviation
from .pruning import coded_cost, prune_macroblock, skip_cost

_MOST_VECTOR_MOVES = 3


@stage
def decide_by_trial(judge: Judge, motion: MotionSearch, block_motion: MotionSearch) -> None:
    for mb in judge.coded.macroblocks:
        best, running_qp = judge.best[0], judge.coded.qp_before(mb)
        qp = min(max(judge.wanted_qp(mb), running_qp - 2), running_qp + 2)
        judge.best_cost = 1e30
        textbook_mode = mb.mode
        if not judge.coded.intra and (judge.rd_modes or textbook_mode == INTER):
            _try_inter(judge, mb, motion, block_motion, qp)
        if textbook_mode == INTRA or (
            judge.rd_modes and deviation(judge.source, mb) < 2 * motion.sads[mb.row, mb.column]
        ):
            set_mode(mb, INTRA)
            _try(judge, mb, qp)
        if best.qp != running_qp:  # a change of quantiser takes bits, and may not pay for them
            judge.coded.macroblocks[mb.index] = best
            _try(judge, mb, running_qp)
        judge.coded.macroblocks[mb.index] = best
        if judge.rd_skip and not judge.coded.intra and skip_cost(judge, mb) <= judge.best_cost:
            set_mode(mb, SKIPPED)
            mb.qp = running_qp
        predict_macroblock(judge.coded, mb, judge.reference, judge.prediction)


@inline
def _try_inter(
    judge: Judge, mb: Macroblock, motion: MotionSearch, block_motion: MotionSearch, qp: int
) -> None:
    found = motion.half_pels[mb.row, mb.column]
    set_mode(mb, INTER, found[0], found[1])
    _try(judge, mb, qp)
    if judge.rd_vectors:
        _refine_vector(judge, mb, motion, qp)
    x, y = judge.best[0].vectors[0, 0], judge.best[0].vectors[0, 1]
    if judge.four_vectors and find_four_vectors(judge.coded, mb, block_motion, x, y):
        mb.mode = INTER_4V
        _try(judge, mb, judge.coded.qp_before(mb))  # the syntax lets it change no quantiser


@inline
def _refine_vector(judge: Judge, mb: Macroblock, motion: MotionSearch, qp: int) -> None:
    """The vector with the least SAD need not leave the residual that is cheapest to code."""
    best, step = judge.best[0], 1 if motion.half_pel else 2
    x, y = predict_vector(judge.coded, mb, 0)
    if (x, y) != (best.vectors[0, 0], best.vectors[0, 1]):
        _try_vector(judge, mb, motion, x, y, qp)
    came_from = (0, 0)
    for _ in range(_MOST_VECTOR_MOVES):
        x, y = best.vectors[0, 0], best.vectors[0, 1]
        for dx, dy in PLUS:
            if (step * dx, step * dy) != came_from:
                _try_vector(judge, mb, motion, x + step * dx, y + step * dy, qp)
        came_from = (x - best.vectors[0, 0], y - best.vectors[0, 1])
        if came_from == (0, 0):
            return


@inline
def _try_vector(
    judge: Judge, mb: Macroblock, motion: MotionSearch, x: int, y: int, qp: int
) -> None:
    if motion.allows(mb.row, mb.column, x, y):
        set_mode(mb, INTER, x, y)
        _try(judge, mb, qp)


@kernel
def _try(judge: Judge, mb: Macroblock, qp: int) -> None:
    """Code the macroblock with the mode and vectors that it has now."""
    mb.qp, coefficients = qp, judge.coefficients[mb.index]
    predict_macroblock(judge.coded, mb, judge.reference, judge.prediction)
    transform_macroblock(mb, judge.source, judge.prediction, coefficients, judge.narrow_dead_zone)
    cost = coded_cost(judge, mb, prune_macroblock(judge, mb))
    if cost < judge.best_cost:
        judge.best_cost, judge.best[0] = cost, mb
