"""Arguments as users really give them."""

import numpy as np
import pytest

import minicodec
from tests import support

CLIP = support.sample("cockatoo", 3, 64, 48)


def test_a_switch_may_be_a_word():
    assert minicodec.encode(CLIP, umc="off").data == minicodec.encode(CLIP, umc=False).data
    assert minicodec.encode(CLIP, half_pel="off").half_pel_points == 0
    assert minicodec.encode(CLIP, trellis="no").data == minicodec.encode(CLIP).data
    with pytest.raises(minicodec.MinicodecError, match="umc must be on or off"):
        minicodec.encode(CLIP, umc="maybe")


def test_numpys_small_integers_do_not_wrap():
    clip = support.synthetic("black", 260, 16, 16)
    result = minicodec.encode(clip, gop=np.uint8(250), qp=np.int8(31))
    assert result.data == minicodec.encode(clip, gop=250, qp=31).data


def test_motion_is_estimated_between_frames_as_between_their_luma():
    fields = [minicodec.estimate_motion(*pair) for pair in (CLIP[:2], (CLIP[0].y, CLIP[1].y))]
    assert np.array_equal(fields[0].vectors, fields[1].vectors) and fields[0].vectors.any()
