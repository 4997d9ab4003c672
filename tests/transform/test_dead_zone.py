"""The dead zone is one rule in one place, and the coded block pattern follows from the levels."""

import pytest

from tests import support

WITH_OTHER_DEAD_ZONES = """
import minicodec
from minicodec.transform import quantiser
from tests import support

clip = support.sample("cockatoo", 3, 48, 32)
for width in (2, 2.7, 3.3, 4):
    quantiser.INTER_DEAD_ZONE = quantiser.NARROW_INTER_DEAD_ZONE = quantiser.INTRA_DEAD_ZONE = width
    for preset in ("fast", "default"):
        stream, frames = support.encode_with_reconstruction(clip, preset=preset, qp=3)
        assert support.raw(support.libavcodec_frames(stream)) == support.raw(frames)
    print(len(stream))
"""


@pytest.mark.slow
def test_any_dead_zone_gives_a_stream_that_decodes_to_the_reconstruction():
    printed = support.python(WITH_OTHER_DEAD_ZONES, {"NUMBA_DISABLE_JIT": "1"})
    sizes = list(map(int, printed.split()))
    assert sizes == sorted(set(sizes), reverse=True) and len(sizes) == 4
