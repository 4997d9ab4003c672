"""The textbook codec: a whole MPEG-4 encoder and decoder in plain numpy. Read it in this order:

codec.py       the block diagram, and `Codec`, whose stages you can replace
picture.py     a picture as macroblocks, and as the symbols that the stream holds
motion.py      finding motion, and predicting from it
transform.py   the discrete cosine transform and the quantiser
lossless.py    the zigzag, run-length coding and Huffman coding
syntax.py      symbols to bits and back
stream.py      bits to bytes, and the headers
"""

from ..frame import Frame, VideoFormat
from .codec import Codec
from .lossless import entropy, huffman_code, inverse_run_length, inverse_zigzag, run_length, zigzag
from .motion import chroma_vector, full_search, interpolate
from .picture import INTER, INTRA, SKIPPED, Symbols
from .transform import dct, dequantise, idct, quantise
