"""The decoder: other encoders' streams, stored streams, refusals and damage."""

import hashlib
import re
import zlib
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

import minicodec
from minicodec.compiled.syntax import sequence_header
from minicodec.frame import VideoFormat
from minicodec.video.locating import locate
from tests import support
from tests.matrices import fuzz

PICTURE = b"\0\0\1\xb6"


def by_ffmpeg(options, size=(176, 144)):
    clip = support.y4m(support.sample("cockatoo", 14, *size) + support.sample("city", 4, *size))
    return support.ffmpeg("-i", "-", *options.split(), "-f", "m4v", "-", data=clip)


def test_a_stream_written_by_hand():
    stream = bytes.fromhex(
        "000001b001 000001b509 00000100 000001200086c5d4c307d30104021463"
        "000001b6100018242118b1b7f1b6dfbf 000001b6507d3810b8f7"
    )
    video = minicodec.decode(stream)
    assert video[1].y[0, :9].tolist() == [105, 105, 105, 104, 102, 100, 98, 97, 96]
    assert zlib.crc32(support.raw(video)) == 0x5A20A4C8
    assert (len(video), video.format.fps) == (2, Fraction(30000, 1001))


@pytest.mark.parametrize("name", ["standard.bit", "own_tables_v1.bit"])
def test_stored_streams_still_open(name):
    digest = hashlib.sha256(support.raw(minicodec.decode(support.GOLDEN / name))).hexdigest()
    assert digest == "2b325dc9140edb55256726065c25b4b8ecce3fc2713cf24e03539b0396678289"


@pytest.mark.parametrize(
    "options", [{}, {"flags": "+mv4+aic", "mbd": "rd"}, {"ps": "100", "g": "5"}]
)
@pytest.mark.parametrize("qp", [1, 6, 31])
def test_libavcodecs_streams(options, qp):
    stream = support.libavcodec_encode(support.sample("cockatoo", 12, 170, 138), qp, **options)
    assert support.raw(minicodec.decode(stream)) == support.raw(support.libavcodec_frames(stream))


@support.needs_ffmpeg
@pytest.mark.parametrize("size", [(176, 144), (100, 58)])
@pytest.mark.parametrize(
    "options",
    [
        "-c:v mpeg4 -threads 3",
        "-c:v mpeg4 -q:v 2 -flags +mv4+aic -mbd rd -trellis 2 -ps 50",
        "-c:v mpeg4 -b:v 100k -flags +mv4+aic -lumi_mask 0.3 -scplx_mask 0.5",
        "-c:v mpeg4 -q:v 20 -flags +aic -mbd rd -mpv_flags +qp_rd -g 4",
        "-c:v libxvid -q:v 4",
        "-c:v libxvid -q:v 2 -flags +mv4+aic -mbd rd -trellis 1 -me_quality 6",
        "-c:v libxvid -b:v 60k -flags +mv4+aic -variance_aq 1",
    ],
)
def test_ffmpegs_and_xvids_streams(options, size):
    stream = by_ffmpeg(options, size)
    video = minicodec.decode(stream)
    assert support.raw(video) == support.ffmpeg_decode(stream) and video.format.fps == 30


@support.needs_outside_data
@pytest.mark.parametrize("name", ["foreman_qcif.bit", "bunny_cif.m4v"])
def test_third_party_streams(name):
    stream = (support.OUTSIDE / "streams" / name).read_bytes()
    assert support.raw(minicodec.decode(stream)) == support.raw(support.libavcodec_frames(stream))


@support.needs_ffmpeg
@pytest.mark.parametrize(
    ("options", "name"),
    [
        ("-c:v mpeg4 -bf 2", "B pictures"),
        ("-c:v mpeg4 -flags +qpel", "quarter-pel"),
        ("-c:v mpeg4 -flags +ildct", "interlace"),
        ("-c:v mpeg4 -mpeg_quant 1", "quantiser matrices"),
        ("-c:v mpeg4 -data_partitioning 1", "data partitioning"),
        ("-c:v libxvid -gmc 1", "GMC"),
    ],
)
@pytest.mark.parametrize("conceal", [False, True])
def test_other_tools_are_refused_by_name(options, name, conceal):
    with pytest.raises(minicodec.StreamError, match=name):
        list(minicodec.decode(by_ffmpeg(options), conceal=conceal))


@support.needs_ffmpeg
def test_h263_is_refused_by_name():
    stream = support.ffmpeg("-i", "-", "-f", "h263", "-", data=support.y4m(support.sample(count=2)))
    with pytest.raises(minicodec.StreamError, match=r"H\.263"):
        minicodec.decode(stream)


