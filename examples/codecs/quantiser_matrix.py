"""A quantiser matrix, as in JPEG: the eye misses errors in fine detail, so give it coarser steps.

minicodec rd sample:city --vary codec=textbook,examples/codecs/quantiser_matrix.py
"""

import numpy as np

from minicodec import textbook

# The step grows with the frequency, from 1 at DC to 2 in the far corner of the block.
WEIGHTS = 1 + np.add.outer(range(8), range(8)) / 14


class QuantiserMatrix(textbook.Codec):
    def quantise(self, coefficients: np.ndarray, qp: int, intra: bool, chroma: bool) -> np.ndarray:
        return textbook.quantise(coefficients / WEIGHTS, qp, intra, chroma)

    def dequantise(self, levels: np.ndarray, qp: int, intra: bool, chroma: bool) -> np.ndarray:
        return textbook.dequantise(levels, qp, intra, chroma) * WEIGHTS
