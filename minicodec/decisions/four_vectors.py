"""A vector for each luma block, for macroblocks that straddle the edge of a moving thing."""

from ..accel import inline, kernel
from ..coded_picture import INTER, CodedPicture, Macroblock, set_mode
from ..me.motion import MotionSearch, search_block
from ..prediction.compensation import block_vector, four_vector_limit
from ..prediction.vectors import predict_vector

BLOCK_RANGE = 2  # samples round the macroblock's vector


@kernel
def find_four_vectors(
    coded: CodedPicture, mb: Macroblock, search: MotionSearch, half_x: int, half_y: int
) -> bool:
    """Run the estimator on each block, from the macroblock's vector. Return whether to try them."""
    set_mode(mb, INTER, half_x, half_y)
    origin, differ = (half_x >> 1, half_y >> 1), False
    for block in range(4):
        row, column = 2 * mb.row + (block >> 1), 2 * mb.column + (block & 1)
        search_block(search, row, column, origin, predict_vector(coded, mb, block))
        x, y = search.half_pels[row, column, 0], search.half_pels[row, column, 1]
        mb.vectors[block, 0], mb.vectors[block, 1] = x, y
        differ = differ or (x, y) != (mb.vectors[0, 0], mb.vectors[0, 1])
    return differ and decoders_agree(coded, mb)


@inline
def decoders_agree(coded: CodedPicture, mb: Macroblock) -> bool:
    """Far outside the picture, libavcodec and Xvid each limit four vectors in their own way."""
    for block in range(5):
        x, y = block_vector(mb, block)
        most_x, most_y = four_vector_limit(coded, mb, block)
        if x > most_x or y > most_y or min(32 * mb.column + x, 32 * mb.row + y) < -32:
            return False
    return True
