"""The encoder's way from samples to levels: subtract the prediction, transform, quantise."""

from ..accel import kernel, stage
from ..accel.arrays import Shorts2D, Shorts3D
from ..accel.tile import TILE_8X8, any_at_least, load, sad, store_block
from ..coded import INTRA, CodedPicture, Macroblock, block_bit
from ..picture import Picture, block_corner
from .dct import forward_dct
from .quantiser import quantise

KK = 10


@stage
def transform_picture(
    coded: CodedPicture,
    source: Picture,
    prediction: Picture,
    coefficients: Shorts3D,
    narrow_zone: bool,
) -> None:
    """Fill in every macroblock's levels and pattern, and keep the coefficients they came from."""
    for mb in coded.macroblocks:
        transform_macroblock(mb, source, prediction, coefficients[mb.index], narrow_zone)


@kernel
def transform_macroblock(
    mb: Macroblock, source: Picture, prediction: Picture, kept: Shorts2D, narrow_zone: bool
) -> None:
    intra, qp, pattern = mb.mode == INTRA, mb.qp, 0
    dead_zone = 2 * qp + qp // 2
    for block in range(6):
        y, x = block_corner(mb.row, mb.column, block)
        samples = load(source.plane_of[block], y, x, TILE_8X8)
        predicted = load(prediction.plane_of[block], y, x, TILE_8X8)
        # A coefficient is seldom more than a tenth of the SAD, which saves many blocks their DCT.
        if not intra and sad(samples, predicted) < KK * dead_zone:
            continue
        coefficients = forward_dct(samples - predicted)
        if intra or any_at_least(abs(coefficients), dead_zone):
            store_block(kept[block], coefficients)
            store_block(mb.levels[block], quantise(coefficients, qp, intra, block, narrow_zone))
            pattern |= block_bit(block)
    mb.pattern = pattern