@pytest.mark.parametrize(
    ("signature", "is_old"),
    [(b"XviD0012", True), (b"DivX412b1", True), (b"XviD0069", False), (b"DivX503b1393", False)],
)
@pytest.mark.parametrize(("width", "height"), [(176, 144), (170, 138)])
def test_old_encoders_wrong_edges_are_refused(tmp_path, signature, is_old, width, height):
    luma = [frame.y[:height, :width] for frame in minicodec.read_video("sample:cockatoo", frames=9)]
    plain = minicodec.encode(luma).data
    file = tmp_path / "a.m4v"
    file.write_bytes(plain.replace(PICTURE, b"\0\0\1\xb2" + signature + PICTURE, 1))
    theirs = support.raw(support.libavcodec_frames(file.read_bytes()))
    assert support.raw(minicodec.read_video(file)) == theirs
    if is_old and width % 16:
        assert support.raw(minicodec.decode(plain)) != theirs
        with pytest.raises(minicodec.StreamError, match="wrong picture edges"):
            minicodec.decode(file)
    else:
        assert support.raw(minicodec.decode(file)) == theirs


@pytest.mark.parametrize("name", ["city", "bunny", "cockatoo"])
@pytest.mark.parametrize("qp", [1, 5])
def test_the_declared_level_has_room_for_the_bitrate(name, qp):
    result = minicodec.encode(f"sample:{name}", qp=qp)
    assert result.kbps < {1: 64, 2: 128, 3: 384, 4: 4000, 5: 8000, 6: 12000}[result.data[4]]


@pytest.mark.parametrize(
    ("width", "height", "fps", "level"),
    [(16, 16, 30, 1), (176, 144, 30, 4), (352, 288, 15, 5), (720, 576, 1, 5), (1920, 1080, 1, 6)],
)
def test_the_level_has_room_for_the_picture_or_is_the_highest(width, height, fps, level):
    video = VideoFormat(width, height, Fraction(fps))
    assert sequence_header.write_sequence_headers(video)[4] == level


@pytest.mark.parametrize("magic", [b"\x89MCHUF\r\n", b"\x89MCLAB\r\n"])
def test_our_own_marks_outrank_any_name(tmp_path, magic):
    (tmp_path / "a_qcif.yuv").write_bytes(magic.ljust(38016))
    assert locate(tmp_path / "a_qcif.yuv").file_format == "own stream"


def test_damage_is_located_and_the_good_pictures_are_kept(cli):
    stream = minicodec.encode("sample:bunny").data
    start = [found.start() for found in re.finditer(PICTURE, stream)][7]
    Path("cut.bit").write_bytes(stream[: start + 60])
    Path("out.yuv").write_bytes(b"precious")
    message = cli.error("decode", "cut.bit", "out.yuv")
    assert f"picture 7, byte {start + 60}" in message and "out.partial.yuv" in message
    assert Path("out.yuv").read_bytes() == b"precious"
    assert Path("out.partial.yuv").read_bytes() == support.raw(minicodec.decode(stream)[:7])


def test_concealing_resumes_at_the_next_packet(cli):
    stream = support.libavcodec_encode(support.sample("city", 6), 3, ps="200", g="3")
    at = [found.start() for found in re.finditer(PICTURE, stream)][1] + 700
    Path("bad.bit").write_bytes(stream[:at] + b"\xff\x00\x55" * 3 + stream[at + 9 :])
    report = cli.json("decode", "bad.bit", "out.y4m", "--conceal")
    assert report["frames"] == 6 and report["damaged_pictures"] == 1
    assert 0 < report["concealed_macroblocks"] < 25
    good, mended = minicodec.decode(stream), minicodec.read_video("out.y4m")
    assert np.array_equal(good[1].y[-16:], mended[1].y[-16:])
    assert support.raw(good[3:]) == support.raw(mended[3:])


def test_a_huge_size_over_a_few_bytes_is_refused():
    headers = sequence_header.write_sequence_headers(VideoFormat(8191, 8191))
    with pytest.raises(minicodec.StreamError):
        minicodec.decode(headers + PICTURE + b"\x10" * 40)


def test_mutated_streams_end_in_pictures_or_our_error():
    assert set(map(fuzz.try_stream, range(1500))) == {"pictures", "error"}


def test_mutated_y4m_headers_end_in_pictures_or_our_error(tmp_path):
    assert {fuzz.try_header(seed, tmp_path) for seed in range(400)} == {"pictures", "error"}
