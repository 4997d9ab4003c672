"""The encoder's block diagram.

source ──┬──────────(-)──> DCT ──> quantiser ──┬──> run-length, Huffman ──> bits
         │           ^                         │
         v           │ prediction              v
      motion ──> motion compensation       reconstruct (the decoder's own code)
      search         ^                         │
         ^           │                         │
         └───── reference picture <────────────┘

`Encoder.encode` takes a picture through it in three sweeps: the search, the loop, and the bits.
The bits come last because the picture's header must state how far its vectors reach (f_code).
"""

import itertools

import numpy as np

from ..accel import entry_point
from ..frame import Frame, VideoFormat
from ..me.interface import Estimator
from ..me.motion import Effort, MotionSearch
from ..picture import Picture, extend_edges, in_raster_order
from ..prediction.compensation import predict_macroblock
from ..settings import EncoderSettings
from ..transform.residual import transform_macroblock
from .decisions.context import RDContext
from .decisions.four_vectors import BLOCK_RANGE
from .decisions.mode_decision import BestMode, decide_mode
from .decisions.modes import choose_f_code, choose_modes, choose_picture_header, qp_scale
from .decisions.pruning import prune_or_skip
from .decoder import decode_pictures
from .reconstruct import reconstruct_macroblock
from .syntax.writer import StreamWriter


@entry_point
def code_macroblocks(context: RDContext) -> None:
    """Take each macroblock round the loop, with the mode and the vector that it has."""
    coded, coefficients = context.coded, context.coefficients
    source, reference, picture = context.source, context.reference, context.picture
    for mb in in_raster_order(coded, (source, reference, picture)):
        predict_macroblock(coded, mb, reference, picture)
        transform_macroblock(mb, source, picture, coefficients, context.tools.narrow_dead_zone)
        prune_or_skip(context, mb)
        reconstruct_macroblock(mb, picture)


@entry_point
def code_macroblocks_by_trial(
    context: RDContext, block_motion: MotionSearch, cheapest: BestMode
) -> None:
    """Likewise, but predict, transform and prune in several ways, and keep the cheapest."""
    coded = context.coded
    source, reference, picture = context.source, context.reference, context.picture
    for mb in in_raster_order(coded, (source, reference, picture)):
        decide_mode(context, mb, block_motion, cheapest)
        predict_macroblock(coded, mb, reference, picture)
        reconstruct_macroblock(mb, picture)


@entry_point
def finish_picture(context: RDContext) -> None:
    """Do what had to wait for the last macroblock."""
    choose_f_code(context.coded)
    context.picture.fill_margin()


class Encoder:
    """Codes one group of pictures (GOP): an I picture, then P pictures."""

    def __init__(self, video: VideoFormat, estimator: Estimator, settings: EncoderSettings) -> None:
        self.settings, self.source = settings, Picture(video.width, video.height)
        search = settings.for_search(video.width, video.height)
        self.motion = self._block_motion = MotionSearch(estimator, search, self.source.y)
        self.context = RDContext(settings, self.motion, self.source)
        self.coded, self.writer = self.context.coded, StreamWriter(video)
        if self.context.tools.four_vectors:
            for_blocks = search.replace(block=8, search_range=BLOCK_RANGE)
            self._block_motion = MotionSearch(estimator, for_blocks, self.source.y)

    def encode(
        self, frame: Frame, number: int, qps: float | np.ndarray, hints: np.ndarray | None = None
    ) -> bytes:
        """Code the clip's frame `number` at one quantiser, or at one for each macroblock.

        `hints` are the vectors that a first pass ended with, to be tried beside the search's.
        """
        context, coded, source = self.context, self.coded, self.source
        source.fill(frame)
        place_in_gop = number % self.settings.gop
        context.ideal_qps[:] = qps = qps * qp_scale(self.settings, place_in_gop)
        choose_picture_header(coded, place_in_gop, qps)
        if not coded.intra:
            self.motion.run(source.y, context.reference.y, coded.qp, number)
        context.is_new_scene = choose_modes(coded, source, self.motion)
        if context.tools.decides_modes:
            self._code_by_trial(number, hints)
        else:
            code_macroblocks(context)
        finish_picture(context)
        self._close_the_loop()
        return self.writer.write(coded, number)

    def _code_by_trial(self, number: int, hints: np.ndarray | None) -> None:
        context, search = self.context, self._block_motion
        if hints is not None and context.tools.may_search:
            context.hints, context.has_hints = hints, True
        if context.tools.four_vectors:
            search.begin_picture(self.source.y, context.reference.y, self.coded.qp, number)
        search.calling_the_estimator(code_macroblocks_by_trial, context, search, BestMode())

    def _close_the_loop(self) -> None:
        """The picture, as a decoder will show it, becomes the next one's reference."""
        context, self.decoded = self.context, self.context.picture
        context.reference, context.picture = self.decoded, context.reference

    def efforts(self) -> tuple[Effort | None, ...]:
        """What the latest picture's searches took, if any: per macroblock, and per 8x8 block."""
        if self.coded.intra:
            return None, None
        has_four = self.context.tools.four_vectors
        return self.motion.effort(), self._block_motion.effort() if has_four else None


class OpenLoopEncoder(Encoder):
    """Predicts from the previous source frame, which no decoder has. It is here to show drift."""

    def __init__(self, video: VideoFormat, estimator: Estimator, settings: EncoderSettings) -> None:
        super().__init__(video, estimator, settings)
        self._at_the_decoder = decode_pictures(itertools.repeat(self.coded))

    def _close_the_loop(self) -> None:
        self.decoded, reference = next(self._at_the_decoder), self.context.reference
        reference.fill(self.source.visible)
        extend_edges(reference, reference.height, reference.width)
