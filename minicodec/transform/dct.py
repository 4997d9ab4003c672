"""The 8x8 discrete cosine transform (DCT).

It writes a block as a sum of 64 cosine patterns. Neighbouring samples are alike, so a few slow
patterns hold nearly all the energy, and the rest quantise to zero. With the cosines as the rows
of an orthonormal matrix C:

    coefficients = C @ block @ C.T            block = C.T @ coefficients @ C

Both are done in integers, with C scaled up and the result shifted back down, so that every
machine gets the very same numbers.
"""

import numpy as np

from ..accel import inline
from ..accel.tile import Tile, any_at_least, any_in_row, load_block, narrow, reordering, where

_frequency, _position = np.indices((8, 8))
C = np.cos((2 * _position + 1) * _frequency * np.pi / 16) / 2
C[0] /= np.sqrt(2)

_FORWARD = np.round(C * 2**15).astype(np.int16)
_FORWARD_T = _FORWARD.T.copy()

# The standard allows the inverse small errors, but decoders that err differently drift apart.
# Ours rounds exactly as libavcodec's "simple" IDCT does, which has 16383 where 16384 is due.
_INVERSE = np.round(C * 2**15.5).astype(np.int16)
_INVERSE[[0, 4]] = 16383 * np.sign(C[[0, 4]])
_INVERSE_T = _INVERSE.T.copy()

_AC_COLUMNS = (_position > 0).astype(np.int16)
_first_column = reordering(8 * _frequency.ravel())


@inline
def forward_dct(block: Tile) -> Tile:
    """Samples or differences (-255..255) to coefficients. The first, DC, is 8 times the mean."""
    rows = narrow((block @ load_block(_FORWARD_T) + (1 << 10)) >> 11)
    return narrow((load_block(_FORWARD) @ rows + (1 << 18)) >> 19)


@inline
def inverse_dct(coefficients: Tile) -> Tile:
    rows = narrow((coefficients @ load_block(_INVERSE) + (1 << 10)) >> 11)
    # libavcodec takes a short cut through flat rows, which rounds large values differently.
    if any_at_least(abs(coefficients), 1024):
        has_ac = any_in_row(coefficients * load_block(_AC_COLUMNS))
        rows = where(has_ac, rows, 8 * _first_column(coefficients))
    return narrow((load_block(_INVERSE_T) @ rows + 32 * 16383) >> 20)
