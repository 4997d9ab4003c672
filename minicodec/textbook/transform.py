"""From a block of samples to a few small whole numbers, and nearly back.

Neighbouring samples are alike, so the discrete cosine transform (DCT) gathers a block's energy in
a few coefficients. The quantiser rounds those to levels. It is the one step that loses anything.
"""

import warnings

import numpy as np
import scipy.fft
from numpy.typing import ArrayLike

from ..errors import MinicodecError, require_integer

# The standard lets an inverse DCT err a little, but decoders that err differently drift apart.
# So ours has libavcodec's whole numbers: the cosines times 2**15.5, and 16383 in place of 16384.
COSINES = np.rint(2**15.5 * scipy.fft.dct(np.eye(8), axis=0, norm="ortho"))
COSINES[abs(COSINES) == 16384] *= 16383 / 16384


def as_blocks(values: ArrayLike) -> np.ndarray:
    if np.shape(values)[-2:] != (8, 8):
        raise MinicodecError(f"blocks have the shape (..., 8, 8), not {np.shape(values)}")
    return np.asarray(values, float)


def dct(blocks: ArrayLike) -> np.ndarray:
    """Write each block as a weighted sum of 64 cosine patterns, and return the weights.

    The first coefficient, DC, is 8 times the block's mean. The other 63 are called AC.

    >>> dct(np.full((8, 8), 10))[0, :3].round().tolist()
    [80.0, 0.0, 0.0]
    """
    return scipy.fft.dctn(as_blocks(blocks), axes=(-2, -1), norm="ortho")


def idct(coefficients: ArrayLike) -> np.ndarray:
    """The inverse DCT: along the rows, then down the columns, rounding as decoders do.

    >>> idct(dct(np.full((8, 8), 10)))[0].tolist()
    [10, 10, 10, 10, 10, 10, 10, 10]
    """
    coefficients = as_blocks(coefficients)
    rows = (coefficients @ COSINES + 2**10) // 2**11
    has_ac = coefficients[..., 1:].any(axis=-1, keepdims=True)
    rows = np.where(has_ac, rows, 8 * coefficients[..., :1])  # libavcodec's short cut
    return ((COSINES.T @ rows + 32 * 16383) // 2**20).astype(int)


def dc_step(qp: int, chroma: bool) -> int:
    """Errors in an intra block's DC show most, so the standard gives it a finer step."""
    if chroma:
        return max(8, (qp + 13) // 2, qp - 6)
    return max(8, min(2 * qp, qp + 8), 2 * qp - 16)


def quantise(
    coefficients: ArrayLike, qp: int, intra: bool = False, chroma: bool = False
) -> np.ndarray:
    """Divide by 2 qp and round towards zero. The quantiser qp runs from 1 (fine) to 31.

    Zeros take almost no bits, so inter blocks widen zero's interval, the dead zone, to 2.5 qp.

    >>> quantise(np.tile([9, 10, 17, 18, -18, 0, 0, 0], (8, 1)), qp=4)[0, :5].tolist()
    [0, 1, 1, 2, -2]
    """
    require_integer("qp", qp, 1, 31)
    magnitudes = abs(as_blocks(coefficients))
    if (magnitudes > 2047).any():
        warnings.warn("coefficients clip at 2047: is the transform orthonormal?", stacklevel=2)
    levels = (magnitudes if intra else magnitudes - qp // 2) // (2 * qp)
    levels = np.clip(levels, 0, (2047 // qp - 1) // 2)
    if intra:
        step = dc_step(qp, chroma)
        levels[..., 0, 0] = np.minimum((magnitudes[..., 0, 0] + step / 2) // step, 2047 // step)
    return (np.sign(as_blocks(coefficients)) * levels).astype(int)


def dequantise(levels: ArrayLike, qp: int, intra: bool = False, chroma: bool = False) -> np.ndarray:
    """Each level stands for the middle of its interval, less one if that would be even.

    >>> dequantise(np.tile([0, 1, 2, -2, 0, 0, 0, 0], (8, 1)), qp=4)[0, :4].tolist()
    [0, 11, 19, -19]
    """
    require_integer("qp", qp, 1, 31)
    levels = as_blocks(levels)
    coefficients = np.sign(levels) * (qp * (2 * abs(levels) + 1) - (qp % 2 == 0))
    if intra:
        coefficients[..., 0, 0] = levels[..., 0, 0] * dc_step(qp, chroma)
    return np.clip(coefficients, -2048, 2047).astype(int)
