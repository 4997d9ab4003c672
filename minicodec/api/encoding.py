"""Encoding a whole clip: cutting it into GOPs, and what goes on round the encoder itself."""

import collections
import dataclasses
import io
import itertools
import logging
import os
import tempfile
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, BinaryIO

import numpy as np

from ..accel.loading import clock
from ..decisions.look_ahead import plan_gop
from ..decisions.rate_control import RateControl, qp_for
from ..encoder import Encoder, OpenLoopEncoder
from ..errors import MinicodecError
from ..frame import Frame
from ..me.interface import Estimator
from ..me.registry import EstimatorLike, find_estimator
from ..metrics.psnr import picture_mses
from ..settings import EncoderSettings
from ..syntax.fields import split_bits
from ..video.clip import Video, quick_length, spooled
from .reading import ClipLike, read_video
from .results import EncodeResult, PictureStats

_BITRATE_TOLERANCE = 0.03
_MOST_FIRST_PASSES = 3

log = logging.getLogger(__name__)

Coded = tuple[bytes, PictureStats]


def encode(video: ClipLike, *, me: EstimatorLike = "epzs", **options: Any) -> EncodeResult:
    """Encode a clip (anything that `read_video` takes) to an MPEG-4 stream.

    `me` is an estimator, its name, or a file that defines one. The options are the `encode`
    command's: qp, gop, search_range, cost, epsilon, half_pel, umc, preset, bitrate, entropy,
    open_loop, threads, and a switch for each tool, such as trellis=True.

    >>> result = encode("sample:city", me="mosa", qp=8)
    >>> len(result.data) == result.bytes, result.pictures[0].type
    (True, 'I')
    """
    settings, output = EncoderSettings.from_options(**options), io.BytesIO()
    job = Encoding(read_video(video), find_estimator(me), settings)
    result = job.write_to(output)
    if job.damage:
        raise job.damage
    return dataclasses.replace(result, data=output.getvalue())


