"""Long clips and large pictures."""

import sys

import pytest

import minicodec
from tests import support
from tests.matrices import scaling


@pytest.mark.skipif(sys.platform != "linux", reason="reads Linux's peak memory")
@pytest.mark.slow
def test_memory_does_not_grow_with_the_clip(tmp_path):
    names = ["encode", "decode", "compare"]
    _, short, long = (
        scaling.measure_all(tmp_path, count, (352, 288), names) for count in (2, 30, 300)
    )
    assert all(long[name][1] < short[name][1] + 10 for name in names)


@pytest.mark.slow
def test_8k():
    clip = support.sample("bunny", 2, 7680, 4320)
    assert support.raw(minicodec.decode(data := minicodec.encode(clip).data)) == support.raw(
        support.libavcodec_frames(data)
    )
