"""Writing a whole stream: from one coded picture after another to its units."""

from ...coded_picture import CodedPicture
from ...entropy.bits import BitWriter
from ...entropy.tables import CodeTables, standard_tables
from ...frame import VideoFormat
from .picture import write_picture
from .sequence_header import VideoObjectLayer, write_sequence_headers
from .units import PICTURE, start_code

_MAX_BYTES_PER_MACROBLOCK = 2048  # 384 escaped levels and a header, in any code tables


class StreamWriter:
    def __init__(self, video: VideoFormat, own_tables: CodeTables | None = None) -> None:
        self._layer = VideoObjectLayer.describing(video)
        self._tables = own_tables or standard_tables()
        self.sequence_headers = write_sequence_headers(video)
        macroblocks = ((video.width + 15) // 16) * ((video.height + 15) // 16)
        self.bits = BitWriter(_MAX_BYTES_PER_MACROBLOCK * (macroblocks + 1))

    def write(self, coded: CodedPicture, number: int) -> bytes:
        """Picture `number`. An I picture gets the headers, so that playing can start there."""
        headers = self.sequence_headers if coded.intra else b""
        return headers + start_code(PICTURE) + self.body(coded, number)

    def body(self, coded: CodedPicture, number: int) -> bytes:
        """Its time stamp counts seconds since the picture before, and ticks into the last one."""
        layer = self._layer
        assert layer.ticks_per_picture
        second, ticks = divmod(number * layer.ticks_per_picture, layer.ticks_per_second)
        seconds = second - max(number - 1, 0) * layer.ticks_per_picture // layer.ticks_per_second
        write_picture(self.bits, self._tables, coded, seconds, ticks, layer.tick_bits)
        return self.bits.to_bytes()
