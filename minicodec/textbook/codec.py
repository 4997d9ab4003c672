"""The hybrid coder: predict each picture from the one before, and code what that got wrong.

source ──┬────────(-)──> DCT ──> quantiser ──┬──> run-length, Huffman ──> bits
         │         ^                         v
         v         │ prediction         dequantiser, inverse DCT
      motion ──> motion ───────────────────>(+)
      search     compensation                v
         ^         ^                    loop filter
         └─────────┴─── reference <──────────┘

The decoder is the lower part alone. The encoder runs that too, since it must predict from what the
decoder will have. If it used the source instead, their difference would pile up: that is drift.
"""

import itertools
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy import ndarray as Array

from ..errors import StreamError
from ..frame import Frame, VideoFormat
from . import motion, picture, stream, syntax, transform
from .picture import INTER, INTRA, SKIPPED, Symbols, join, split, to_macroblocks, to_samples

INTRA_MARGIN = 300  # intra headers and DCs take more bits, so intra must win by this much SAD


class Codec:
    """The stages. To change the codec, make a subclass and override any of them."""

    def dct(self, blocks: Array) -> Array:
        return transform.dct(blocks)

    def idct(self, coefficients: Array) -> Array:
        return transform.idct(coefficients)

    def quantise(self, coefficients: Array, qp: int, intra: bool, chroma: bool) -> Array:
        return transform.quantise(coefficients, qp, intra, chroma)

    def dequantise(self, levels: Array, qp: int, intra: bool, chroma: bool) -> Array:
        return transform.dequantise(levels, qp, intra, chroma)

    def interpolate(
        self, plane: Array, y: Array, x: Array, size: int, rounding: int, chroma: bool
    ) -> Array:
        return motion.interpolate(plane, y, x, size, rounding)

    def loop_filter(self, picture: Frame, symbols: Symbols) -> Frame:
        return picture  # MPEG-4 has none

    def write_picture(self, symbols: Symbols, number: int, video: VideoFormat) -> str:
        return "".join(bits for _, bits in syntax.write_elements(symbols, number, video))

    def read_picture(self, bits: str, video: VideoFormat) -> Symbols:
        return syntax.read_elements(bits, video)


@dataclass
class Encoder:
    video: VideoFormat
    codec: Codec
    search: Callable[[Array, Array], Array] = motion.full_search  # two luma planes to vectors
    half_pel: bool = True
    umc: bool = True
    gop: int = 250  # a group of pictures is an I picture and the P pictures that follow it

    def encode(self, frame: Frame, number: int, qp: int) -> list[bytes]:
        """Code the clip's frame `number`, and return the stream's next units."""
        codec, source, place = self.codec, picture.pad(frame), number % self.gop
        # Rounding up and down in turn keeps the picture from slowly growing brighter.
        symbols = self.symbols = Symbols(self.video, intra=place == 0, qp=qp, rounding=place % 2)
        if not symbols.intra:
            self.choose_vectors_and_modes(source.y, symbols)
        prediction = predict(codec, None if symbols.intra else self.reference, symbols)
        residual = to_macroblocks(source) - prediction
        for which, intra, chroma in kinds_of_block(symbols):
            coefficients = codec.dct(residual[which])
            symbols.levels[which] = np.rint(codec.quantise(coefficients, qp, intra, chroma))
        says_nothing = ~symbols.vectors.any(axis=2) & ~symbols.levels.any(axis=(2, 3, 4))
        symbols.modes[says_nothing & (symbols.modes == INTER)] = SKIPPED
        self.reference: Frame = reconstruct(codec, prediction, symbols)
        unit = stream.pack(stream.PICTURE, codec.write_picture(symbols, number, self.video))
        return [*stream.write_headers(self.video), unit] if symbols.intra else [unit]

    def choose_vectors_and_modes(self, luma: Array, symbols: Symbols) -> None:
        """Refine each vector by SAD + qp * bits. Go intra if the block's own mean does better."""
        blocks, reference = split(luma, 16), self.reference.y
        offsets = itertools.product((0, -0.5, 0.5) if self.half_pel else (0,), repeat=2)
        candidates = np.array(list(offsets))[:, None, None] + self.search(luma, reference)
        if self.video.width <= 16:  # decoders disagree on how to predict vectors in one column
            candidates[:] = 0
        sads = np.full(candidates.shape[:3], np.inf)  # [candidate, row, column]
        for i, vectors in enumerate(candidates):
            moved = compensate(self.codec, reference, vectors, symbols.rounding, chroma=False)
            allowed = self.umc | motion.stays_inside(vectors)
            sads[i, allowed] = abs(blocks - moved).sum(axis=(2, 3))[allowed]
        deviations = abs(blocks - blocks.mean(axis=(2, 3), keepdims=True)).sum(axis=(2, 3))
        for row, column in np.ndindex(symbols.modes.shape):
            differences = candidates[:, row, column] - symbols.vector_predictor(row, column)
            best = np.argmin(sads[:, row, column] + symbols.qp * syntax.vector_bits(differences))
            intra = deviations[row, column] + INTRA_MARGIN < sads[best, row, column]
            symbols.modes[row, column] = INTRA if intra else INTER
            symbols.vectors[row, column] = 0 if intra else candidates[best, row, column]


