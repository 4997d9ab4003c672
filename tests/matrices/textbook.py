"""The textbook encoder's reconstruction, its decoder, the compiled decoder and libavcodec agree.

python -m tests.matrices.textbook
"""

import functools
import io
import itertools
import sys

import minicodec
from minicodec.textbook import Codec, codec, motion, picture, stream
from tests import support

SIZES = [(176, 144), (175, 143), (16, 128)]
QPS = (1, 5, 31)
SWITCH = (True, False)
CASES = list(itertools.product(("cut", "pan"), SIZES, QPS, SWITCH, SWITCH))


@functools.cache
def clip(content, size, count=12):
    """A pan of 14 samples a picture, or one sample and then another."""
    if content == "pan":
        return support.synthetic("pan", count, *size)
    halves = (support.sample(name, count // 2, *size) for name in ("cockatoo", "city"))
    return list(itertools.chain(*halves))


def encode(frames, qp, kind=Codec, search_range=7, **options):
    """With nothing but the textbook codec: the stream, the reconstruction, and the symbols."""
    video = minicodec.read_video(frames).format
    search = functools.partial(motion.full_search, search_range=search_range)
    encoder, data, pictures, symbols = codec.Encoder(video, kind(), search, **options), b"", [], []
    for number, frame in enumerate(frames):
        data += b"".join(stream.START_CODE + unit for unit in encoder.encode(frame, number, qp))
        pictures.append(picture.crop(encoder.reference, video))
        symbols.append(encoder.symbols)
    return data, pictures, symbols


def decode(data):
    return list(codec.decode(stream.split_units(io.BytesIO(data)), Codec()))


def dissenters(content, size, qp, half_pel, umc, count=12):
    """The decoders that differ from the encoder, by itself or with an estimator through the API."""
    frames, options = clip(content, size, count), {"qp": qp, "half_pel": half_pel, "umc": umc}
    alone = encode(frames, search_range=16 if content == "pan" else 7, **options)[:2]
    by_api = support.encode_with_reconstruction(frames, codec="textbook", **options)
    decoders = (decode, minicodec.decode, support.libavcodec_frames)
    return [
        decoder
        for data, reconstruction in (alone, by_api)
        for decoder in decoders
        if support.raw(decoder(data)) != support.raw(reconstruction)
    ]


def main():
    failed = [(case, found) for case in CASES if (found := dissenters(*case))]
    print(*failed, f"{len(CASES)} cases, {len(failed)} differ", sep="\n")
    return bool(failed)


if __name__ == "__main__":
    sys.exit(main())
