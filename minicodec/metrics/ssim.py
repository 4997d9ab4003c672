"""Structural similarity (SSIM), which follows the eye more closely than PSNR does."""

import numpy as np
from scipy.ndimage import gaussian_filter

_SSIM_RADIUS = 5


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
