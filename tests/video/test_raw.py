"""Raw files: every layout, what a name says, and the check that rows line up."""

import io
import re
import sys
from pathlib import Path

import av
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import minicodec
from minicodec.video.alignment import Alignment
from minicodec.video.names import Description, described
from minicodec.video.pixel_formats import find_pixel_format
from tests import support

CLIP = support.sample("bunny", 6)


def stored(layout, clip=CLIP):
    def arrays(y, u, v):
        tall = [chroma.repeat(2, 0) for chroma in (u, v)]
        return {
            "i420": lambda: [y, u, v],
            "yvu": lambda: [y, v, u],
            "nv12": lambda: [y, np.dstack([u, v])],
            "422": lambda: [y, *tall],
            "444": lambda: [y, *(chroma.repeat(2, 1) for chroma in tall)],
            "yuyv": lambda: [np.dstack([y[:, ::2], tall[0], y[:, 1::2], tall[1]])],
            "gray": lambda: [y],
            "gray16": lambda: [y.astype("<u2") << 8],
            "rgb": lambda: [minicodec.Frame(y, u, v).to_rgb()],
        }[layout]()

    return b"".join(array.tobytes() for frame in clip for array in arrays(*frame))


@pytest.fixture
def read(tmp_path, caplog):
    """Gives the frames of a file with this name and content, and the notices about it."""

    def read_file(name, content, **flags):
        (tmp_path / name).write_bytes(content)
        caplog.clear()
        video = minicodec.read_video(tmp_path / name, **flags)
        assert video[0]
        return video, " | ".join(caplog.messages)

    return read_file


def formats_that_ffmpeg_writes():
    table = support.ffmpeg("-pix_fmts").decode().partition("-----")[2]
    return re.findall(r"^IO... (\w+)", table, re.MULTILINE)


@pytest.mark.slow
@support.needs_ffmpeg
def test_every_format_that_ffmpeg_writes_against_its_own_conversion(cli, caplog):
    smooth = [[support.texture(48 >> p, 64 >> p, n + p, 8) for p in (0, 1, 1)] for n in range(2)]
    clip = [minicodec.Frame(y, u // 3 + 85, 170 - v // 3) for y, u, v in smooth]
    names, writing, reading, converting = formats_that_ffmpeg_writes(), [], [], []
    for number, name in enumerate(names):
        writing += f"-pix_fmt {name} -f rawvideo a_64x48_{name}.yuv".split()
        reading += f"-f rawvideo -s 64x48 -pix_fmt {name} -i a_64x48_{name}.yuv".split()
        # minicodec never changes the range of YUV or grey samples, so nor may ffmpeg.
        kept = {"mono": "gray", "RGB": "yuv420p"}.get(find_pixel_format(name).chroma)
        kept = kept or ("yuvj420p" if "yuvj" in name else "yuv420p")
        converting += f"-map {number} -sws_flags area+accurate_rnd -sws_dither none".split()
        converting += f"-pix_fmt {kept} -f rawvideo {name}.ref".split()
    support.ffmpeg("-i", "-", *writing, data=support.y4m(clip))
    support.ffmpeg(*reading, *converting)
    assert {"yuv410p", "yuyv422", "nv21", "p010le", "bgr24", "gray16be"} < set(names)
    for name in names:
        video = minicodec.read_video(f"a_64x48_{name}.yuv")
        is_mono = find_pixel_format(name).chroma == "mono"
        ours = b"".join(frame.y.tobytes() if is_mono else frame.tobytes() for frame in video)
        errors = abs(np.frombuffer(ours, "u1") - np.fromfile(f"{name}.ref", "u1").astype(int))
        is_coarse = re.search(r"(rgb|bgr)(4|5|8)[^8]?|41[01]p|xyz", name) and "48" not in name
        assert len(video) == 2 and errors.max() <= (8 if is_coarse else 2), name


def test_every_format_that_can_be_read_is_known_in_a_name():
    known = 0
    for name in av.video.format.names:
        try:
            expected = find_pixel_format(name)
        except minicodec.MinicodecError:
            continue  # a graphics card's, or one that libswscale cannot read
        assert described(Path(f"a_{name}_cif.yuv"), Description()).layout == expected
        known += 1
    assert known > 180


@pytest.mark.parametrize(
    ("name", "layout"),
    [
        ("b_422_qcif.yuv", "422"),
        ("b_176x144_30_P444.yuv", "444"),
        ("b_qcif_yuyv422.yuv", "yuyv"),
        ("b_qcif.yuy2", "yuyv"),
        ("b_qcif_YVU420p.yuv", "yvu"),
        ("b_qcif_gray.yuv", "gray"),
        ("b_qcif.y", "gray"),
        ("b.Y", "gray"),
        ("b_qcif_YUV400p16le.yuv", "gray16"),
        ("b_qcif_gray16le.gray", "gray16"),
        ("b_qcif_yuv444p_to_nv12.yuv", "nv12"),
        ("grey_heron_qcif.yuv", "i420"),
        ("take_422_qcif.yuv", "i420"),
        ("rgb_test_qcif.yuv", "i420"),
    ],
)
def test_a_name_gives_the_layout(read, name, layout):
    video, notices = read(name, stored(layout))
    expected = minicodec.read_video([f.y for f in CLIP]) if "gray" in layout else CLIP
    assert support.raw(video) == support.raw(expected) and "line up" not in notices


@pytest.mark.parametrize(
    ("name", "fps", "pixel_format"),
    [
        ("a_320x240_fps24.yuv", "24", None),
        ("a_320x240_fps_24.yuv", "24", None),
        ("a_320x240 8 fps.yuv", "8", None),
        ("a_cif_422_fps50.yuv", "50", "422"),
        ("a_cif_30fps444.yuv", "30", "444"),
        ("a_cif_25_fps_10bit.yuv", "25", "420p10"),
        ("a_cif_10_bit.yuv", None, "420p10"),
        ("a_cif_59_94fps.yuv", "60000/1001", None),
        ("a_cif_23p976.yuv", "24000/1001", None),
        ("a_cif_12_5fps.yuv", "25/2", None),
        ("take_12_50fps_cif.yuv", "50", None),
        ("ducks_444_720p50.yuv", "50", "444"),
        ("a_640x400.yuv", None, None),
        ("a_cif_400fps.yuv", "400", None),
    ],
)
def test_each_part_of_a_name_means_one_thing(name, fps, pixel_format):
    found = described(Path(name), Description())
    assert (found.fps and str(found.fps), found.pixel_format) == (fps, pixel_format)


def test_raw_rgb(read):
    video, notices = read("b_qcif.rgb", stored("rgb"))
    assert minicodec.psnr(video, CLIP)["pooled_psnr"] > 45 and "BT.601" in notices


def test_packed_chroma_keeps_its_last_column_at_an_odd_width(read):
    video, _ = read("a_175x144_yuyv422.yuv", stored("yuyv"))
    assert support.raw(video) == support.raw((f._replace(y=f.y[:, :175])) for f in CLIP)


@pytest.mark.parametrize("layout", ["444", "422", "nv12", "gray", "yuyv", "rgb", "gray16"])
def test_a_wrong_layout_is_refused(read, layout):
    with pytest.raises(minicodec.MinicodecError, match=r"do not line up.*--pix-fmt"):
        read("a_qcif.yuv", stored(layout))


def test_a_wrong_layout_shows_even_without_colour(read):
    colourless = list(minicodec.read_video([frame.y for frame in CLIP]))
    for layout, flags in ("444", {}), ("i420", {"pix_fmt": "gray"}):
        with pytest.raises(minicodec.MinicodecError, match="do not line up"):
            read("a_qcif.yuv", stored(layout, colourless), **flags)


def test_a_size_that_the_rows_contradict_is_refused(read):
    with pytest.raises(minicodec.MinicodecError, match="rows seem 176 samples long"):
        read("c_qcif.yuv", support.raw(support.sample("bunny", 8)), size="cif")


def test_a_fine_test_pattern_is_read_with_the_flags_that_the_refusal_gives(cli):
    diagonal = support.texture(1, 2000, blur=0)[0][np.add.outer(7 * np.arange(144), np.arange(176))]
    content = support.raw(minicodec.read_video([diagonal] * 3))
    Path("card.yuv").write_bytes(content)
    flags = cli.error("encode", "card.yuv", "o.bit", "--size", "qcif").split("give both: ")[1]
    assert flags == "--size 176x144 --pix-fmt i420"
    assert cli.json("encode", "card.yuv", "o.bit", *flags.split())["frames"] == 3


@pytest.mark.parametrize("size", ["192x132", "88x72", "144x176", "176x288"])
def test_a_wrong_size_is_refused_on_a_pipe_too(monkeypatch, size):
    def piped(**flags):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stored("i420"))))
        return support.raw(minicodec.read_video("-", **flags))

    with pytest.raises(minicodec.MinicodecError, match="do not line up"):
        piped(size=size)
    assert piped(size="qcif") == piped(size=size, pix_fmt="i420") == stored("i420")


