"""What the tools share: the pictures, the switches, and the price of a bit."""

import functools
from typing import Annotated

import numpy as np

from ..accel import Struct, stage
from ..accel.arrays import Floats, Shorts3D, Shorts4D, aligned_zeros
from ..coded import MACROBLOCK, CodedPicture, Macroblock, Macroblocks
from ..entropy.bits import BitWriter
from ..entropy.events import write_event
from ..entropy.tables import CodeTables, standard_tables
from ..picture import Picture
from ..settings import TOOLS, EncoderSettings
from ..syntax.macroblock import write_header, write_macroblock

_LAMBDA_PER_QP_SQUARED = 0.85  # the quantiser's own trade of error for bits (Sullivan, Wiegand)
_NEW_SCENE_DISCOUNT = 0.3  # errors there live on in later pictures, so mending them is worth more

_STEP_FIELDS = [("cost", float), ("position", np.int64), ("level", np.int64), ("before", np.int64)]
_STEP = np.dtype((np.record, np.dtype(_STEP_FIELDS)))


class Judge(Struct):
    coded: CodedPicture
    source: Picture
    reference: Picture
    prediction: Picture
    coefficients: Shorts3D  # [macroblock, block]: the DCT of each residual
    qps: Floats  # by macroblock
    lambda_scale: float
    tables: CodeTables
    counter: BitWriter
    event_bits: Shorts4D  # [intra, last, level, run]; levels past 63 take as many as 63 does
    best: Macroblocks  # room for the best version of one macroblock so far
    best_cost: float
    steps: Annotated[np.ndarray, _STEP, 1]  # room for the trellis: a start, 64 levels and an end

    try_predictor: bool
    ac_prediction: bool
    narrow_dead_zone: bool
    trim_levels: bool
    drop_blocks: bool
    rd_skip: bool
    trellis: bool
    rd_modes: bool
    four_vectors: bool
    rd_vectors: bool
    adaptive_qp: bool

    def __init__(self, settings: EncoderSettings, coded: CodedPicture, tables: CodeTables) -> None:
        for tool in TOOLS:
            setattr(self, tool, settings.uses(tool))
        self.coded, self.tables, self.counter = coded, tables, BitWriter()
        self.coefficients = aligned_zeros((len(coded.macroblocks), 6, 64), np.int16)
        self.qps = np.zeros(len(coded.macroblocks))
        self.best, self.steps = aligned_zeros((1,), MACROBLOCK), np.zeros(66, _STEP)
        if any(map(settings.uses, TOOLS)):
            self.event_bits = _standard_event_bits()

    def aim_at(self, qps: float | np.ndarray, is_new_scene: bool) -> None:
        """Take the quantiser that would be ideal for the picture, or for each macroblock."""
        self.qps[:] = qps
        discount = _NEW_SCENE_DISCOUNT if is_new_scene and not self.adaptive_qp else 1
        self.lambda_scale = _LAMBDA_PER_QP_SQUARED * discount

    def price(self, mb: Macroblock) -> float:
        """Lambda: the squared error that one bit is worth."""
        return self.lambda_scale * self.qps[mb.index] ** 2

    def wanted_qp(self, mb: Macroblock) -> int:
        return min(max(round(self.qps[mb.index]), 1), 31)

    def header_bits(self, mb: Macroblock) -> int:
        """Of an inter macroblock."""
        self.counter.position = 0
        write_header(self.counter, self.tables, self.coded, mb, mb.pattern)
        return self.counter.position

    def macroblock_bits(self, mb: Macroblock) -> int:
        self.counter.position = 0
        write_macroblock(self.counter, self.tables, self.coded, mb)
        return self.counter.position


@functools.cache
def _standard_event_bits() -> Shorts4D:
    event_bits = np.zeros((2, 2, 64, 65), np.int16)
    _count_event_bits(BitWriter(), standard_tables(), event_bits)
    return event_bits


@stage
def _count_event_bits(counter: BitWriter, tables: CodeTables, event_bits: Shorts4D) -> None:
    for intra in range(2):
        for last in range(2):
            for run in range(64):
                for level in range(1, 64):
                    counter.position = 0
                    write_event(counter, tables.intra if intra else tables.inter, last, run, level)
                    event_bits[intra, last, level, run] = counter.position
