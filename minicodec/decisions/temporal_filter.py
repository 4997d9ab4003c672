"""Code each picture not as it is, but as later pictures will need it.

A decoded picture is also the next one's prediction. Where the next residual quantises to zero, it
is all that the next picture gets. So the best thing to code is not the source S[t], but a target
T[t] that leans towards the later frames. With M the motion compensation from frame t to t + 1:

    lacking = T[t + 1] - M(S[t])     less whatever is large enough to be coded in that picture
    T[t] = S[t] + 0.8 * lacking      moved back to where it was predicted from

This is the update step of motion-compensated temporal filtering (MCTF).
"""

import numpy as np

from ..accel import inline, stage
from ..accel.arrays import Ints3D, Shorts3D
from ..accel.tile import TILE_8X8, Tile, load, minimum, store, with_sign
from ..coded_picture import CodedPicture
from ..picture import Picture, block_corner, extend_edges
from ..prediction.compensation import block_vector
from ..prediction.interpolation import clamp_to_margin, interpolate
from ..transform.dct import forward_dct, inverse_dct

_STRENGTH = 0.8
_SURELY_CODED = 8  # times qp: a coefficient of this size needs no help from the picture before
_LARGEST_LIMIT = 160  # keeps the products below within 16 bits
_QUARTERS = 4  # what is lacking is small, so we count it in quarters of a level of grey


def target_for(source: Picture, later_target: Picture, half_pels: Ints3D, qp: int) -> Picture:
    """T[t], from S[t], T[t + 1] and the vectors of frame t + 1."""
    motion = CodedPicture(source.width, source.height)
    motion.macroblocks["vectors"] = half_pels.reshape(-1, 1, 2)
    sums, counts = np.zeros((2, 3, *source.y.shape), np.int16)
    limit = min(_SURELY_CODED * qp, _LARGEST_LIMIT)
    _move_back(motion, source, later_target, limit, sums, counts)
    target = Picture(source.width, source.height)
    planes = zip((source.y, source.u, source.v), (target.y, target.u, target.v), strict=True)
    for i, (samples, aimed) in enumerate(planes):
        used = np.s_[i, : samples.shape[0], : samples.shape[1]]
        # A sample is counted four times for each one that it predicts. Of several, take the mean.
        lacking = sums[used] / np.float32(_QUARTERS) / np.maximum(counts[used], 4)
        aimed[:] = np.rint(samples + _STRENGTH * lacking).clip(0, 255)
    extend_edges(target, source.height, source.width)
    return target


@stage
def _move_back(
    motion: CodedPicture,
    source: Picture,
    later: Picture,
    limit: int,
    sums: Shorts3D,
    counts: Shorts3D,
) -> None:
    """Add what each block of `later` lacks onto the samples of `source` that predict it."""
    for mb in motion.macroblocks:
        for block in range(6):
            plane, i = source.plane_of(block), max(block - 3, 0)
            y, x = block_corner(mb.row, mb.column, block)
            dx, dy = block_vector(mb, block)
            prediction = interpolate(plane, 2 * y + dy, 2 * x + dx, 0, TILE_8X8)
            lacking = _too_small_to_be_coded(later.block(mb, block) - prediction, limit)
            y = clamp_to_margin(y + (dy >> 1), 8, plane.shape[0])
            x = clamp_to_margin(x + (dx >> 1), 8, plane.shape[1])
            for top in (y, y + (dy & 1)):  # the four samples of which the prediction is the mean
                for left in (x, x + (dx & 1)):
                    store(sums[i], top, left, load(sums[i], top, left, TILE_8X8) + lacking)
                    store(counts[i], top, left, load(counts[i], top, left, TILE_8X8) + 1)


@inline
def _too_small_to_be_coded(residual: Tile, limit: int) -> Tile:
    """Keep all of a tiny coefficient, and less and less of it as its size nears the limit."""
    coefficients = forward_dct(residual)
    sizes = minimum(abs(coefficients), limit)
    kept = (_QUARTERS * sizes * (limit - sizes) + limit // 2) // limit
    kept = (kept * (limit - sizes) + limit // 2) // limit
    return inverse_dct(with_sign(kept, coefficients))
