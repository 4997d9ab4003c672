"""No output touches an input, and a command that fails leaves every file as it was."""

import sys
from pathlib import Path

import pytest

from tests import support


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


@pytest.fixture
def files(cli):
    Path("old.bit").write_bytes((support.GOLDEN / "standard.bit").read_bytes())
    for target in "png/", "c.y4m", "old.yuv":
        cli("decode", "old.bit", target, "--frames", 2)
    Path("clip.dat").write_bytes(Path("c.y4m").read_bytes())
    Path("mine.py").write_text("# an estimator")
    Path("alias").symlink_to("png")
    Path("loop.bit").symlink_to("loop.bit")
    Path("linked").mkdir()
    Path("linked/frame0002.png").symlink_to("../c.y4m")
    Path("hard.csv").hardlink_to("png/frame0002.png")
    return everything()


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("encode png o.bit --recon png", "is the input"),
        ("encode png o.bit --recon alias/", "is the input"),
        ("encode png/*.png o.bit --recon png/frame.png", "is the input"),
        ("encode png/frame%04d.png o.bit --recon alias/frame%04d.png", "is the input"),
        ("encode png/frame0002.png o.bit --recon png", "is the input"),
        ("encode png o.bit --stats hard.csv", "is the input"),
        ("encode c.y4m o.bit --recon linked", "is the input"),
        ("encode c.y4m o.bit --me mine.py:mine --stats mine.py", "is the input"),
        ("psnr png c.y4m --stats png/frame0001.png", "is the input"),
        ("encode png o.bit --recon png/recon.png", "would join"),
        ("encode png/f*.png o.bit --recon alias/f_%d.png", "would join"),
        ("encode c.y4m o.bit --stats ./o.bit", "two outputs"),
        ("encode c.y4m o.bit --recon png --stats png/frame0001.png", "two outputs"),
        ("encode old.bit clip.dat", "swapped"),
        ("encode c.y4m loop.bit", "loop.bit"),
        ("encode c.y4m o.bit --recon loop.bit/", "loop.bit"),
        ("encode c.y4m old.bit --recon old.yuv --stats /dev/full", "No space"),
        ("encode c.y4m /dev/full --recon png --stats s.csv -q 31", "No space"),
    ],
)
def test_a_slip_loses_nothing(cli, files, arguments, cause):
    if "/dev/full" in arguments and sys.platform != "linux":
        pytest.skip("needs /dev/full")
    assert cause in cli.error(*arguments.split()) and everything() == files


@pytest.mark.parametrize(
    ("arguments", "stream", "mode"),
    [
        ("encode - o.bit --recon c.y4m", "stdin", "r"),
        ("encode c.y4m -", "stdout", "a"),
        ("encode c.y4m o.bit", "stdout", "a"),
        ("encode old.bit - --recon c.y4m", "stdout", "a"),
    ],
)
def test_a_redirect_counts_as_its_file(cli, files, monkeypatch, arguments, stream, mode):
    with open("c.y4m", mode) as file, monkeypatch.context() as patch:
        patch.setattr(sys, stream, file)
        message = cli.error(*arguments.split())
    assert ("is the input" in message or "two outputs" in message) and everything() == files


def test_outputs_beside_the_input_are_allowed_again_and_again(cli, files):
    for _ in range(2):
        cli("encode", "png", "png/o.bit", "--stats", "png/s.csv", "--recon", "png/recon/")
        report = cli.json("encode", "png/frame%04d.png", "o.bit", "--recon", "png/recon/r%d.png")
    assert report["frames"] == 2 and everything().items() > files.items()
