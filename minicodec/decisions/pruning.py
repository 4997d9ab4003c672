"""Taking away what costs more in bits than it mends in error: levels, blocks, macroblocks.

The DCT is orthonormal, so the squared error of the coefficients is that of the samples, and no
inverse transform is needed to know it.
"""

from ..accel import inline, kernel, stage
from ..accel.arrays import Shorts
from ..accel.tile import TILE_8X8, TILE_16X16, load, load_block, nonzero_mask, sum_of_squares
from ..accel.words import bit_length
from ..coded import INTRA, SKIPPED, Macroblock, block_bit, set_mode
from ..entropy.events import write_levels
from ..picture import Picture, block_corner
from ..prediction.compensation import predict_macroblock
from ..transform.quantiser import dequantise, magnitude_of
from ..transform.scans import SCANS, ZIGZAG, zigzag
from .judge import Judge
from .trellis import trellis_quantise

_PATTERN_BITS = 1.5  # about what one more coded block adds to the header


@stage
def prune_picture(judge: Judge) -> None:
    for mb in judge.coded.macroblocks:
        if mb.mode != INTRA and mb.pattern == 0 and mb.vectors[0, 0] == mb.vectors[0, 1] == 0:
            continue  # it will be skipped as it is
        cost = prune_macroblock(judge, mb)
        if judge.rd_skip and not judge.coded.intra and skip_cost(judge, mb) <= cost:
            set_mode(mb, SKIPPED)
            predict_macroblock(judge.coded, mb, judge.reference, judge.prediction)


@kernel
def prune_macroblock(judge: Judge, mb: Macroblock) -> float:
    """Improve a quantised macroblock with the tools that are on, and return its cost."""
    price, cost = judge.lambdas[mb.index], float(_error(judge.source, judge.prediction, mb))
    for block in range(6):
        if mb.pattern & block_bit(block):
            cost -= _prune_block(judge, mb, block, judge.coefficients[mb.index, block])
    if mb.mode == INTRA:
        return cost + price * _choose_ac_prediction(judge, mb)
    if mb.pattern == 0:
        mb.qp = judge.coded.qp_before(mb)  # no levels, so no need to change it
    return cost + price * judge.header_bits(mb)


@inline
def skip_cost(judge: Judge, mb: Macroblock) -> float:
    return _error(judge.source, judge.reference, mb) + judge.lambdas[mb.index]


@kernel
def _error(a: Picture, b: Picture, mb: Macroblock) -> int:
    y, x = block_corner(mb.row, mb.column, 0)
    error = sum_of_squares(load(a.y, y, x, TILE_16X16) - load(b.y, y, x, TILE_16X16))
    y, x = block_corner(mb.row, mb.column, 4)
    error += sum_of_squares(load(a.u, y, x, TILE_8X8) - load(b.u, y, x, TILE_8X8))
    error += sum_of_squares(load(a.v, y, x, TILE_8X8) - load(b.v, y, x, TILE_8X8))
    return error


@inline
def _prune_block(judge: Judge, mb: Macroblock, block: int, coefficients: Shorts) -> float:
    """Return what sending the block takes off the cost. An intra block's bits are left out."""
    levels, intra, price = mb.levels[block], mb.mode == INTRA, judge.lambdas[mb.index]
    if judge.trellis:
        trellis_quantise(judge, mb, coefficients, levels)
    elif judge.trim_levels:
        _trim(judge, mb, coefficients, levels)
    decoded = dequantise(load_block(levels), mb.qp, intra, block)
    mended = sum_of_squares(load_block(coefficients))
    mended -= sum_of_squares(load_block(coefficients) - decoded)
    if intra:
        return float(mended)
    judge.counter.position = 0
    write_levels(judge.counter, judge.tables.inter, levels, ZIGZAG, 0)
    bits = judge.counter.position
    if bits == 0 or (judge.drop_blocks and mended <= price * (bits + _PATTERN_BITS)):
        mb.pattern &= ~block_bit(block)
        return 0.0
    return mended - price * bits


@inline
def _trim(judge: Judge, mb: Macroblock, coefficients: Shorts, levels: Shorts) -> None:
    """A +-1 after a long run at the end of a block is the dearest level for what it mends."""
    intra = 1 if mb.mode == INTRA else 0
    event_bits, one = judge.event_bits[intra], magnitude_of(1, mb.qp)
    nonzero = nonzero_mask(zigzag(load_block(levels))) | intra  # an intra DC ends the first run
    last = bit_length(nonzero) - 1
    before = _previous(nonzero, last)
    while before >= intra and abs(levels[SCANS[ZIGZAG, last]]) == 1:
        earlier = _previous(nonzero, before)
        run, level = before - earlier - 1, min(abs(levels[SCANS[ZIGZAG, before]]), 63)
        saved = event_bits[1, last - before - 1, 1] + event_bits[0, run, level]
        saved -= event_bits[1, run, level]
        magnitude = abs(int(coefficients[SCANS[ZIGZAG, last]]))
        if magnitude**2 - (magnitude - one) ** 2 > judge.lambdas[mb.index] * saved:
            return
        levels[SCANS[ZIGZAG, last]] = 0
        last, before = before, earlier


@inline
def _previous(nonzero: int, position: int) -> int:
    """The position of the nearest level before this one, or -1."""
    return bit_length(nonzero & ((1 << position) - 1)) - 1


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