def decode(units: Iterable[bytes], codec: Codec) -> Iterator[Frame]:
    reference = None
    for bits, video in stream.read_pictures(units):
        symbols = codec.read_picture(bits, video)
        reference = reconstruct(codec, predict(codec, reference, symbols), symbols)
        yield picture.crop(reference, video)


def predict(codec: Codec, reference: Frame | None, symbols: Symbols) -> Array:
    """Motion compensation. An intra macroblock's prediction is zero."""
    if symbols.intra:
        return np.zeros_like(symbols.levels)
    if reference is None or split(reference.y, 16).shape[:2] != symbols.modes.shape:
        raise StreamError("a P picture has no picture of its size before it")
    chroma_vectors = np.dstack(motion.chroma_vector(*np.moveaxis(symbols.vectors, 2, 0)))
    y = compensate(codec, reference.y, symbols.vectors, symbols.rounding, chroma=False)
    u = compensate(codec, reference.u, chroma_vectors, symbols.rounding, chroma=True)
    v = compensate(codec, reference.v, chroma_vectors, symbols.rounding, chroma=True)
    prediction = to_macroblocks(Frame(join(y), join(u), join(v)))
    prediction[symbols.modes == INTRA] = 0
    return prediction


def compensate(codec: Codec, plane: Array, vectors: Array, rounding: int, chroma: bool) -> Array:
    size = 8 if chroma else 16
    rows, columns = np.indices(vectors.shape[:2])
    y, x = size * rows + vectors[..., 1], size * columns + vectors[..., 0]
    return to_samples(codec.interpolate(plane, y, x, size, rounding, chroma))


def reconstruct(codec: Codec, prediction: Array, symbols: Symbols) -> Frame:
    """Add the decoded residual to the prediction. The result is the next picture's reference."""
    residual = np.zeros(prediction.shape)
    for which, intra, chroma in kinds_of_block(symbols):
        coefficients = codec.dequantise(symbols.levels[which], symbols.qp, intra, chroma)
        residual[which] = codec.idct(coefficients)
    decoded = picture.from_macroblocks(to_samples(prediction + residual))
    return Frame(*map(to_samples, codec.loop_filter(decoded, symbols)))


def kinds_of_block(symbols: Symbols) -> Iterator[tuple[Array, bool, bool]]:
    """Blocks go through the stages in batches: intra or inter, and luma or chroma."""
    is_intra, is_chroma = symbols.modes[:, :, None] == INTRA, np.arange(6) >= 4
    for intra, chroma in itertools.product((False, True), repeat=2):
        if (which := (is_intra == intra) & (is_chroma == chroma)).any():
            yield which, intra, chroma
