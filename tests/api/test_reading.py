"""A caller's own frames, and what `psnr` says of clips that are not alike."""

from pathlib import Path

import numpy as np
import pytest

import minicodec
from tests import support

CLIP = support.sample("cockatoo", 4, 64, 48)


def test_a_generator_may_reuse_its_arrays():
    def reusing():
        buffers = [np.empty_like(plane) for plane in CLIP[0]]
        for frame in CLIP:
            for buffer, plane in zip(buffers, frame, strict=True):
                buffer[:] = plane
            yield buffers

    options = {"preset": "best"}
    assert minicodec.encode(reusing(), **options).data == minicodec.encode(CLIP, **options).data


@pytest.mark.parametrize("clip", [None, 5, b"bytes", np.uint8(3), [], [None], {"a": 1}])
def test_what_is_no_clip_gets_our_error(clip):
    with pytest.raises(minicodec.MinicodecError):
        minicodec.encode(clip)


def test_an_rgb_picture_is_not_taken_for_frames_in_silence(caplog):
    minicodec.read_video(CLIP[0].to_rgb())
    assert "not as RGB" in caplog.text


def test_psnr_of_two_planes_or_frames():
    a, b = CLIP[:2]
    expected = 10 * np.log10(255**2 / np.mean((a.y.astype(float) - b.y) ** 2))
    assert minicodec.psnr(a.y, b.y)["psnr_y"] == pytest.approx(expected)
    assert minicodec.psnr(a, b) == minicodec.psnr([a], [b])


def test_psnr_says_when_it_compares_unlike_things_or_copies(cli):
    Path("limited.y4m").write_bytes(support.y4m(CLIP))
    Path("full.y4m").write_bytes(support.y4m(CLIP, "F30:1 XCOLORRANGE=FULL"))
    assert cli("psnr", "limited.y4m", "limited.y4m").err == ""
    assert "ranges differ" in cli("psnr", "limited.y4m", "full.y4m").err
    deep = np.frombuffer(support.raw(CLIP), np.uint8).astype("<u2") * 4
    deep.tofile("e_64x48_10bit.yuv")
    (deep + 1).tofile("f_64x48_10bit.yuv")
    notices = cli("psnr", "e_64x48_10bit.yuv", "f_64x48_10bit.yuv").err
    assert "compare rounded 8-bit" in notices and "42010" not in notices
