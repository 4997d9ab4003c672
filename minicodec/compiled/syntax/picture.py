"""A picture in the stream: its header, then its macroblocks in raster order, then stuffing.

Stuffing is a 0 and as many 1s as reach the next byte boundary. Other encoders may cut a picture
into video packets. Each begins with a marker that nothing else can imitate and predicts nothing
from the packets before it, so a decoder that meets damage can resume at the next.
"""

from ...accel import Struct, entry_point, inline, kernel
from ...accel.words import bit_length
from ...coded_picture import CodedPicture
from ...entropy.bits import BitReader, BitWriter
from ...entropy.tables import CodeTables
from ...errors import StreamError
from . import fields
from .macroblock import read_macroblock, write_macroblock
from .picture_header import write_picture_header


class Cursor(Struct):
    """How far the reading of a picture has come, and what it must know about packets."""

    index: int  # of the next macroblock
    packet: int  # the index at which the current packet began
    packet_position: int  # and the bit
    qp: int
    has_packets: bool
    tick_bits: int


@entry_point
def write_picture(
    bits: BitWriter,
    tables: CodeTables,
    coded: CodedPicture,
    seconds: int,
    ticks: int,
    tick_bits: int,
) -> None:
    bits.restart()
    write_picture_header(bits, coded, seconds, ticks, tick_bits)
    bits.mark(fields.HEADER)
    for mb in coded.macroblocks:
        coded.prefetch_after(mb)
        write_macroblock(bits, tables, coded, mb)
    length, stuffing = _stuffing_at(bits.position)
    bits.write(stuffing, length)


@entry_point
def read_macroblocks(
    bits: BitReader, tables: CodeTables, coded: CodedPicture, cursor: Cursor
) -> None:
    """Read from the cursor to the picture's end. After an error the cursor is where it arose."""
    if cursor.index == 0:
        cursor.packet, cursor.packet_position, cursor.qp = 0, bits.position, coded.qp
    while cursor.index < len(coded.macroblocks):
        if cursor.has_packets and _at_packet(bits, coded):
            if _read_packet_header(bits, coded, cursor) != cursor.index or cursor.qp == 0:
                raise StreamError("a video packet's header is wrong")
            cursor.packet, cursor.packet_position = cursor.index, bits.position
            bits.mark(fields.HEADER, cursor.index)
        mb = coded.macroblocks[cursor.index]
        mb.packet = cursor.packet
        bits.mark(fields.MACROBLOCK, cursor.index)
        was_macroblock = read_macroblock(bits, tables, coded, mb, cursor.qp)
        if bits.overrun:
            raise StreamError("the data ends too soon")
        if was_macroblock:
            cursor.index, cursor.qp = cursor.index + 1, mb.qp
    _read_end(bits, coded)


@entry_point
def find_next_packet(bits: BitReader, coded: CodedPicture, cursor: Cursor) -> bool:
    """After damage, move to the first sound packet header beyond the current packet's."""
    if cursor.has_packets:
        for byte in range(cursor.packet_position // 8, bits.size):
            bits.position = 8 * byte + 8
            if bits.peek(_marker_bits(coded)) == 1:
                bits.position -= 1  # as if at the last bit of the stuffing
                index = _read_packet_header(bits, coded, cursor)
                if cursor.packet < index < len(coded.macroblocks) and cursor.qp > 0:
                    cursor.index = cursor.packet = index
                    cursor.packet_position = bits.position
                    return True
    return False


@inline
def _stuffing_at(position: int) -> tuple[int, int]:
    length = 8 - (position & 7)
    return length, (1 << (length - 1)) - 1


@inline
def _marker_bits(coded: CodedPicture) -> int:
    """A packet's resync_marker is this long: all zeros but the last."""
    return 17 if coded.intra else 16 + coded.f_code


@inline
def _at_packet(bits: BitReader, coded: CodedPicture) -> bool:
    length, stuffing = _stuffing_at(bits.position)
    return bits.peek(length + _marker_bits(coded)) == stuffing << _marker_bits(coded) | 1


@kernel
def _read_packet_header(bits: BitReader, coded: CodedPicture, cursor: Cursor) -> int:
    """Set the cursor's quantiser; return the index of the packet's first macroblock."""
    bits.position += _stuffing_at(bits.position)[0] + _marker_bits(coded)
    index = bits.read(max(1, bit_length(len(coded.macroblocks) - 1)))  # macroblock_number
    cursor.qp = bits.read(5)  # quant_scale
    if bits.read(1):  # header_extension_code: spare copies of the picture header's fields follow
        while bits.read(1):
            pass
        bits.position += 1 + cursor.tick_bits + 1 + 2 + 3 + (0 if coded.intra else 3)
    return index


@kernel
def _read_end(bits: BitReader, coded: CodedPicture) -> None:
    """Damage that still reads as macroblocks rarely ends in the right place, so check."""
    stuffing_mcbpc_bits = 9 if coded.intra else 10
    while bits.peek(stuffing_mcbpc_bits) == 1:
        bits.position += stuffing_mcbpc_bits
    if bits.position == 8 * bits.size:
        return  # some encoders leave out a whole byte of stuffing
    length, stuffing = _stuffing_at(bits.position)
    sound = bits.read(length) == stuffing
    while sound and bits.position < 8 * bits.size:
        padding = bits.read(8)
        sound = padding == 0 or padding == 0x7F
    if not sound:
        raise StreamError("data is left over after the last macroblock")
