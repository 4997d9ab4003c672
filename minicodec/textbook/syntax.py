"""A picture's symbols as MPEG-4's bits. Each writer stands beside its reader.

After the picture's header, each macroblock sends these, under the standard's names:

not_coded      in a P picture: 1 if it is skipped, and then nothing more
mcbpc          its type, and the coded block pattern (CBP) of its chroma: which blocks have levels
cbpy           the CBP of its luma
mvd            if it is inter: its motion vector's difference from the predictor
dct_dc, tcoef  for each block: if it is intra, the DC level less its predictor; then the events
"""

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from ..entropy import standard
from ..errors import StreamError, require_integer
from ..frame import VideoFormat
from .lossless import inverse_run_length, inverse_zigzag, run_length, zigzag
from .picture import INTER, INTRA, SKIPPED, Symbols
from .stream import BitReader, binary, time_bits, unsupported


class Table:
    """One of the standard's Huffman codes, which it calls variable-length codes (VLC)."""

    def __init__(self, pairs: Iterable[tuple[Any, str]]) -> None:
        self.symbols = {word: symbol for symbol, word in pairs}
        self.words = {self.symbols[w]: w for w in sorted(self.symbols, key=len, reverse=True)}

    def read(self, bits: BitReader) -> Any:
        """No code word is the beginning of another, so the first that fits is the one."""
        for end in range(bits.position + 1, bits.position + 24):
            if (word := bits.text[bits.position : end]) in self.symbols:
                bits.position = end
                return self.symbols[word]
        raise StreamError("the bits match no code word")


def event_words(listed: dict[tuple[int, int], str]) -> Iterator[tuple[Any, str]]:
    """The commonest events are listed. Two escapes reuse their code words for rarer ones."""
    words = {(*key, n): word for key in listed for n, word in enumerate(listed[key].split(), 1)}
    for (last, run, level), word in words.items():
        levels_listed = len(listed[last, run].split())
        runs_listed = sum((last, other_run, level) in words for other_run in range(64))
        yield (last, run, level), word
        yield (last, run, level + levels_listed), standard.ESCAPE + "0" + word
        yield (last, run + runs_listed, level), standard.ESCAPE + "10" + word
    yield None, standard.ESCAPE + "11"  # the third escape writes the numbers out


# The first three are pairs for inter and intra, and the fourth for luma and chroma.
MCBPC = Table(enumerate(standard.MCBPC_P)), Table(enumerate(standard.MCBPC_I))
CBPY = Table(enumerate(standard.CBPY[::-1])), Table(enumerate(standard.CBPY))
TCOEF = Table(event_words(standard.INTER_EVENTS)), Table(event_words(standard.INTRA_EVENTS))
DC_SIZE = Table(enumerate(standard.DC_SIZE_LUMA)), Table(enumerate(standard.DC_SIZE_CHROMA))
MV_DATA = Table(enumerate(standard.VECTOR_DIFFERENCE, start=-32))
MB_TYPES = {INTER: 0, INTRA: 3}
OTHER_MB_TYPES = {1: "dquant", 2: "four vectors", 4: "dquant", 5: "stuffing macroblocks"}
MVD_BITS = np.array([len(MV_DATA.words[half_pels]) for half_pels in range(33)])


def write_elements(symbols: Symbols, number: int, video: VideoFormat) -> Iterator[tuple[str, str]]:
    """Yield the name and the bits of each syntax element of the clip's picture `number`."""
    second, tick = divmod(number * video.fps.denominator, video.fps.numerator)
    new_seconds = second - int(max(number - 1, 0) / video.fps)
    half_pels = (2 * symbols.vectors).astype(int)  # f_code 1 holds -32 to 31, 2 twice that...
    f_code = max(1, int(max(half_pels.max(), -1 - half_pels.min())).bit_length() - 4)
    yield "vop_coding_type", "00" if symbols.intra else "01"
    yield "vop_time", "1" * new_seconds + "01" + binary(tick, time_bits(video.fps.numerator)) + "1"
    yield "vop_coded", "1"
    yield "vop_rounding_type", "" if symbols.intra else binary(symbols.rounding, 1)
    yield "intra_dc_vlc_thr", "000"
    yield "vop_quant", binary(symbols.qp, 5)
    yield "vop_fcode_forward", "" if symbols.intra else binary(f_code, 3)
    for row, column in np.ndindex(symbols.modes.shape):
        if not symbols.intra:
            yield "not_coded", "1" if symbols.modes[row, column] == SKIPPED else "0"
        if symbols.modes[row, column] != SKIPPED:
            yield from write_macroblock(symbols, row, column, f_code)


def read_elements(text: str, video: VideoFormat) -> Symbols:
    bits = BitReader(text)
    if bits.read(1):  # vop_coding_type is 00 for I and 01 for P
        raise unsupported("B or S pictures")
    intra = not bits.read(1)
    while bits.read(1):  # the time, which only a player needs
        pass
    marker, _, end_marker = map(bits.read, (1, time_bits(video.fps.numerator), 1))
    if not bits.read(1):
        raise unsupported("pictures that are not coded")
    rounding = 0 if intra else bits.read(1)
    if bits.read(3):
        raise unsupported("intra_dc_vlc_thr")
    symbols = Symbols(video, intra, bits.read(5), rounding)
    f_code = 1 if intra else bits.read(3)
    if not (marker and end_marker and symbols.qp and f_code):
        raise StreamError("the picture header is malformed")
    for row, column in np.ndindex(symbols.modes.shape):
        if intra or not bits.read(1):  # not_coded
            read_macroblock(bits, symbols, row, column, f_code)
    if bits.position != len(text):
        raise StreamError("data is left over after the last macroblock")
    return symbols


