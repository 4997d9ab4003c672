"""Draws the guide's figures and the README's plot from the samples, into docs/figures."""

import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.figure import Figure

import minicodec
from minicodec.api.decoding import open_stream
from minicodec.entropy.tables import STANDARD_CODES
from minicodec.frame import to_rgb
from minicodec.output.plotting import COLOURS, curves_figure, house_style, render
from minicodec.transform.dct import C, forward_dct, inverse_dct
from minicodec.transform.quantiser import dequantise, quantise

DOCS = Path(__file__).parent.parent
BIRD, BUNNY, CITY = (minicodec.read_video(f"sample:{n}") for n in ("cockatoo", "bunny", "city"))
SAMPLES: dict[str, Any] = {"cmap": "gray", "vmin": 0, "vmax": 255}
DIFFERENCES: dict[str, Any] = {"cmap": "gray", "vmin": -48, "vmax": 48}


def panels(*pictures: tuple[str, np.ndarray, dict[str, Any]]) -> Figure:
    height, width = pictures[0][1].shape[:2]
    figure = Figure((8, 8 / len(pictures) * height / width + 0.35), layout="constrained")
    for axes, (title, picture, style) in zip(
        figure.subplots(1, len(pictures)), pictures, strict=True
    ):
        axes.imshow(picture, interpolation="nearest", **style)
        axes.set_title(title)
        axes.set_axis_off()
    return figure


def residual(title: str, current: np.ndarray, prediction: np.ndarray) -> Any:
    difference = current.astype(int) - prediction
    return f"{title}: MSE {np.mean(difference**2):.0f}", difference, DIFFERENCES


def yuv() -> Figure:
    frame, stretched = BUNNY[20], {"cmap": "gray", "vmin": 88, "vmax": 168}
    figure = panels(
        ("the frame", to_rgb(frame, False), {}),
        ("Y, 176x144", frame.y, SAMPLES),
        ("U, 88x72", frame.u, stretched),
        ("V, 88x72", frame.v, stretched),
    )
    for axes in figure.axes[2:]:
        axes.set(xlim=(-44, 132), ylim=(108, -36))
    return figure


def differences() -> Figure:
    pairs = {"city": CITY, "bunny": BUNNY, "cockatoo": BIRD}.items()
    return panels(*(residual(name, video[11].y, video[10].y) for name, video in pairs))


def block_matching() -> Figure:
    current, reference = BIRD[11].y, BIRD[10].y
    field = minicodec.estimate_motion(current, reference, me="fs", search_range=16)
    figure = panels(
        ("vectors", current, SAMPLES),
        residual("without them", current, reference),
        residual("with them", current, field.prediction),
    )
    y, x = 16 * np.indices(field.active.shape) + 7.5
    arrows: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "scale": 1, "width": 0.007}
    figure.axes[0].quiver(x, y, *field.vectors.transpose(2, 0, 1), color="#F0E442", **arrows)
    return figure


def fast_searches() -> Figure:
    from search_paths import draw_path

    figure = Figure((8, 2.9), layout="constrained")
    for axes, me in zip(figure.subplots(1, 3), ("tss", "ds", "epzs"), strict=True):
        draw_path(axes, me)
    return figure


def half_pel() -> Figure:
    current, reference = BIRD[11].y, BIRD[10].y
    tools = {"whole samples": (False, False), "half-pel": (True, False), "and UMC": (True, True)}
    fields = {
        title: minicodec.estimate_motion(
            current, reference, me="fs", search_range=16, half_pel=half, umc=umc
        )
        for title, (half, umc) in tools.items()
    }
    return panels(*(residual(title, current, field.prediction) for title, field in fields.items()))


def dct() -> Figure:
    block = BIRD[11].y[32:40, 88:96].astype(int)
    patterns = np.pad(np.einsum("vy,ux->vyux", C, C), [(0, 0), (0, 1)] * 2, constant_values=np.nan)
    figure = panels(
        ("the 64 patterns", patterns.reshape(72, 72), {"cmap": "gray"}),
        ("a block", block, SAMPLES),
        ("its coefficients", forward_dct(block), {"cmap": "RdBu_r", "vmin": -150, "vmax": 150}),
    )
    for axes, values in zip(figure.axes[1:], (block, forward_dct(block)), strict=True):
        for (y, x), value in np.ndenumerate(values):
            is_dark = value < 128 if values is block else abs(value) > 100
            axes.text(
                x, y, str(value), ha="center", va="center", size=7, color="w" if is_dark else "k"
            )
    return figure


def quantisation() -> Figure:
    def coded_at(qp: int) -> Any:
        picture, kept = BUNNY[20].y[24:104, 48:136].astype(int), []
        for y, x in 8 * np.array(list(np.ndindex(10, 11))):
            levels = quantise(forward_dct(picture[y : y + 8, x : x + 8]), qp, True, 0, False)
            picture[y : y + 8, x : x + 8] = inverse_dct(dequantise(levels, qp, True, 0))
            kept.append(np.count_nonzero(levels))
        return f"qp {qp}: {np.mean(kept):.1f} of 64 levels", picture, SAMPLES

    return panels(*map(coded_at, (2, 5, 12, 31)))


def huffman() -> Figure:
    with open_stream(minicodec.encode(BUNNY).data, logging=True) as stream:
        for _ in stream:
            pass
    counts = stream.tables.code("inter").counts
    used = counts > 0
    lengths, shares = (
        np.array(list(map(len, STANDARD_CODES["inter"])))[used],
        counts[used] / counts.sum(),
    )
    figure = Figure((6.4, 3.2), layout="constrained")
    axes = figure.subplots(
        subplot_kw={"xscale": "log", "title": "Inter events in sample:bunny at qp 5"}
    )
    axes.plot(shares, lengths, "o", color=COLOURS[1], mfc="none", label="the standard's word")
    axes.plot(
        np.sort(shares), -np.log2(np.sort(shares)), color=COLOURS[2], label="ideal: -log2(share)"
    )
    axes.set(xlabel="share of all events", ylabel="bits")
    axes.xaxis.set_major_formatter(lambda share, _: f"{100 * share:g}%")
    axes.legend()
    return figure


def drift() -> Figure:
    loops = {"closed loop": False, "open loop": True}
    results = {name: minicodec.encode(BUNNY, qp=10, open_loop=flag) for name, flag in loops.items()}
    curves = {
        name: (range(30), [p.psnr_y for p in each.pictures]) for name, each in results.items()
    }
    return curves_figure(
        curves, "sample:bunny at qp 10", "picture", "luma PSNR at the decoder (dB)"
    )


def rate_distortion() -> Figure:
    sweep = minicodec.rd(
        "sample:bunny", me="epzs,ffmpeg", vary={"preset": ["fast", "default", "best"]}
    )
    return sweep.figures()["rd_1-sample-bunny"]


def own_estimator() -> Figure:
    me = ["fs", "tss", "ds", "arps", "epzs", DOCS.parent / "examples" / "my_search.py"]
    return minicodec.rd(me=me).figures()["bd_rate_vs_points"]


def demo() -> Figure:
    return minicodec.rd().figures()["rd_2-sample-cockatoo"]


FIGURES: list[Callable[[], Figure]] = [
    yuv, differences, block_matching, fast_searches, half_pel, dct, quantisation, huffman, drift,
    rate_distortion, own_estimator, demo,
]  # fmt: skip

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else DOCS / "figures"
    with house_style():
        for draw in FIGURES:
            (folder / f"{draw.__name__}.png").write_bytes(render(draw(), "png"))
