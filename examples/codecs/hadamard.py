"""The Walsh-Hadamard transform: square waves in place of cosines, which need only additions.

minicodec rd sample:city --vary codec=textbook,examples/codecs/hadamard.py
"""

import numpy as np
import scipy.linalg

from minicodec import textbook

# The zigzag expects slow patterns first, so sort the waves by how often they change sign.
WAVES = sorted(scipy.linalg.hadamard(8), key=lambda wave: np.count_nonzero(np.diff(wave)))
H = np.array(WAVES) / np.sqrt(8)  # orthonormal, like the DCT, so that a qp means the same


class Hadamard(textbook.Codec):
    def dct(self, blocks: np.ndarray) -> np.ndarray:
        return H @ blocks @ H.T

    def idct(self, coefficients: np.ndarray) -> np.ndarray:
        return H.T @ coefficients @ H
