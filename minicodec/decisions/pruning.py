"""Taking away what costs more in bits than it mends in error: levels, blocks, macroblocks.

The DCT is orthonormal, so the squared error of the coefficients is that of the samples, and no
inverse transform is needed to know it.
"""

from ..accel import inline, kernel, stage
from ..accel.arrays import Shorts
from ..accel.tile import TILE_8X8, TILE_16X16, load, load_block, nonzero_mask, sad, sum_of_squares
from ..accel.words import bit_length
from ..coded import INTRA, SKIPPED, Macroblock, block_bit, blocks_in, set_mode
from ..me.motion import MotionSearch
from ..picture import Picture, block_corner
from ..prediction.compensation import predict_macroblock
from ..transform.quantiser import dc_step, magnitude_of
from ..transform.scans import SCANS, ZIGZAG, zigzag
from .judge import Judge
from .trellis import trellis_quantise

_PATTERN_BITS = 1.5  # about what one more coded block adds to the header
_LAST_BITS = 2  # and what it takes to mark an event as its block's last
_SKIP_MARGIN = 16  # times qp: a zero vector whose SAD is worse by more hardly ever wins


@stage
def prune_picture(judge: Judge, motion: MotionSearch) -> None:
    for mb in judge.coded.macroblocks:
        gain = prune_macroblock(judge, mb) if mb.pattern else 0.0
        may_skip = judge.rd_skip and not judge.coded.intra and _may_be_still(judge, mb, motion)
        if may_skip and skip_cost(judge, mb) <= coded_cost(judge, mb, gain):
            set_mode(mb, SKIPPED)
            predict_macroblock(judge.coded, mb, judge.reference, judge.prediction)


@kernel
def prune_macroblock(judge: Judge, mb: Macroblock) -> float:
    """Improve the levels with the tools that are on. Return what they take off the cost."""
    gain = 0.0
    for block in blocks_in(mb.pattern):
        gain += _prune_block(judge, mb, block)
    if mb.mode == INTRA:
        return gain - judge.price(mb) * _choose_ac_prediction(judge, mb)
    if mb.pattern == 0:
        mb.qp = judge.coded.qp_before(mb)  # no levels, so no need to change it
    return gain


@inline
def coded_cost(judge: Judge, mb: Macroblock, gain: float) -> float:
    if mb.mode != INTRA:
        header_cost = judge.price(mb) * judge.header_bits(mb)
        return _error(judge.source, judge.prediction, mb) + header_cost - gain
    # The gain is nearly all of this, so both must come from the same rounded coefficients.
    error = 0
    for block in range(6):
        error += sum_of_squares(load_block(judge.coefficients[mb.index, block]))
    return error - gain


@inline
def skip_cost(judge: Judge, mb: Macroblock) -> float:
    return _error(judge.source, judge.reference, mb) + judge.price(mb)


@inline
def _may_be_still(judge: Judge, mb: Macroblock, motion: MotionSearch) -> bool:
    """A quick test that spares most macroblocks the exact one."""
    if mb.pattern == 0 and mb.vectors[0, 0] == mb.vectors[0, 1] == 0:
        return False  # it will be skipped as it is
    y, x = block_corner(mb.row, mb.column, 0)
    still = sad(load(judge.source.y, y, x, TILE_16X16), load(judge.reference.y, y, x, TILE_16X16))
    return still < motion.sads[mb.row, mb.column] + _SKIP_MARGIN * mb.qp


@kernel
def _error(a: Picture, b: Picture, mb: Macroblock) -> int:
    y, x = block_corner(mb.row, mb.column, 0)
    error = sum_of_squares(load(a.y, y, x, TILE_16X16) - load(b.y, y, x, TILE_16X16))
    y, x = block_corner(mb.row, mb.column, 4)
    error += sum_of_squares(load(a.u, y, x, TILE_8X8) - load(b.u, y, x, TILE_8X8))
    error += sum_of_squares(load(a.v, y, x, TILE_8X8) - load(b.v, y, x, TILE_8X8))
    return error


@inline
def _prune_block(judge: Judge, mb: Macroblock, block: int) -> float:
    """Return what sending the block takes off the cost. An intra block's bits are left out."""
    coefficients, levels = judge.coefficients[mb.index, block], mb.levels[block]
    if judge.trellis:
        trellis_quantise(judge, mb, coefficients, levels)
    mended, bits = _weigh_levels(judge, mb, coefficients, levels)
    if mb.mode == INTRA:
        return float(mended + _mends(coefficients[0], levels[0] * dc_step(mb.qp, block)))
    price = judge.price(mb)
    if bits == 0 or (judge.drop_blocks and mended <= price * (bits + _PATTERN_BITS)):
        mb.pattern &= ~block_bit(block)
        return 0.0
    return mended - price * bits


@inline
def _weigh_levels(
    judge: Judge, mb: Macroblock, coefficients: Shorts, levels: Shorts
) -> tuple[int, int]:
    """The error that a block's events mend, and their bits.

    With `trim_levels`, each +-1 that does not pay goes on the way. We walk backwards, since
    those at the end, after long runs, are the dearest.
    """
    intra, qp, price = 1 if mb.mode == INTRA else 0, mb.qp, judge.price(mb)
    event_bits, trims = judge.event_bits[intra], judge.trim_levels and not judge.trellis
    nonzero = nonzero_mask(zigzag(load_block(levels))) | intra  # an intra DC ends the first run
    mended, bits, last = 0, 0, 1
    position = bit_length(nonzero) - 1
    next_position, next_bits = 64, event_bits[0, 0]  # the nearest event kept; its bits by run
    while position >= intra:
        before = bit_length(nonzero & ((1 << position) - 1)) - 1
        index = SCANS[ZIGZAG, position]
        level = abs(int(levels[index]))
        mends = _mends(abs(int(coefficients[index])), magnitude_of(level, qp))
        takes = event_bits[last, min(level, 63), position - before - 1]
        # Without it, the next event has a longer run; or the one before has to be marked last.
        longer = next_bits[next_position - before - 1] - next_bits[next_position - position - 1]
        instead = _LAST_BITS if last else longer
        if mends < price * (takes - instead) and level == 1 and trims:
            levels[index] = 0
            bits += 0 if last else instead
        else:
            next_position, next_bits = position, event_bits[last, min(level, 63)]
            mended, bits, last = mended + mends, bits + takes, 0
        position = before
    return mended, bits


@inline
def _mends(coefficient: int, decoded: int) -> int:
    """How much less squared error a coefficient has for being sent."""
    return int(coefficient) ** 2 - (int(coefficient) - int(decoded)) ** 2


@kernel
def _choose_ac_prediction(judge: Judge, mb: Macroblock) -> int:
    """Count the macroblock's bits both ways, and return the fewer."""
    mb.ac_prediction = 0
    plain_bits = judge.macroblock_bits(mb)
    if judge.ac_prediction:
        mb.ac_prediction = 1
        predicted_bits = judge.macroblock_bits(mb)
        if predicted_bits < plain_bits:
            return predicted_bits
        mb.ac_prediction = 0
    return plain_bits
