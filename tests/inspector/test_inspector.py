"""`inspect`: its table, and its page in a real browser."""

import re
from pathlib import Path

import numpy as np
import pytest
import scipy.fft
from playwright.sync_api import expect

import minicodec
from minicodec.inspector import page as page_module
from tests import support


def numbers(page, grid):
    return np.array(page.locator(f"#{grid} td").all_inner_texts(), int).reshape(8, 8)


def click_macroblock(page, column, row):
    zoom = page.locator("#picture").bounding_box()["width"] / 176
    page.click("#picture", position={"x": (16 * column + 8) * zoom, "y": (16 * row + 8) * zoom})
    expect(page.locator("h2")).to_have_text(
        f"Macroblock {11 * row + column} at ({16 * column}, {16 * row})"
    )


def assert_words_are_the_files(page, stream):
    bits = "".join(f"{byte:08b}" for byte in stream)
    offsets, words = (page.locator(f"#words td:nth-child({n})").all_inner_texts() for n in (1, 4))
    assert len(words) > 3
    assert [
        bits[int(offset) :][: len(word)] for offset, word in zip(offsets, words, strict=True)
    ] == words
    assert list(np.diff(list(map(int, offsets)))) == list(map(len, words[:-1]))


@pytest.mark.parametrize("entropy", ["standard", "huffman"])
def test_the_table_equals_the_encoders_own_count(cli, entropy):
    result = minicodec.encode("sample:bunny", gop=12, preset="best", entropy=entropy)
    Path("in.bit").write_bytes(result.data)
    keys = [
        "picture",
        "type",
        "qp",
        "bits",
        "header_bits",
        "mode_bits",
        "vector_bits",
        "texture_bits",
    ]
    assert [[row[key] for key in keys] for row in cli.json("inspect", "in.bit")] == [
        [getattr(picture, key) for key in keys] for picture in result.pictures
    ]
    assert f"{8 * len(result.data):,}" in cli("inspect", "in.bit").out


def test_the_page_follows_a_macroblock(cli, browse):
    name = "<b>&'x.bit"
    cli("encode", "sample:cockatoo", name, "-q", 2)
    cli(
        "inspect",
        name,
        "--source",
        "sample:cockatoo",
        "--me",
        "fs,ds",
        "--start",
        3,
        "--frames",
        4,
        "--out",
        "p.html",
    )
    page = browse("p.html")
    expect(page.locator("h1")).to_have_text(f"Inside {name}")
    expect(page.locator("#status")).to_contain_text("Picture 4: P")
    page.keyboard.press("ArrowRight")
    expect(page.locator("#status")).to_contain_text("Picture 5: P")
    looks = set()
    for key in "12345tbv":
        page.keyboard.press(key)
        looks.add(page.locator("#picture").screenshot())
    assert len(looks) == 8

    click_macroblock(page, 4, 3)
    page.click("#blocks button >> nth=0")
    assert_words_are_the_files(page, Path(name).read_bytes())
    source, decoded = support.sample()[5].y[48:56, 64:72], minicodec.decode(name)[5].y[48:56, 64:72]
    assert (numbers(page, "source") == source).all() and (
        numbers(page, "reconstruction") == decoded
    ).all()
    assert (numbers(page, "residual") == source - numbers(page, "prediction")).all()
    assert (
        abs(
            scipy.fft.dctn(numbers(page, "residual"), norm="ortho") - numbers(page, "coefficients")
        ).max()
        < 1
    )
    assert (
        abs(
            scipy.fft.idctn(numbers(page, "dequantised"), norm="ortho") - numbers(page, "decoded")
        ).max()
        < 1
    )
    events = re.findall(r"\(\d, (\d+), (-?\d+)\)", page.inner_text("#events"))
    expanded = [n for run, level in events for n in ["0"] * int(run) + [level]]
    assert page.inner_text("#scanned").split() == expanded + ["0"] * (64 - len(expanded))

    field = minicodec.estimate_motion(
        support.sample()[5].y, minicodec.decode(name)[4].y, me="ds", umc=True
    )
    expect(page.locator(".search").last).to_contain_text(
        "best: ({}, {}) costs".format(*field.vectors[3, 4])
    )
    page.keyboard.press(".")
    expect(page.locator(".search").first).to_contain_text("probe 1 of 225: (0, 0)")
    page.keyboard.press("Space")
    expect(page.locator("#status")).not_to_contain_text("Picture 5")


@pytest.mark.parametrize("encoder", ["libavcodec", "huffman"])
def test_other_streams_without_a_source(cli, browse, encoder):
    clip = support.sample("city", 3)
    stream = support.libavcodec_encode(clip, 2, flags="+mv4+aic", ps="300")
    Path("in.bit").write_bytes(
        stream if encoder == "libavcodec" else minicodec.encode(clip, qp=2, entropy=encoder).data
    )
    cli("inspect", "in.bit", "--out", "p.html")
    page = browse("p.html")
    expect(page.locator("[data-view=source]")).to_be_disabled()
    for picture in (2, 0):
        page.click(f"#chart > div >> nth={picture}")
        expect(page.locator("#status")).to_contain_text(f"Picture {picture}")
        click_macroblock(page, 7 + picture, 6)
        assert_words_are_the_files(page, Path("in.bit").read_bytes())


def test_ten_noisy_cif_pictures_fit_and_the_page_says_how_many(cli):
    Path("in.yuv").write_bytes(support.raw(support.synthetic("pan", 30, 352, 288)))
    cli("encode", "in.yuv", "in.bit", "--size", "cif")
    said = cli("inspect", "in.bit", "--source", "in.yuv", "--out", "p.html").err
    assert 9 <= int(re.search(r"pictures 0 to (\d+), as many as fit", said)[1]) < 29
    assert Path("p.html").stat().st_size < 1.02 * page_module.USUAL_BYTES


def test_a_damaged_stream_is_shown_as_far_as_it_goes(cli):
    Path("in.bit").write_bytes((support.GOLDEN / "standard.bit").read_bytes()[:-5])
    assert "pictures 0 to 3 are in p.partial.html" in cli.error(
        "inspect", "in.bit", "--out", "p.html"
    )
    assert "picture 4" in cli.error("inspect", "in.bit")
