"""H.264's half-sample filter. Six taps keep the detail that a mean of two samples blurs.

minicodec rd sample:city --vary codec=textbook,examples/codecs/six_tap.py
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from minicodec import textbook

AT_HALF = np.array([1, -5, 20, 20, -5, 1]) / 32
AT_WHOLE = np.array([0, 0, 1, 0, 0, 0])


class SixTap(textbook.Codec):
    def interpolate(
        self,
        plane: np.ndarray,
        y: np.ndarray,
        x: np.ndarray,
        size: int,
        rounding: int,
        chroma: bool,
    ) -> np.ndarray:
        if chroma:  # H.264 too takes plain means here
            return textbook.interpolate(plane, y, x, size, rounding)
        # The taps reach two samples back and three on, so fetch blocks that much larger.
        blocks = textbook.interpolate(plane, np.floor(y) - 2, np.floor(x) - 2, size + 5)
        return filtered(filtered(blocks, x, axis=-1), y, axis=-2)


def filtered(blocks: np.ndarray, positions: np.ndarray, axis: int) -> np.ndarray:
    """Along one axis, replace each sample by a weighted sum of the six round it."""
    taps = np.where(positions[..., None] % 1, AT_HALF, AT_WHOLE)
    return np.einsum("...yxt,...t->...yx", sliding_window_view(blocks, 6, axis), taps)
