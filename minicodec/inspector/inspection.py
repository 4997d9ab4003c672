"""Looking inside a stream: the decoder at work, with what lies between its steps kept."""

import itertools
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from ..api.coded_clip import CodedClip
from ..api.reading import ClipLike
from ..compiled.decoder import decode_pictures
from ..compiled.syntax.stream import StreamReader
from ..errors import MinicodecError
from ..frame import VideoFormat
from ..picture import Picture
from ..prediction.compensation import predict_picture
from ..video.sequence import LazySequence
from .bits import parse_pictures
from .inspected_picture import InspectedPicture, Snapshot, cut_into_blocks
from .source import Source, luma_psnr


def inspect(
    stream: bytes | str | Path,
    source: ClipLike | None = None,
    *,
    source_start: int = 0,
    size: str | tuple[int, int] | None = None,
    pix_fmt: str | None = None,
    white: float | None = None,
) -> "Inspection":
    """Take a stream apart, picture by picture. It is given as bytes or as a file's name.

    `source` is the clip that it was made from, as `read_video` takes it with `size`, `pix_fmt`
    and `white`; `source_start` is the frame at which encoding began. `InspectedPicture` lists the
    arrays.

    >>> import numpy as np
    >>> from minicodec import encode
    >>> still = np.random.default_rng(1).integers(0, 256, (48, 64))
    >>> pictures = inspect(encode([still, np.roll(still, -3, axis=1)], me="fs", qp=4).data)
    >>> [picture.type for picture in pictures]
    ['I', 'P']
    >>> print(pictures[1].modes[2, 1], pictures[1].vectors[2, 1], pictures[1].quantisers[2, 1])
    inter [3. 0.] 4
    >>> pictures[1].levels.shape
    (3, 4, 6, 8, 8)
    """
    coded = CodedClip(stream)
    if coded.pipe:  # it will be read more than once
        coded = CodedClip(coded.pipe.read())
    with coded.open() as reader:
        format, reading = reader.format, {"pix_fmt": pix_fmt, "white": white}
    if coded.container:  # its word counts, but for the size
        format = replace(coded.container.coded_format, width=format.width, height=format.height)
    clip = None if source is None else Source(source, source_start, format, size, **reading)
    return Inspection(coded, format, reader.has_own_tables, clip)


class Inspection(LazySequence[InspectedPicture]):
    """A lazy sequence of `InspectedPicture`s, with their `format`. Iterate, index or slice it.

    Pictures are decoded as they are wanted, so going back means decoding from the beginning.
    Damage raises `StreamError` when reading comes to it.
    """

    def __init__(
        self, coded: CodedClip, format: VideoFormat, has_own_tables: bool, source: Source | None
    ) -> None:
        def read_from(first: int) -> Iterator[InspectedPicture]:
            with coded.open(logging=True) as reader:
                yield from _decode(reader, source, first)

        super().__init__("a stream", read_from, coded.count_pictures)
        self.format, self.has_own_tables, self.source = format, has_own_tables, source
        self._latest: InspectedPicture | None = None

    def __repr__(self) -> str:
        return f"<Inspection, {self.format.width}x{self.format.height}>"

    def item_at(self, number: int) -> InspectedPicture:
        """Asking for the same picture again costs nothing."""
        if self._latest is None or self._latest.number != number:
            self._latest = super().item_at(number)
        return self._latest


def _decode(stream: StreamReader, source: Source | None, first: int) -> Iterator[InspectedPicture]:
    """Decode the stream, and keep the pictures from that number on."""
    size = stream.format.width, stream.format.height
    prediction = Picture(*size)
    reference = Picture(*size)
    originals = source.pictures(source.start) if source else itertools.repeat(None)
    parsed, for_the_decoder = itertools.tee(parse_pictures(stream))
    decoded = decode_pictures(coded for _, coded in for_the_decoder)
    for (row, coded), picture, original in zip(parsed, decoded, originals, strict=False):
        number = row["picture"]
        if (coded.width, coded.height) != size:
            raise MinicodecError(f"the picture size changes at picture {number}")
        if source and original and row["type"] != "repeat":
            source.check(number, coded, picture, original)
        if number >= first:
            predict_picture(coded, reference, prediction)  # the decoder has written over its own
            yield InspectedPicture(
                number=number,
                type=row["type"],
                prediction=cut_into_blocks(prediction),
                reconstruction=cut_into_blocks(picture),
                source=cut_into_blocks(original) if original else None,
                psnr_y=luma_psnr(picture, original) if original else None,
                snapshot=Snapshot(row, coded, stream, reference),
            )
        reference = picture
