"""A deblocking filter after H.263's. It is in the loop, so later pictures predict from its result.

Blocks are quantised apart, which leaves steps between them. A step that is small beside the
quantiser's is probably such an error, and is smoothed. A large one is a real edge, and is kept.

minicodec rd sample:city --vary codec=textbook,examples/codecs/deblocking.py
"""

import numpy as np

from minicodec import textbook
from minicodec.textbook import Frame, Symbols


class Deblocking(textbook.Codec):
    def loop_filter(self, picture: Frame, symbols: Symbols) -> Frame:
        # A skipped macroblock is a copy of samples that have been filtered already.
        strengths = np.where(symbols.modes == textbook.SKIPPED, 0, symbols.qp / 2)
        planes = []
        for plane, size in zip(picture, (16, 8, 8), strict=True):
            strength = strengths.repeat(size, axis=0).repeat(size, axis=1)
            planes.append(smooth(smooth(plane, strength).T, strength.T).T)
        return Frame(*planes)


def smooth(plane: np.ndarray, strength: np.ndarray) -> np.ndarray:
    """Filter across each horizontal edge between blocks: rows a and b lie above, c and d below."""
    edges = np.arange(8, len(plane), 8)
    a, b, c, d = (plane[edges + offset] for offset in (-2, -1, 0, 1))
    step = (a - 4 * b + 4 * c - d) / 8
    # The correction follows the step up to the strength, and falls back to zero at twice that.
    limit = np.maximum(2 * np.maximum(strength[edges - 1], strength[edges]) - abs(step), 0)
    correction = np.clip(step, -limit, limit)
    smoothed = plane.astype(float)
    smoothed[edges - 1] += correction
    smoothed[edges] -= correction
    return smoothed
