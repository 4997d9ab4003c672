"""Encoding a whole clip, and the passes round it that a bitrate or its own tables need."""

import io
import logging
import os
import tempfile
from typing import Any, BinaryIO

from ..accel.loading import clock
from ..compiled.decisions.rate_control import RateControl, qp_for
from ..me.given import report_clipping
from ..me.interface import Estimator
from ..plugins.codecs import find_codec
from ..plugins.estimators import EstimatorLike, find_estimator, with_parameters
from ..settings import COMPILED, EncoderSettings
from ..transform.quantiser import nearest_qp
from ..video.clip import Video, spooled
from .compiled_coder import compile_encoder
from .gops import Pass, Watcher, encode_clip
from .reading import ClipLike, read_video
from .results import BITRATE_TOLERANCE, EncodeResult

_MOST_TRIAL_PASSES = 3

log = logging.getLogger(__name__)


def encode(
    video: ClipLike, *, me: EstimatorLike = "epzs", white: float | None = None, **options: Any
) -> EncodeResult:
    """Encode a clip (anything that `read_video` takes, with its `white`) to an MPEG-4 stream.

    `me` is an estimator, its name, or a file that defines one. The options are the `encode`
    command's flags, which `settings.py` lists. Any other keyword is a parameter of the estimator.

    >>> result = encode("sample:city", me="mosa", qp=8)
    >>> len(result.data) == result.bytes, result.pictures[0].type
    (True, 'I')
    """
    settings = EncoderSettings(**EncoderSettings.take_from(options))
    (estimator,), output = with_parameters([find_estimator(me)], options), io.BytesIO()
    result = write_stream(read_video(video, white=white), estimator, settings, output)
    if result.damage:
        raise result.damage
    result.data = output.getvalue()
    return result


def write_stream(
    video: Video,
    estimator: Estimator,
    settings: EncoderSettings,
    output: BinaryIO,
    watch: Watcher | None = None,
) -> EncodeResult:
    """Damage in the clip ends the stream there, and is left in the result for the caller."""
    settings = settings.with_range(
        video.format.width, video.format.height, [estimator.search_range]
    )
    settings = settings.replace(codec=find_codec(settings.codec) or COMPILED)
    if settings.codec == COMPILED:
        compile_encoder(video.format, estimator, settings)
    started, rate = clock(), None
    if settings.bitrate:
        video = spooled(video)
        rate = _plan_bitrate(video, estimator, settings)
    result = _write_pass(Pass(video, estimator, settings, watch, rate), output)
    result.seconds = clock() - started
    if settings.bitrate:
        _check_bitrate(result, settings.bitrate, video.name)
    report_clipping(estimator.name, result.extras.get("clipped_vectors", 0))
    return result


def _write_pass(job: Pass, output: BinaryIO) -> EncodeResult:
    """Tables of the clip's own are made from a finished stream with the standard's."""
    if job.settings.entropy == "standard":
        return encode_clip(job, output)
    from ..compiled.transcoder import transcode

    with tempfile.TemporaryFile() as standard:
        result = encode_clip(job, standard)
        totals, splits = transcode(standard, output)
    result.extras |= totals
    result.pictures = [p._replace(**s) for p, s in zip(result.pictures, splits, strict=True)]
    return result


def _plan_bitrate(video: Video, estimator: Estimator, settings: EncoderSettings) -> RateControl:
    budget, qp = float(settings.bitrate * len(video) / video.format.fps), settings.qp
    for done in range(_MOST_TRIAL_PASSES):
        log.info("trial passes for the bitrate", extra={"progress": (done, _MOST_TRIAL_PASSES)})
        settings = settings.replace(qp=qp)
        with open(os.devnull, "wb") as nowhere:
            trial = _write_pass(Pass(video, estimator, settings), nowhere)
        costs = [picture.bits for picture in trial.pictures]
        qp = nearest_qp(qp_for(sum(costs), settings.qp, budget))
        if abs(qp - settings.qp) <= settings.qp / 5:  # near enough for the model to hold
            break
    # The control sees bits under the standard's tables, which may be replaced afterwards.
    growth = trial.extras.get("standard_bits", sum(costs)) / sum(costs)
    return RateControl([round(cost * growth) for cost in costs], settings.qp, budget * growth)


def _check_bitrate(result: EncodeResult, bitrate: int, name: str) -> None:
    reached = abs(1000 * result.kbps / bitrate - 1) <= BITRATE_TOLERANCE
    result.extras["bitrate_reached"] = reached
    if not reached:
        log.warning(
            "%g kbit/s cannot be reached on %s with quantisers 1 to 31 and %d frames: "
            "it takes %.1f",
            *(bitrate / 1000, name, len(result.pictures), result.kbps),
        )
