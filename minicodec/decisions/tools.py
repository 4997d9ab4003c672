"""Runs the tools that are switched on, between the quantiser and the entropy coder."""

import dataclasses

import numpy as np

from ..coded import CodedPicture
from ..entropy.tables import CodeTables
from ..me.motion import MotionSearch
from ..picture import Picture
from ..settings import EncoderSettings
from .four_vectors import BLOCK_RANGE
from .judge import Judge
from .pruning import prune_picture
from .trials import decide_by_trial

_BY_TRIAL = ("rd_modes", "four_vectors", "rd_vectors", "adaptive_qp")
_PRUNING = ("ac_prediction", "trim_levels", "drop_blocks", "rd_skip", "trellis")


class Tools:
    def __init__(
        self,
        settings: EncoderSettings,
        coded: CodedPicture,
        tables: CodeTables,
        motion: MotionSearch,
        source: Picture,
    ) -> None:
        self.judge = Judge(settings, coded, tables)
        self.judge.source = source
        self.judge.four_vectors &= motion.settings.search_range > 0
        self._by_trial = any(map(settings.uses, _BY_TRIAL))
        self._prunes = any(map(settings.uses, _PRUNING))
        self._motion = self._block_motion = motion
        if self.judge.four_vectors:
            for_blocks = dataclasses.replace(motion.settings, block=8, search_range=BLOCK_RANGE)
            self._block_motion = MotionSearch(motion.estimator, for_blocks, source.y)

    def improve(
        self, reference: Picture, prediction: Picture, qps: float | np.ndarray, is_new_scene: bool
    ) -> None:
        """Change the coded picture's modes, vectors and levels wherever that lowers its cost."""
        judge = self.judge
        if self._by_trial or self._prunes:
            judge.reference, judge.prediction = reference, prediction
            judge.aim_at(qps, is_new_scene)
        if self._by_trial:
            if judge.four_vectors:
                self._block_motion.begin_picture(judge.source.y, reference.y, judge.coded.qp)
            with self._motion.estimator.taking_the_blame():
                decide_by_trial(judge, self._motion, self._block_motion)
        elif self._prunes:
            prune_picture(judge, self._motion)

    def four_vector_points(self) -> int:
        return self._block_motion.points() if self.judge.four_vectors else 0