@pytest.mark.parametrize("size", [(176, 144), (352, 288), (50, 34)])
@pytest.mark.parametrize("kind", ["black", "white", "noise", "extremes", "pan"])
def test_the_check_passes_flat_and_noisy_clips(read, kind, size):
    content = support.raw(support.synthetic(kind, 4, *size))
    assert support.raw(read("a.yuv", content, size=size)[0]) == content


def assert_always_lines_up(source, step):
    frames = list(minicodec.read_video(source, frames=40))
    for first in range(0, len(frames) - 2, step):
        alignment = Alignment(frames[first : first + 3])
        assert alignment.agreeing and not alignment.is_wrong, (source, first)


@pytest.mark.parametrize("name", ["city", "bunny", "cockatoo"])
def test_the_check_passes_the_samples(name):
    assert_always_lines_up(f"sample:{name}", 3)


@pytest.mark.slow
@support.needs_outside_data
def test_the_check_passes_the_standard_clips():
    for clip in (support.OUTSIDE / "clips").iterdir():
        assert_always_lines_up(clip, 12)


@given(st.integers(1, 200), st.integers(1, 100), st.integers(0, 3), st.integers(0, 999))
def test_the_check_passes_any_texture_of_any_size(width, height, blur, seed):
    frames = [[support.texture(height, width, seed + n, blur)] for n in range(3)]
    assert not Alignment(frames).is_wrong


def test_two_numbers_in_a_name_may_be_its_size(read):
    for clip in support.sample("city", 4, 152, 100), support.synthetic("black", 4, 152, 100):
        assert support.raw(read("static_152_100.yuv", support.raw(clip))[0]) == support.raw(clip)
    assert read("qp_32_48.yuv", stored("i420"))[0].format.width == 176  # though 32x48 divides it


@pytest.mark.parametrize(
    "beginning", [b"\0\0\x80\x02\x08" * 200, b"BM", b"\xff\xd8\xff", b"G" * 4000]
)
def test_a_weak_guess_does_not_outrank_the_name(read, beginning):
    content = beginning + stored("i420")[len(beginning) :]
    video, _ = read("cut_qcif.yuv", content[:-100], frames=5)  # so that libavformat is asked
    assert support.raw(video) == content[: 5 * 38016]
