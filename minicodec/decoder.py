"""The decoder's block diagram.

bits ──> Huffman, run-length ──> dequantiser ──> inverse DCT ──(+)──┬──> picture
                │                                               ^   │
                └── vectors ──> motion compensation ────────────┘   │
                                        ^                           │
                                        └─── reference picture <────┘
"""

from collections.abc import Iterator

from .picture import Picture
from .prediction.compensation import predict_picture
from .reconstruct import reconstruct
from .syntax.stream import StreamReader


def decode_pictures(stream: StreamReader) -> Iterator[Picture]:
    """Each picture in turn. Its memory is used again for the next but one."""
    size = None
    for coded in stream:
        if (coded.width, coded.height) != size:
            size = coded.width, coded.height
            picture, reference = Picture(*size), Picture(*size)
        predict_picture(coded, reference, picture)
        reconstruct(coded, picture)
        yield picture
        picture, reference = reference, picture
