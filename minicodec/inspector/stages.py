"""A picture's numbers at each stage of the codec, worked out by the codec's own functions."""

import numpy as np

from ..accel import stage
from ..accel.arrays import Shorts3D, Shorts4D
from ..accel.tile import load_block, store_block
from ..coded_picture import INTRA, CodedPicture, blocks_in
from ..entropy.events import unpack_event
from ..picture import MARGIN, Picture
from ..prediction.compensation import block_vector
from ..prediction.intra import intra_scan, predicts_from_above
from ..prediction.vectors import predict_vector
from ..syntax import fields
from ..syntax.blocks import subtract_intra_prediction
from ..transform.dct import forward_dct
from ..transform.quantiser import dequantise
from ..transform.scans import ZIGZAG, in_scan_order

Arrays = dict[str, np.ndarray]


def samples(picture: Picture) -> np.ndarray:
    """Y, U and V one after another, in whole macroblocks."""
    planes = picture.y, picture.u, picture.v
    return np.concatenate([plane[MARGIN:-MARGIN, MARGIN:-MARGIN].ravel() for plane in planes])


def coded_numbers(coded: CodedPicture) -> Arrays:
    count = len(coded.macroblocks)
    blocks, motion = np.zeros((3, count, 6, 64), np.int16), np.zeros((count, 6, 5), np.int16)
    _follow_macroblocks(coded, blocks, motion)
    return {
        **{name: coded.macroblocks[name] for name in ("mode", "qp", "cbp")},
        **dict(zip(("levels", "scanned", "dequantised"), blocks, strict=True)),
        "vectors": motion[:, :, :2],
        "predictors": motion[:, :, 2:4],
        "scans": motion[:, :, 4],
    }


def code_words(log: np.ndarray) -> Arrays:
    """The reader's log by column, with the events unpacked."""
    field, offset, length, value = log.T
    last, run, level = unpack_event(value * (field == fields.TCOEF))
    value = np.where(field == fields.TCOEF, level, value)
    return dict(field=field, offset=offset, length=length, value=value, last=last, run=run)


def source_coefficients(coded: CodedPicture, source: Picture, prediction: Picture) -> np.ndarray:
    """The DCT of the true residual, which only the encoder ever saw."""
    coefficients = np.zeros((len(coded.macroblocks), 6, 64), np.int16)
    _transform_all(coded, source, prediction, coefficients)
    return coefficients


@stage
def _follow_macroblocks(coded: CodedPicture, blocks: Shorts4D, motion: Shorts3D) -> None:
    for mb in coded.macroblocks:
        intra, facts = mb.mode == INTRA, motion[mb.index]
        if intra:
            subtract_intra_prediction(coded, mb)
        for block in range(5):  # the fifth is the chroma vector
            facts[block, 0], facts[block, 1] = block_vector(mb, block)
        for block in range(4):
            facts[block, 2], facts[block, 3] = predict_vector(coded, mb, block)
        for block in blocks_in(mb.cbp):
            levels = load_block(mb.levels[block])
            sent = load_block(coded.scratch[block]) if intra else levels
            scan = intra_scan(mb, predicts_from_above(coded, mb, block)) if intra else ZIGZAG
            store_block(blocks[0, mb.index, block], levels)
            store_block(blocks[1, mb.index, block], in_scan_order(sent, scan))
            store_block(blocks[2, mb.index, block], dequantise(levels, mb.qp, intra, block))
            facts[block, 4] = scan


@stage
def _transform_all(
    coded: CodedPicture, source: Picture, prediction: Picture, coefficients: Shorts3D
) -> None:
    for mb in coded.macroblocks:
        for block in range(6):
            residual = source.block(mb, block) - prediction.block(mb, block)
            store_block(coefficients[mb.index, block], forward_dct(residual))
