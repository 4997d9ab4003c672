"""A macroblock in the stream:

not coded?   P pictures only. If 1, the macroblock is skipped and nothing else follows.
MCBPC        its type, and which chroma blocks have levels
AC flag      intra only
CBPY         which luma blocks have levels
qp change    if the type says so
vectors      none, one or four
blocks
"""

import numpy as np

from ..accel import inline, kernel
from ..coded import INTER, INTER_4V, INTRA, SKIPPED, CodedPicture, Macroblock, set_mode
from ..entropy.bits import BitReader, BitWriter
from ..entropy.tables import CodeTables
from . import blocks, fields
from .vectors import read_vector, write_vector

# MCBPC's types. One more than the inter or intra type means that the quantiser changes too.
_INTER_TYPE, _INTER_4V_TYPE, _INTRA_TYPE, _STUFFING_TYPE = 0, 2, 3, 5
_QP_CHANGES = np.array([-1, -2, 1, 2])


@kernel
def write_macroblock(
    bits: BitWriter, tables: CodeTables, coded: CodedPicture, mb: Macroblock
) -> None:
    if mb.mode == INTRA:
        write_header(bits, tables, coded, mb, blocks.subtract_intra_prediction(coded, mb))
        blocks.write_intra_blocks(bits, tables, coded, mb)
    else:
        write_header(bits, tables, coded, mb, mb.pattern)
        blocks.write_inter_blocks(bits, tables, mb)
    bits.mark(fields.EVENT)


@kernel
def write_header(
    bits: BitWriter, tables: CodeTables, coded: CodedPicture, mb: Macroblock, pattern: int
) -> None:
    """Everything before the blocks."""
    intra, qp_change = mb.mode == INTRA, mb.qp - coded.qp_before(mb)
    if not coded.intra:
        # An inter macroblock that adds nothing to a zero vector is as good as skipped.
        still = mb.mode <= INTER and mb.vectors[0, 0] == 0 and mb.vectors[0, 1] == 0
        skipped = still and pattern == 0 and qp_change == 0
        bits.write(1 if skipped else 0, 1)
        bits.mark(fields.NOT_CODED)
        if skipped:
            return
    kind = _INTRA_TYPE if intra else _INTER_4V_TYPE if mb.mode == INTER_4V else _INTER_TYPE
    kind += 1 if qp_change else 0
    bits.write_symbol(tables.mcbpc_i if coded.intra else tables.mcbpc_p, 4 * kind + (pattern & 3))
    if intra:
        bits.write(mb.ac_prediction, 1)
    bits.write_symbol(tables.cbpy_intra if intra else tables.cbpy_inter, pattern >> 2)
    if qp_change:
        bits.write(qp_change + 1 if qp_change > 0 else -qp_change - 1, 2)
    bits.mark(fields.TYPE)
    for block in range(0 if intra else 4 if mb.mode == INTER_4V else 1):
        write_vector(bits, tables.vector, coded, mb, block)


@inline
def read_macroblock(
    bits: BitReader, tables: CodeTables, coded: CodedPicture, mb: Macroblock, qp: int
) -> bool:
    """Read one macroblock, given the quantiser in force. False if it was only stuffing."""
    mb.qp = qp
    if not coded.intra:
        skipped = bits.read(1)
        bits.mark(fields.NOT_CODED, skipped)
        if skipped:
            set_mode(mb, SKIPPED)
            return True
    mcbpc = bits.read_symbol(tables.mcbpc_i if coded.intra else tables.mcbpc_p)
    bits.mark(fields.TYPE, mcbpc)
    kind = mcbpc >> 2
    if kind == _STUFFING_TYPE:
        return False
    intra = kind >= _INTRA_TYPE
    if intra:
        set_mode(mb, INTRA)
        mb.ac_prediction = bits.read(1)
        bits.mark(fields.AC_FLAG, mb.ac_prediction)
    luma_pattern = bits.read_symbol(tables.cbpy_intra if intra else tables.cbpy_inter)
    bits.mark(fields.LUMA_PATTERN, luma_pattern)
    pattern = luma_pattern << 2 | mcbpc & 3
    if kind == _INTER_TYPE + 1 or kind == _INTRA_TYPE + 1:
        mb.qp = min(max(qp + _QP_CHANGES[bits.read(2)], 1), 31)
        bits.mark(fields.QP_CHANGE, mb.qp - qp)
    if intra:
        blocks.read_intra_blocks(bits, tables, coded, mb, pattern, qp < coded.dc_code_limit)
        return True
    x, y = read_vector(bits, tables.vector, coded, mb, 0)
    set_mode(mb, INTER_4V if kind == _INTER_4V_TYPE else INTER, x, y)
    for block in range(1, 4 if kind == _INTER_4V_TYPE else 1):
        mb.vectors[block, 0], mb.vectors[block, 1] = read_vector(
            bits, tables.vector, coded, mb, block
        )
    mb.pattern = pattern
    blocks.read_inter_blocks(bits, tables, mb)
    return True
