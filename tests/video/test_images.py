"""Images, stacks and folders, and the GIF and PNG files that we write."""

import re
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
RGB = np.stack([RAMPS, RAMPS[::-1], 255 - RAMPS], axis=3)

# imageio says that its own copy of tifffile is old.
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning")


def lumas(source, **options):
    return np.array([frame.y for frame in minicodec.read_video(source, **options)])


@pytest.mark.parametrize(
    ("suffix", "samples", "white"),
    [
        ("tif", (RAMPS / 255).astype("f4"), None),
        ("tif", RAMPS / 255, None),
        ("tif", RAMPS.astype("f4"), None),
        ("png", RAMPS.astype("u2") * 4, 1020),
        ("png", np.rint(RAMPS / 255 * 4095).astype("u2"), 4095),
        ("png", RAMPS.astype("u2") * 257, None),
        ("tga", RAMPS, None),
    ],
)
def test_images_of_any_depth_give_the_ramp(cli, suffix, samples, white):
    for number, image in enumerate([0 * samples[0], *samples]):  # it fades in from black
        iio.imwrite(f"{number}.{suffix}", image)
    assert np.array_equal(lumas(".", white=white)[1:], RAMPS)
    assert not white or "--white" in cli.error("encode", ".", "o.bit")


def save_stack(name, images, **options):
    first, *others = map(Image.fromarray, images)
    first.save(name, save_all=True, append_images=others, **options)


@pytest.mark.parametrize("samples", [RAMPS, RAMPS / 255, RGB, RGB.astype("u2") * 257, RGB / 255])
def test_a_stack_an_npy_file_and_an_array_give_the_same_frames(cli, samples):
    iio.imwrite("stack.tif", samples)
    np.save("array.npy", samples)
    expected = support.raw(minicodec.read_video(RAMPS if samples.ndim == 3 else RGB))
    for source in "stack.tif", "array.npy", samples, list(samples):
        assert support.raw(minicodec.read_video(source)) == expected


def test_an_imagej_stack_with_one_page_for_all_its_images(cli):
    Image.fromarray(RAMP).save("a.tif", description="ImageJ=1.53t\nimages=6\nslices=6\n")
    with open("a.tif", "ab") as file:
        file.write(RAMPS[1:].tobytes())
    assert np.array_equal(lumas("a.tif"), RAMPS)


def test_a_stack_of_several_channels_is_refused(cli):
    save_stack("a.tif", RAMPS, description="ImageJ=1.53t\nimages=6\nchannels=2\nframes=3\n")
    assert "(3, 2, 48, 64)" in cli.error("encode", "a.tif", "o.bit")


@pytest.mark.parametrize("count", [1, 6])
def test_deep_colour_in_separate_planes_is_refused(cli, count):
    planes = np.moveaxis(RGB[:count], 3, 1).squeeze().astype("u2") * 257
    with iio.imopen("a.tif", "w", plugin="TIFF") as file:
        writer = file.legacy_get_writer()
        writer.append_data(planes, {"photometric": "rgb", "planarconfig": "separate"})
        writer.close()
    assert "3, 48, 64)" in cli.error("encode", "a.tif", "o.bit")


def test_a_folder_of_stacks_is_refused(cli):
    save_stack("1.tif", RAMPS[:3])
    save_stack("2.tif", RAMPS[3:])
    assert "1.tif holds several images" in cli.error("encode", ".", "o.bit")


def test_a_photos_preview_is_no_frame(cli):
    save_stack("a.jpg", [RGB[0], RGB[0, ::2, ::2]], format="MPO")
    assert len(lumas("a.jpg")) == 1


def save_named(names):
    for name, image in zip(names.split(), RAMPS, strict=False):
        Image.fromarray(image).save(f"{name}.png")


@pytest.mark.parametrize(
    "names",
    [
        "t0.125 t0.250 t0.500 t1.000",
        "t0.5 t1 t1.5 t10",
        "shot7.0009 shot7.0010",
        "2023-12-31_23-59-59 2024-01-01_00-00-00 2024-01-01_00-00-59 2024-01-01_00-01-00",
        "snap-2024-05-01-09h59m58s123 snap-2024-05-01-09h59m59s001 snap-2024-05-01-10h00m01s000",
        "cam2_9_dark cam2_10_light",
        "frameA frameB",
    ],
)
def test_names_that_give_one_order(cli, names):
    save_named(names)
    assert np.array_equal(lumas("."), RAMPS[: len(names.split())])


@pytest.mark.parametrize("names", ["t0.125 t0.5", "v1.9 v1.10", "1 01", "previous current next"])
def test_names_that_give_no_order_are_refused(cli, names):
    save_named(names)
    assert "no one order" in cli.error("encode", ".", "o.bit")


@pytest.mark.parametrize(
    ("names", "patterns"),
    [
        ("in1 in2 out1 out2", ["in%d.png", "out%d.png"]),
        ("cam0_1 cam0_2 cam1_1 cam1_2", ["cam0_%d.png", "cam1_%d.png"]),
        ("1 2 1_mask 2_mask", ["%d.png", "%d_mask.png"]),
    ],
)
def test_two_series_are_refused_with_a_pattern_for_each(cli, names, patterns):
    save_named(names)
    assert re.findall('"(.*?)"', cli.error("encode", ".", "o.bit")) == patterns
    assert np.array_equal([*lumas(patterns[0]), *lumas(patterns[1])], RAMPS[:4])


