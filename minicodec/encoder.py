"""The encoder's block diagram.

source ──┬──────────(-)──> DCT ──> quantiser ──┬──> run-length, Huffman ──> bits
         │           ^                         │
         v           │ prediction              v
      motion ──> motion compensation       reconstruct (the decoder's own code)
      search         ^                         │
         ^           │                         │
         └───── reference picture <────────────┘
"""

import numpy as np

from .coded import CodedPicture
from .decisions.modes import choose_f_code, choose_modes, choose_qp
from .decisions.tools import Tools
from .entropy.bits import BitWriter
from .entropy.tables import standard_tables
from .me.interface import Estimator
from .me.motion import MotionSearch
from .picture import Picture, extend_edges
from .prediction.compensation import predict_picture
from .reconstruct import reconstruct
from .settings import EncoderSettings
from .syntax.picture import MAX_BYTES_PER_MACROBLOCK, write_picture
from .syntax.sequence_header import Layer, write_sequence_headers
from .syntax.units import PICTURE, start_code
from .transform.residual import transform_picture
from .video.frames import Frame, VideoFormat


class Encoder:
    """Codes one group of pictures (GOP): an I picture, then P pictures."""

    def __init__(self, video: VideoFormat, estimator: Estimator, settings: EncoderSettings) -> None:
        size = video.width, video.height
        self.settings, self.layer = settings, Layer.describing(video)
        self.sequence_headers = write_sequence_headers(self.layer, video.full_range)
        self.source, self.decoded, self.spare = Picture(*size), Picture(*size), Picture(*size)
        self.previous_source = Picture(*size) if settings.open_loop else self.source
        self.coded, self.tables = CodedPicture(*size), standard_tables()
        self.bits = BitWriter(MAX_BYTES_PER_MACROBLOCK * (len(self.coded.macroblocks) + 1))
        self.motion = MotionSearch(estimator, settings.for_search(*size), self.source.y)
        self.tools = Tools(settings, self.coded, self.tables, self.motion, self.source)

    def encode(self, frame: Frame, number: int, qps: float | np.ndarray) -> bytes:
        """Code the clip's frame `number` at one quantiser, or at one for each macroblock."""
        coded, source, judge = self.coded, self.source, self.tools.judge
        coded.intra = number % self.settings.gop == 0
        coded.qp = choose_qp(qps)
        coded.rounding = number % self.settings.gop % 2  # in turn up and down, so no bias builds up
        source.fill(frame)
        # Predict from what the decoder will have. An open loop uses the source instead, and drifts.
        reference = self.previous_source if self.settings.open_loop else self.decoded
        prediction = self.spare

        if not coded.intra:
            self.motion.run(source.y, reference.y, coded.qp)
        is_new_scene = choose_modes(coded, source, self.motion)
        predict_picture(coded, reference, prediction)
        transform_picture(coded, source, prediction, judge.coefficients, judge.narrow_dead_zone)
        self.tools.improve(reference, prediction, qps, is_new_scene)
        choose_f_code(coded)
        body = write_picture(self.bits, self.tables, self.layer, coded, number)

        if self.settings.open_loop:  # to learn what a decoder will really show
            predict_picture(coded, self.decoded, prediction)
            self.previous_source.fill(frame)
            extend_edges(self.previous_source, source.height, source.width)
        reconstruct(coded, prediction)
        self.decoded, self.spare = prediction, self.decoded
        return (self.sequence_headers if coded.intra else b"") + start_code(PICTURE) + body
