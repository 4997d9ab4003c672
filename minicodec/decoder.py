"""The decoder's block diagram.

bits ──> Huffman, run-length ──> dequantiser ──> inverse DCT ──(+)──┬──> picture
                │                                               ^   │
                └── vectors ──> motion compensation ────────────┘   │
                                        ^                           │
                                        └─── reference picture <────┘
"""

from collections.abc import Callable, Iterable, Iterator

from .coded_picture import CodedPicture
from .picture import Picture
from .prediction.compensation import predict_picture
from .reconstruct import reconstruct

# Is shown each coded picture with its reference and its prediction, before the residual is added.
Observer = Callable[[CodedPicture, Picture, Picture], None]


def decode_pictures(
    stream: Iterable[CodedPicture], observer: Observer | None = None
) -> Iterator[Picture]:
    """Give each picture of a `StreamReader` in turn. Its memory is reused for the next but one."""
    size = None
    for coded in stream:
        if (coded.width, coded.height) != size:
            size = coded.width, coded.height
            picture, reference = Picture(*size), Picture(*size)
        predict_picture(coded, reference, picture)
        if observer:
            observer(coded, reference, picture)
        reconstruct(coded, picture)
        yield picture
        picture, reference = reference, picture
