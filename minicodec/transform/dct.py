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
from ..accel.tile import Order, Tile, any_at_least, any_in_row, load_block, narrow, reorder, where

_frequency, _position = np.indices((8, 8))
C = np.cos((2 * _position + 1) * _frequency * np.pi / 16) / 2
C[0] /= np.sqrt(2)

# Each direction multiplies by C twice, once along the rows and once down the columns, and must
# shift out both scales. The first shift leaves a few bits, so that little is lost in between.
_FORWARD_SCALE_BITS, _INVERSE_SCALE_BITS, _ROW_SHIFT = 15, 15.5, 11
_FORWARD_COLUMN_SHIFT = 2 * _FORWARD_SCALE_BITS - _ROW_SHIFT
_INVERSE_COLUMN_SHIFT = round(2 * _INVERSE_SCALE_BITS) - _ROW_SHIFT

_FORWARD = np.round(C * 2**_FORWARD_SCALE_BITS).astype(np.int16)
_FORWARD_T = _FORWARD.T.copy()

# The standard allows the inverse small errors, but decoders that err differently drift apart.
# Ours rounds exactly as libavcodec's "simple" IDCT does. That has 16383 where 16384 is due, both
# in the matrix and in the half that it adds before the last shift.
_NEARLY_16384 = 16383
_INVERSE = np.round(C * 2**_INVERSE_SCALE_BITS).astype(np.int16)
_INVERSE[[0, 4]] = _NEARLY_16384 * np.sign(C[[0, 4]])
_INVERSE_T = _INVERSE.T.copy()
_NEARLY_HALF = _NEARLY_16384 * 2 ** (_INVERSE_COLUMN_SHIFT - 1) // 16384

_AC_COLUMNS = (_position > 0).astype(np.int16)
_FIRST_OF_ITS_ROW = Order(tuple(8 * (index // 8) for index in range(64)))


@inline
def forward_dct(block: Tile) -> Tile:
    """Samples or differences (-255..255) to coefficients. The first, DC, is 8 times the mean."""
    rows = _shift_and_round(block @ load_block(_FORWARD_T), _ROW_SHIFT)
    return _shift_and_round(load_block(_FORWARD) @ rows, _FORWARD_COLUMN_SHIFT)


@inline
def inverse_dct(coefficients: Tile) -> Tile:
    """Coefficients to samples or differences."""
    rows = _shift_and_round(coefficients @ load_block(_INVERSE), _ROW_SHIFT)
    rows = _with_libavcodecs_short_cut(rows, coefficients)
    return narrow((load_block(_INVERSE_T) @ rows + _NEARLY_HALF) >> _INVERSE_COLUMN_SHIFT)


@inline
def _shift_and_round(products: Tile, shift: int) -> Tile:
    return narrow((products + (1 << (shift - 1))) >> shift)


@inline
def _with_libavcodecs_short_cut(rows: Tile, coefficients: Tile) -> Tile:
    """libavcodec fills a row that has only its first coefficient with 8 times that coefficient.

    Below 1024 the product gives the same, so most blocks are spared the test.
    """
    if not any_at_least(abs(coefficients), 1024):
        return rows
    has_ac = any_in_row(coefficients * load_block(_AC_COLUMNS))
    return where(has_ac, rows, 8 * reorder(coefficients, _FIRST_OF_ITS_ROW))
