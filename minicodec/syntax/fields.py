"""The kinds of field in a picture, for counting bits and for the reader's log."""

from ..entropy.events import EVENT

DC, VECTOR, NOT_CODED, TYPE, AC_FLAG, LUMA_PATTERN, QP_CHANGE = range(EVENT + 1, EVENT + 8)
HEADER = QP_CHANGE + 1  # of the picture or a video packet
MACROBLOCK, BLOCK = HEADER + 1, HEADER + 2  # these take no bits: the value says which one begins


def split_bits(bits_by_field: list[int], all_bits: int) -> dict[str, int]:
    """Share out a picture's bits among headers, modes, vectors and texture."""
    modes = sum(bits_by_field[NOT_CODED : QP_CHANGE + 1])
    vectors, texture = bits_by_field[VECTOR], bits_by_field[DC] + bits_by_field[EVENT]
    headers = all_bits - modes - vectors - texture  # packet headers and stuffing too
    return {
        "header_bits": headers,
        "mode_bits": modes,
        "vector_bits": vectors,
        "texture_bits": texture,
    }
