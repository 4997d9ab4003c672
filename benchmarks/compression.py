"""BD-rates against ffmpeg's defaults. ffmpeg decodes every stream, and PSNR is worked out here."""

import functools
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

import minicodec

from . import peers

QPS = (3, 5, 9, 16)

Encoder = str | dict[str, Any]  # a key of peers.ENCODERS, or options for minicodec.encode


def curve(clip: Path, encoder: Encoder) -> dict[str, list[float]]:
    """By quantiser: bytes, the mean of the frames' luma PSNR, and the PSNR of all planes pooled."""
    video = minicodec.read_video(clip)
    source = np.array([np.frombuffer(frame.tobytes(), np.uint8) for frame in video], np.int32)
    points: dict[str, list[float]] = {"bytes": [], "luma": [], "pooled": [], "points": []}
    for qp in QPS:
        if isinstance(encoder, str):
            stream = peers.encode(clip, encoder, qp)
        else:
            result = minicodec.encode(video, qp=qp, gop=300, **encoder)
            stream = result.data
            points["points"].append(result.points)
        decoded = peers.decode(stream, "h264" if "264" in str(encoder) else "m4v")
        errors = (decoded.reshape(source.shape) - source) ** 2
        luma_mses = errors[:, : video.format.width * video.format.height].mean(axis=1)
        points["bytes"].append(len(stream))
        points["luma"].append(float(_psnr(luma_mses).mean()))
        points["pooled"].append(float(_psnr(errors.mean())))
    return points


def _psnr(mse: Any) -> Any:
    return 10 * np.log10(255**2 / mse)


@functools.cache
def _anchor(clip: Path) -> dict[str, list[float]]:
    return curve(clip, "ffmpeg")


def between(anchor: dict[str, list[float]], other: dict[str, list[float]], kind: str) -> float:
    """The BD-rate of two curves, by their "luma" or "pooled" PSNR."""
    return minicodec.bd_rate(anchor["bytes"], anchor[kind], other["bytes"], other[kind])


def bd_rates(clips: list[Path], encoder: Encoder) -> dict[str, Any]:
    """In per cent: luma's for each clip and as their `mean`, and likewise for pooled PSNR."""
    curves = [(_anchor(clip), curve(clip, encoder)) for clip in clips]
    luma, pooled = ([between(*pair, kind) for pair in curves] for kind in ("luma", "pooled"))
    points = [n for _, each in curves for n in each["points"]]
    return {
        **{clip.stem: value for clip, value in zip(clips, luma, strict=True)},
        "mean": fmean(luma),
        "pooled": fmean(pooled),
        "worst_pooled": max(pooled),
        "points": fmean(points) if points else None,
    }