def test_an_image_of_another_size_is_named(cli):
    save_named("1 2 3")
    Image.fromarray(RAMP[:40]).save("2.png")
    assert "2.png is 64x40" in cli.error("encode", ".", "o.bit")


@pytest.mark.parametrize("suffix", ["yuv", "npy"])
def test_only_images_can_have_a_file_for_each_frame(cli, suffix):
    for number in 1, 2:
        Path(f"{number}.{suffix}").write_bytes(RAMP.tobytes())
    assert f"no images, but 1.{suffix}, 2.{suffix}" in cli.error("encode", ".", "o.bit")


@support.needs_ffmpeg
@pytest.mark.parametrize("name", ["%d.ras", "%d.dpx", "%d.pcx", "%d.png", "%d.ppm"])
def test_rarer_image_formats(cli, name):
    rgb, is_deep = RGB[:3], name in ("%d.png", "%d.ppm")
    data = (rgb.astype("<u2") * 257 if is_deep else rgb).tobytes()
    layout = "rgb48le" if is_deep else "rgb24"
    support.ffmpeg(*f"-f rawvideo -pix_fmt {layout} -s 64x48 -i - {name}".split(), data=data)
    assert abs(lumas(".") - (16 + rgb @ [0.299, 0.587, 0.114] * 219 / 255)).max() < 1.5


@support.needs_ffmpeg
@pytest.mark.parametrize("layout", ["gray16le", "rgb48le"])
@pytest.mark.parametrize("output", ["-c:v libopenjpeg %d.jp2", "%d.sgi", "-rle 0 %d.sgi", "%d.dpx"])
def test_deep_images_keep_all_their_bits(cli, layout, output):
    samples = (RAMPS if layout == "gray16le" else RGB)[:2].astype("<u2") * 256 + 100
    Path("frames").mkdir()
    *options, name = output.split()
    raw = f"-f rawvideo -pix_fmt {layout} -s 64x48 -i -".split()
    support.ffmpeg(*raw, *options, f"frames/{name}", data=samples.tobytes())
    assert minicodec.psnr("frames", samples)["pooled_psnr"] > 80  # cut to 8 bits, it is under 60


@support.needs_ffmpeg
@pytest.mark.parametrize(("name", "layout"), [("a.apng", "rgb48le"), ("a.fits", "gray16le")])
def test_a_file_of_deep_images_gives_them_all(cli, name, layout):
    samples = (RAMPS if layout == "gray16le" else RGB).astype("<u2") * 257
    raw = f"-f rawvideo -pix_fmt {layout} -s 64x48 -i -".split()
    support.ffmpeg(*raw, name, data=samples.tobytes())
    assert abs(lumas(name) - lumas(samples).astype(int)).max() <= 1


@support.needs_ffmpeg
@pytest.mark.parametrize(
    ("name", "codec"), [("a.ppm", "ppm"), ("a.png", "png"), ("a.jpg", "mjpeg")]
)
def test_images_end_to_end_in_one_file_are_all_read(cli, name, codec):
    command = f"-f rawvideo -pix_fmt rgb24 -s 64x48 -i - -f image2pipe -c:v {codec} {name}"
    support.ffmpeg(*command.split(), data=RGB.tobytes())
    assert len(minicodec.read_video(name)) == len(RGB)


def test_one_tile_is_not_taken_for_the_image(cli):
    """libavif's `avifenc --grid 2x1` made it, of a flat grey 128x64 picture."""
    assert "stored in tiles" in cli.error("encode", Path(__file__).with_name("tiles.avif"), "o.bit")


@pytest.mark.parametrize("mode", ["RGBA", "LA", "P"])
@pytest.mark.parametrize("which", [0, 1])
def test_transparency_is_named(cli, mode, which):
    Image.new("RGB", (16, 16)).save(f"{1 - which}.png")
    Image.new(mode, (16, 16)).save(f"{which}.png", **({"transparency": 0} if mode == "P" else {}))
    assert cli("encode", ".", "o.bit").err.count("alpha (transparency) dropped") == 1


def test_a_folder_may_hold_other_files_but_no_damaged_frame_is_skipped(cli):
    for number, image in enumerate(RAMPS):
        iio.imwrite(f"{number}.png", image)
    iio.imwrite("preview.gif", RAMPS, is_batch=True)
    Path("notes.txt").write_text("a ramp\n" * 100)
    assert np.array_equal(lumas("."), RAMPS)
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
        ("d.npy", lambda name: np.save(name, RGB[0, ..., :2]), "(48, 64, 2)"),
        ("d.flo", lambda name: Path(name).write_bytes(b"PIEH" + bytes(999)), "optical flow"),
        ("cine", lambda name: Path(name).write_bytes(bytes(128) + b"DICM" + bytes(99)), "DICOM"),
    ],
)
def test_other_files_are_refused_by_name(cli, name, save, cause):
    save(name)
    assert cause in cli.error("encode", name, "o.bit", "--size", "qcif")


def test_a_gif_with_a_pause_has_its_mean_rate(cli, caplog):
    iio.imwrite("pause.gif", RAMPS, is_batch=True, duration=[2000] + [40] * 5)
    video = minicodec.read_video("pause.gif")
    assert (len(video), video.format.fps) == (6, Fraction(6000, 2200)) and "varies" in caplog.text


def test_a_cut_gif_gives_its_whole_frames(cli):
    save_stack("a.gif", RAMPS)
    Path("a.gif").write_bytes(Path("a.gif").read_bytes()[:-200])
    assert "the 5 good frames" in cli.error("encode", "a.gif", "o.bit")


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