class Encoding:
    """One clip, one estimator and one set of options.

    Damage in the input ends the clip there, and is left in `damage` for the caller to raise.
    """

    def __init__(self, video: Video, estimator: Estimator, settings: EncoderSettings) -> None:
        self.video, self.estimator, self.settings = video, estimator, settings
        self.damage: MinicodecError | None = None
        self.on_picture: Callable[[], None] = lambda: None
        self.on_reconstruction: Callable[[Frame], None] | None = None
        # Is given each picture's number and its search's vectors, [row, column, (dx, dy)] in
        # samples. With threads, the pictures come out of order.
        self.on_vectors: Callable[[int, np.ndarray], None] | None = None
        self._rate: RateControl | None = None
        self._cancelled = threading.Event()

    def write_to(self, output: BinaryIO) -> EncodeResult:
        started = clock()
        if self.settings.bitrate:
            self._rate = self._plan_bitrate(self.settings.bitrate)
        result = self.write_pass(output)
        result.seconds = clock() - started
        if self.settings.bitrate:
            self._check_bitrate(result, self.settings.bitrate)
        return result

    def write_pass(self, output: BinaryIO) -> EncodeResult:
        """Go through the clip once, with no regard to the clock."""
        if self.settings.entropy == "standard":
            return self._write_standard(output)
        from .transcoder import transcode

        with tempfile.TemporaryFile() as standard:
            result = self._write_standard(standard)
            report, splits = transcode(standard, output)
        result.pictures = [p._replace(**s) for p, s in zip(result.pictures, splits, strict=True)]
        result.extras.update(report)
        return result

    def _write_standard(self, output: BinaryIO) -> EncodeResult:
        alone = self._rate or self.on_reconstruction or quick_length(self.video) is None
        pictures = []
        for data, stats in (
            self._in_turn() if alone or self.settings.threads == 1 else self._in_threads()
        ):
            output.write(data)
            pictures.append(stats)
            self.on_picture()
        if not pictures:
            raise self.damage or MinicodecError(f"{self.video.name} has no frames to encode")
        return EncodeResult(self.video.format, pictures, 0.0)

    def _in_turn(self) -> Iterator[Coded]:
        numbered = enumerate(self._until_damage(self.video))
        for gop, frames in itertools.groupby(numbered, lambda each: each[0] // self.settings.gop):
            yield from self._encode_gop((frame for _, frame in frames), gop * self.settings.gop)

    def _in_threads(self) -> Iterator[Coded]:
        """GOPs share nothing, so the bytes are the same however many threads take them."""
        gop, threads = self.settings.gop, self.settings.threads
        running: collections.deque[Future[list[Coded]]] = collections.deque()
        with ThreadPoolExecutor(threads) as pool:
            try:
                for first in range(0, len(self.video) + 1, gop):  # on to any damage after the end
                    frames = self._until_damage(self.video[first : first + gop])
                    running.append(pool.submit(list, self._encode_gop(frames, first)))
                    if len(running) > 2 * threads:
                        yield from running.popleft().result()
                while running:
                    yield from running.popleft().result()
            except BaseException:
                self._cancelled.set()
                raise

    def _until_damage(self, frames: Iterable[Frame]) -> Iterator[Frame]:
        try:
            yield from itertools.takewhile(lambda _: not self._cancelled.is_set(), frames)
        except MinicodecError as error:
            self.damage = self.damage or error

    def _encode_gop(self, frames: Iterable[Frame], first: int) -> Iterator[Coded]:
        format, settings = self.video.format, self.settings
        kind, encoder = OpenLoopEncoder if settings.open_loop else Encoder, None
        plans = plan_gop(frames, settings, self._rate.next_qp() if self._rate else settings.qp)
        for number, (frame, target, scale) in enumerate(plans, first):
            encoder = encoder or kind(format, self.estimator, settings)
            qp = self._rate.next_qp() if self._rate else settings.qp
            data = encoder.encode(target, number, qp * scale)
            if self._rate:
                self._rate.record(8 * len(data))
            if self.on_reconstruction:
                self.on_reconstruction(encoder.decoded.to_frame())
            if self.on_vectors:
                self.on_vectors(number, encoder.motion.half_pels / 2)
            if target is not frame:  # quality is always measured against the original
                encoder.source.fill(frame)
            yield data, _measure(encoder, number, 8 * len(data))

    def _plan_bitrate(self, bitrate: int) -> RateControl:
        self.video = spooled(self.video)
        budget, qp = float(bitrate * len(self.video) / self.video.format.fps), self.settings.qp
        for _ in range(_MOST_FIRST_PASSES):
            settings = dataclasses.replace(self.settings, qp=qp, bitrate=None)
            with open(os.devnull, "wb") as nowhere:
                trial = Encoding(self.video, self.estimator, settings).write_pass(nowhere)
            costs = [picture.bits for picture in trial.pictures]
            qp = qp_for(sum(costs), settings.qp, budget)
            if abs(qp - settings.qp) <= settings.qp / 5:  # near enough for the model to hold
                break
        # The control sees bits under the standard's tables, which may be replaced afterwards.
        growth = trial.extras.get("standard_bits", sum(costs)) / sum(costs)
        return RateControl([round(cost * growth) for cost in costs], settings.qp, budget * growth)

    def _check_bitrate(self, result: EncodeResult, bitrate: int) -> None:
        reached = abs(1000 * result.kbps / bitrate - 1) <= _BITRATE_TOLERANCE
        result.extras["bitrate_reached"] = reached
        if not reached:
            log.warning(
                "%g kbit/s cannot be reached on %s with quantisers 1 to 31 and %d frames: "
                "it takes %.1f",
                *(bitrate / 1000, self.video.name, len(result.pictures), result.kbps),
            )


def _measure(encoder: Encoder, number: int, bits: int) -> PictureStats:
    coded, motion = encoder.coded, encoder.motion
    split = split_bits(encoder.writer.bits.bits_by_field.tolist(), bits).values()
    errors = picture_mses(encoder.source, encoder.decoded)
    figures: Any = number, "I" if coded.intra else "P", coded.qp, *split, *errors
    if coded.intra:
        return PictureStats(*figures)
    effort = motion.effort()._asdict()
    if blocks := encoder.optimiser.four_vector_effort():
        effort["four_vector_points"] = 4 * blocks.points
        effort["total_points"] += 4 * blocks.total_points
        if blocks.total_operations is not None:
            effort["total_operations"] += 4 * blocks.total_operations
    return PictureStats(*figures, **effort)
