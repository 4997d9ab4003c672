"""Comparing two videos frame by frame: PSNR and SSIM."""

import itertools
from statistics import fmean
from typing import Any

import numpy as np
from scipy.ndimage import gaussian_filter

from .. import quality
from ..errors import MinicodecError
from ..reading import ClipLike, read_video
from ..video.clip import quick_length
from .clips import Progress, no_progress

_SSIM_RADIUS = 5


def psnr(
    a: ClipLike, b: ClipLike, *, progress: Progress = no_progress, **reading: Any
) -> dict[str, Any]:
    """Compare two clips of one size and length. `reading` is passed to `read_video`.

    Returns `frames`; `psnr_y`, `psnr_u`, `psnr_v` and `ssim` (luma), which are means over frames;
    the PSNRs of the pooled error, as `pooled_psnr_y`...; and `per_frame`, a list of rows.
    """
    first, second = read_video(a, **reading), read_video(b, **reading)
    sizes = [f"{video.format.width}x{video.format.height}" for video in (first, second)]
    if sizes[0] != sizes[1]:
        raise MinicodecError(f"{first.name} is {sizes[0]} but {second.name} is {sizes[1]}")
    lengths, mses, ssims = [0, 0], [], []
    for p, q in itertools.zip_longest(first, second):
        lengths = [lengths[0] + (p is not None), lengths[1] + (q is not None)]
        if p is not None and q is not None:
            mses.append(
                [float(np.mean((x.astype(np.int32) - y) ** 2)) for x, y in zip(p, q, strict=True)]
            )
            ssims.append(ssim(p.y, q.y))
            progress("frames compared", len(mses), quick_length(first))
    if lengths[0] != lengths[1] or not mses:
        raise MinicodecError(
            f"{first.name} has {lengths[0]} frames and {second.name} has {lengths[1]}"
            + (f"; --frames {len(mses)} compares those that both have" if mses else "")
        )
    per_frame = [
        {
            "frame": number,
            **{f"psnr_{p}": quality.psnr(e) for p, e in zip("yuv", mse, strict=True)},
            "ssim": s,
        }
        for number, (mse, s) in enumerate(zip(mses, ssims, strict=True))
    ]
    summary = quality.psnr_summary(mses, first.format)
    return {"frames": len(mses), **summary, "ssim": fmean(ssims), "per_frame": per_frame}


def ssim(a: np.ndarray, b: np.ndarray) -> float:
    """Structural similarity (Wang et al. 2004): an 11x11 Gaussian window of sigma 1.5."""
    x, y = a.astype(np.float64), b.astype(np.float64)
    mean_x, mean_y, squares, product = (
        gaussian_filter(plane, 1.5, radius=_SSIM_RADIUS) for plane in (x, y, x * x + y * y, x * y)
    )
    c1, c2 = (0.01 * 255) ** 2, (0.03 * 255) ** 2
    mean_squares = mean_x**2 + mean_y**2
    luminance = (2 * mean_x * mean_y + c1) / (mean_squares + c1)
    structure = (2 * (product - mean_x * mean_y) + c2) / (squares - mean_squares + c2)
    edge = min(_SSIM_RADIUS, (min(a.shape) - 1) // 2)  # where the window hangs over
    return float((luminance * structure)[edge : a.shape[0] - edge, edge : a.shape[1] - edge].mean())
