"""Trellis quantisation: choose a block's levels together rather than one by one.

A level's bits depend on the run of zeros before it, so zeroing one level changes the price of
the next. That makes it a shortest-path problem. Going along the scan, we keep for each position
the cheapest way to code everything up to it, given that it holds a level.
"""

from typing import Any

from ..accel import inline, kernel
from ..accel.arrays import Shorts
from ..accel.tile import TILE_8X8, filled, load_block, nonzero_mask, store_block, where
from ..accel.words import lowest_set_bit
from ..coded import INTRA, Macroblock
from ..transform.quantiser import magnitude_of, max_level
from ..transform.scans import SCANS, ZIGZAG, zigzag
from .judge import Judge


@kernel
def trellis_quantise(judge: Judge, mb: Macroblock, coefficients: Shorts, levels: Shorts) -> None:
    """Replace `levels`, but for an intra DC. Costs are relative to sending nothing."""
    intra, qp, price = 1 if mb.mode == INTRA else 0, mb.qp, judge.price(mb)
    event_bits, steps = judge.event_bits[intra], judge.steps
    # Only a coefficient nearer to level 1 than to 0 can be worth a level.
    magnitudes = abs(load_block(coefficients))
    worthy = nonzero_mask(zigzag(where(magnitudes >= magnitude_of(1, qp) // 2 + 1, magnitudes, 0)))
    worthy &= ~intra

    # Step 0 is the block's start. Steps from `oldest` on may still precede a later level.
    steps[0].position, steps[0].cost = intra - 1, 0.0
    count, oldest = 1, 0
    ending = steps[64 + 1]
    ending.position, ending.cost = -1, 0.0
    while worthy:
        position = lowest_set_bit(worthy)
        worthy &= worthy - 1
        magnitude = abs(int(coefficients[SCANS[ZIGZAG, position]]))
        nearest = min(max(magnitude // (2 * qp), 1), max_level(qp))
        step = steps[count]
        step.cost = 1e30
        for level in range(max(nearest - 1, 1), nearest + 1):
            error = (magnitude - magnitude_of(level, qp)) ** 2 - magnitude**2
            listed = min(level, 63)
            for before in range(oldest, count):
                run, so_far = position - steps[before].position - 1, steps[before].cost + error
                more_bits, last_bits = event_bits[0, listed, run], event_bits[1, listed, run]
                _keep_if_cheaper(step, so_far + price * more_bits, position, level, before)
                _keep_if_cheaper(ending, so_far + price * last_bits, position, level, before)
        while steps[oldest].cost > step.cost + price and oldest < count:
            oldest += 1  # dearer already, and its runs will be longer
        count += 1

    dc = levels[0] if intra else 0
    store_block(levels, filled(TILE_8X8, 0))
    levels[0], step = dc, ending
    while step.position >= intra:
        index = SCANS[ZIGZAG, step.position]
        levels[index] = step.level if coefficients[index] > 0 else -step.level
        step = steps[step.before]


@inline
def _keep_if_cheaper(step: Any, cost: float, position: int, level: int, before: int) -> None:
    if cost < step.cost:
        step.cost, step.position, step.level, step.before = cost, position, level, before
