"""Images and arrays of every depth, and the GIF and PNG files that we write."""

from fractions import Fraction
from pathlib import Path

import av
import imageio.v3 as iio
import numpy as np
import pytest
import scipy.io
from PIL import Image

import minicodec
from tests import support

RAMP = (np.add.outer(np.arange(48), 4 * np.arange(64)) % 256).astype(np.uint8)
RAMPS = np.stack([np.roll(RAMP, n, 1) for n in range(6)])


def lumas(source):
    return np.array([frame.y for frame in minicodec.read_video(source)])


@pytest.mark.parametrize(
    ("suffix", "samples", "note"),
    [
        ("tif", (RAMPS / 255).astype("f4"), "float32"),
        ("tif", RAMPS / 255, "float64"),
        ("tif", RAMPS.astype("f4"), "as 8-bit"),
        ("png", RAMPS.astype("u2") * 4, "10-bit"),
        ("png", RAMPS.astype("u2") * 16, "12-bit"),
        ("png", RAMPS.astype("u2") * 257, "16-bit"),
        ("tga", RAMPS, "grey"),
    ],
)
@pytest.mark.filterwarnings("ignore::DeprecationWarning")
def test_images_of_any_depth_give_the_ramp(cli, caplog, suffix, samples, note):
    for number, image in enumerate([0 * samples[0], *samples]):  # it fades in from black
        iio.imwrite(f"{number}.{suffix}", image)
    assert np.array_equal(lumas(".")[1:], RAMPS) and note in caplog.text


@support.needs_ffmpeg
@pytest.mark.parametrize("name", ["%d.ras", "%d.dpx", "%d.pcx", "%d.png"])
def test_whatever_imageio_opens_is_an_image(cli, name):
    rgb = np.stack([RAMPS, RAMPS[::-1], 255 - RAMPS], axis=3)[:3]
    twelve_bits = name == "%d.png"
    data = (rgb.astype("<u2") * 16 if twelve_bits else rgb).tobytes()
    layout = "rgb48le" if twelve_bits else "rgb24"
    support.ffmpeg(*f"-f rawvideo -pix_fmt {layout} -s 64x48 -i - {name}".split(), data=data)
    assert abs(lumas(".") - (16 + rgb @ [0.299, 0.587, 0.114] * 219 / 255)).max() < 1.5


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
@pytest.mark.parametrize("which", [0, 1])
def test_transparency_is_named(cli, mode, which):
    Image.new("RGB", (16, 16)).save(f"{1 - which}.png")
    Image.new(mode, (16, 16)).save(f"{which}.png", **({"transparency": 0} if mode == "P" else {}))
    assert cli("encode", ".", "o.bit").err.count("alpha (transparency) dropped") == 1


def test_a_folder_names_what_it_leaves_out_but_never_skips_a_damaged_frame(cli, caplog):
    for number, image in enumerate(RAMPS):
        iio.imwrite(f"{number}.png", image)
    iio.imwrite("preview.gif", RAMPS, is_batch=True)
    Path("notes.txt").write_text("a ramp\n" * 100)
    assert np.array_equal(lumas("."), RAMPS) and "notes.txt, preview.gif" in caplog.text
    Path("3.png").write_bytes(b"damaged")
    assert "3.png cannot be read" in cli.error("encode", ".", "o.bit")
    assert len(minicodec.decode("o.partial.bit")) == 3


@pytest.mark.parametrize(
    "array",
    [RAMPS, RAMPS.astype(int), RAMPS / 255, RAMPS[..., None], np.asfortranarray(RAMPS), RAMP],
)
def test_numpys_own_files(cli, array):
    np.save("d_qcif.npy", array)
    assert np.array_equal(lumas("d_qcif.npy"), RAMPS if array.ndim > 2 else [RAMP])


@pytest.mark.parametrize(
    ("name", "save", "cause"),
    [
        ("d_qcif.mat", lambda name: scipy.io.savemat(name, {"clip": RAMPS}), "MATLAB"),
        ("d_qcif.npz", lambda name: np.savez(name, RAMPS), "archive"),
        ("d.npy", lambda name: np.save(name, RAMPS.ravel()), "(frames, height, width)"),
        ("d.npy", lambda name: np.save(name, RAMPS * 1j), "complex"),
        ("d.npy", lambda name: np.save(name, np.array([{}])), "array of numbers"),
    ],
)
def test_other_arrays_are_refused_by_name(cli, name, save, cause):
    save(name)
    assert cause in cli.error("encode", name, "o.bit", "--size", "qcif")


def test_a_gif_with_a_pause_has_its_mean_rate(cli, caplog):
    iio.imwrite("pause.gif", RAMPS, is_batch=True, duration=[2000] + [40] * 5)
    video = minicodec.read_video("pause.gif")
    assert (len(video), video.format.fps) == (6, Fraction(6000, 2200)) and "varies" in caplog.text


def test_our_gif_keeps_equal_frames(cli):
    still = support.synthetic("black", 3, 32, 32) + support.sample("city", 2, 32, 32)
    Path("in.bit").write_bytes(minicodec.encode(minicodec.read_video(still, fps=25)).data)
    cli("decode", "in.bit", "out.gif")
    video = minicodec.read_video("out.gif")
    assert (len(video), video.format.fps) == (5, 25)
    assert minicodec.psnr(video[3:], minicodec.decode("in.bit")[3:])["psnr_y"] > 35
    with av.open("out.gif") as container:
        assert len(list(container.decode(video=0))) == 5


@pytest.mark.parametrize("target", ["frames/", "f%02d.png"])
def test_frames_of_an_earlier_run_are_named(cli, target):
    stream = support.GOLDEN / "standard.bit"
    assert "older" not in cli("decode", stream, target).err + cli("decode", stream, target).err
    notices = cli("decode", stream, target, "--frames", 3).err
    assert "older images" in notices and "04.png, f" in notices and "03.png" not in notices