def write_macroblock(
    symbols: Symbols, row: int, column: int, f_code: int
) -> Iterator[tuple[str, str]]:
    mode, scanned = symbols.modes[row, column], zigzag(symbols.levels[row, column])
    intra = int(mode == INTRA)  # then the events begin at position 1, after the DC
    events = [run_length(values[intra:]) for values in scanned]
    cbp = int("".join("1" if each else "0" for each in events), 2)
    yield "mcbpc", MCBPC[symbols.intra].words[4 * MB_TYPES[mode] + cbp % 4]
    yield "ac_pred_flag", "0" if intra else ""
    yield "cbpy", CBPY[intra].words[cbp // 4]
    if not intra:
        for difference in symbols.vectors[row, column] - symbols.vector_predictor(row, column):
            yield "mvd", write_mvd(difference, f_code)
    for block in range(6):
        if intra:
            difference = scanned[block, 0] - symbols.dc_predictor(row, column, block)
            yield "dct_dc", write_dc(int(difference), chroma=block >= 4)
        for event in events[block]:
            yield "tcoef", write_event(*event, intra)


def read_macroblock(bits: BitReader, symbols: Symbols, row: int, column: int, f_code: int) -> None:
    mb_type, chroma_cbp = divmod(MCBPC[symbols.intra].read(bits), 4)
    if mb_type in OTHER_MB_TYPES:
        raise unsupported(OTHER_MB_TYPES[mb_type])
    intra = int(mb_type == MB_TYPES[INTRA])
    symbols.modes[row, column] = INTRA if intra else INTER
    if intra and bits.read(1):
        raise unsupported("AC prediction")
    cbp = 4 * CBPY[intra].read(bits) + chroma_cbp
    if not intra:
        mvd = read_mvd(bits, f_code), read_mvd(bits, f_code)
        symbols.vectors[row, column] = wrap(symbols.vector_predictor(row, column) + mvd, f_code)
    for block, is_coded in enumerate(binary(cbp, 6)):
        events = []
        if intra:  # the DC level is as good as a first event
            dc = symbols.dc_predictor(row, column, block) + read_dc(bits, chroma=block >= 4)
            events.append((0, 0, dc))
        while is_coded == "1" and not (events and events[-1][0]):
            events.append(read_event(bits, intra))
        if sum(run + 1 for _, run, _ in events) > 64:
            raise StreamError("a block has more than 64 levels")
        symbols.levels[row, column, block] = inverse_zigzag(inverse_run_length(events))


def wrap(samples: np.ndarray, f_code: int) -> np.ndarray:
    """Vectors wrap round at the ends of their range, so no difference exceeds half of it."""
    return (samples + 8 * 2**f_code) % (16 * 2**f_code) - 8 * 2**f_code


def write_mvd(difference: np.ndarray, f_code: int) -> str:
    """A code word counts steps of 2**(f_code - 1) half samples, and plain bits give the rest."""
    half_pels = int(2 * wrap(difference, f_code))
    if half_pels == 0:
        return MV_DATA.words[0]
    steps, rest = divmod(abs(half_pels) - 1, 2 ** (f_code - 1))
    return MV_DATA.words[(steps + 1) * np.sign(half_pels)] + binary(rest, f_code - 1)


def read_mvd(bits: BitReader, f_code: int) -> float:
    if (steps := MV_DATA.read(bits)) == 0:
        return 0
    return np.sign(steps) * ((abs(steps) - 1) * 2 ** (f_code - 1) + bits.read(f_code - 1) + 1) / 2


def vector_bits(differences: np.ndarray) -> np.ndarray:
    """About how many bits each of these differences (dx, dy) from the predictor would take."""
    return MVD_BITS[np.minimum(abs(2 * differences), 32).astype(int)].sum(axis=-1)


def write_dc(difference: int, chroma: bool) -> str:
    """A code word counts the digits. They follow, inverted if negative, and many get a marker."""
    size = min(abs(difference).bit_length(), 12)
    digits = difference if difference >= 0 else difference + 2**size - 1
    return DC_SIZE[chroma].words[size] + binary(digits, size) + "1" * (size > 8)


def read_dc(bits: BitReader, chroma: bool) -> int:
    size = DC_SIZE[chroma].read(bits)
    digits = bits.read(size)
    if size > 8 and not bits.read(1):
        raise StreamError("an intra DC level is malformed")
    return digits if 2 * digits >= 2**size else digits - 2**size + 1


def write_event(last: int, run: int, level: int, intra: int) -> str:
    words = TCOEF[intra].words
    if (last, run, abs(level)) in words:
        return words[last, run, abs(level)] + ("1" if level < 0 else "0")
    require_integer("a level", level, -2047, 2047)
    return words[None] + binary(last, 1) + binary(run, 6) + "1" + binary(level % 4096, 12) + "1"


def read_event(bits: BitReader, intra: int) -> tuple[int, int, int]:
    if event := TCOEF[intra].read(bits):
        last, run, magnitude = event
        return last, run, -magnitude if bits.read(1) else magnitude
    last, run, marker, level, end_marker = map(bits.read, (1, 6, 1, 12, 1))
    if not (marker and end_marker and level % 2048):
        raise StreamError("an escaped level is malformed")
    return last, run, level if level < 2048 else level - 4096
