"""How near a picture is to its source."""

import math
from collections.abc import Sequence
from statistics import fmean

from .accel import kernel, stage
from .accel.arrays import Plane
from .accel.tile import TILE_8X16, load, sample, sum_of_squares
from .picture import MARGIN, Picture
from .video.frames import VideoFormat

PERFECT_PSNR = 100.0  # dB, in place of infinity


def psnr(mse: float) -> float:
    """The peak signal-to-noise ratio in dB, from the mean squared error of 8-bit samples."""
    return 10 * math.log10(255**2 / mse) if mse > 0 else PERFECT_PSNR


def psnr_summary(mses: Sequence[Sequence[float]], video: VideoFormat) -> dict[str, float]:
    """From each frame's MSE of Y, U and V: the mean of their PSNRs, and the PSNR of their mean.

    Papers give the first and ffmpeg the second, which a few bad frames pull further down.
    """
    by_plane = dict(zip("yuv", zip(*mses, strict=True), strict=True))
    pooled = {plane: fmean(values) for plane, values in by_plane.items()}
    overall = fmean(pooled.values(), [height * width for height, width in video.plane_shapes])
    return {
        **{f"psnr_{plane}": fmean(map(psnr, values)) for plane, values in by_plane.items()},
        **{f"pooled_psnr_{plane}": psnr(mse) for plane, mse in pooled.items()},
        "pooled_psnr": psnr(overall),
    }


@stage
def mean_squared_errors(a: Picture, b: Picture) -> tuple[float, float, float]:
    """Of the visible Y, U and V."""
    height, width = (a.height + 1) // 2, (a.width + 1) // 2
    luma = mean_squared_error(a.y, b.y, a.height, a.width)
    return (
        luma,
        mean_squared_error(a.u, b.u, height, width),
        mean_squared_error(a.v, b.v, height, width),
    )


@kernel
def mean_squared_error(a: Plane, b: Plane, height: int, width: int) -> float:
    """Over the first `height` x `width` samples inside the margin."""
    error, tiled_height, tiled_width = 0, height - height % 8, width - width % 16
    for y in range(MARGIN, MARGIN + tiled_height, 8):
        for x in range(MARGIN, MARGIN + tiled_width, 16):
            error += sum_of_squares(load(a, y, x, TILE_8X16) - load(b, y, x, TILE_8X16))
    for y in range(height):
        for x in range(tiled_width if y < tiled_height else 0, width):
            error += (sample(a, MARGIN + y, MARGIN, x) - sample(b, MARGIN + y, MARGIN, x)) ** 2
    return error / (height * width)
