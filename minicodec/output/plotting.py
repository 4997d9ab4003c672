"""The kinds of plot that the experiments share, legible in grey and to colour-blind readers."""

import contextlib
import io
import itertools
import math
import warnings
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter, SymmetricalLogLocator
from matplotlib.transforms import Bbox

from .files import write_atomically

Curves = Mapping[str, tuple[Sequence[float], Sequence[float]]]

# Okabe and Ito's palette. Markers and dashes differ too, so colour is never the only clue.
COLOURS = ["#000000", "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"]
_MARKERS = "os^DvPX<>*h"
_DASHES = ["-", "--", "-.", ":"]
_MOST_CURVES_TOGETHER = 7
_STYLE: Any = {
    "text.parse_math": False,  # a $ in a file's name is a dollar sign
    "text.usetex": False,
    "font.size": 9,
    "axes.titlesize": 10,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.formatter.useoffset": False,
    "grid.color": "#e4e4e4",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3
}


@contextlib.contextmanager
def house_style() -> Iterator[None]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


def render(figure: Figure, kind: str) -> bytes:
    data = io.BytesIO()
    with house_style():
        figure.savefig(data, format=kind, dpi=130)
    figure.set_layout_engine("none")  # it is laid out now, and doing that again takes as long
    return data.getvalue()


def save_figure(figure: Figure, folder: Path, stem: str) -> None:
    for kind in ("png", "pdf"):
        write_atomically(folder / f"{stem}.{kind}", render(figure, kind))


def shorten(label: str, length: int = 44) -> str:
    return label if len(label) <= length else f"{label[: length // 2 - 1]}…{label[-length // 2 :]}"


def plain_log_x(axes: Axes) -> None:
    """A logarithmic axis labelled 20, 50, 100 rather than in powers of ten."""
    axes.set_xscale("log")
    low, high = axes.get_xlim()
    steps = (
        (1,) if high > 500 * low else (1, 2, 5) if high > 4 * low else (1, 1.5, 2, 3, 4, 5, 6, 8)
    )
    axes.xaxis.set_major_locator(LogLocator(subs=steps))
    axes.xaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.tick_params(which="minor", bottom=False)


@house_style()
def curves_figure(
    curves: Curves,
    title: str,
    x_label: str,
    y_label: str,
    *,
    log_x: bool = False,
    panels: bool = True,
) -> Figure:
    """Curves with a legend; or, if they are too many to tell apart, a panel for each."""
    if panels and len(curves) > _MOST_CURVES_TOGETHER:
        return _small_multiples(curves, title, x_label, y_label, log_x)
    columns = math.ceil(len(curves) / 16) or 1
    longest = max((len(shorten(label)) for label in curves), default=0)
    figure = Figure((5.4 + columns * (0.7 + 0.07 * longest), 4), layout="constrained")
    axes, lines = figure.subplots(), []
    for i, (x, y) in enumerate(curves.values()):
        style: Any = {
            "color": COLOURS[i % 7],
            "linestyle": _DASHES[i % 4],
            "marker": _MARKERS[i % 11],
        }
        lines += axes.plot(x, y, **style, lw=1.2, ms=5, mfc="none", markevery=max(1, len(x) // 8))
    axes.set(title=shorten(title, 70), xlabel=x_label, ylabel=y_label)
    if log_x and curves:
        plain_log_x(axes)
    figure.legend(
        lines, map(shorten, curves), loc="outside right center", ncols=columns, handlelength=3
    )
    return figure


def _small_multiples(curves: Curves, title: str, x_label: str, y_label: str, log_x: bool) -> Figure:
    columns = min(5, math.ceil(math.sqrt(len(curves))))
    rows = math.ceil(len(curves) / columns)
    width, height = 2 * columns + 0.6, 1.45 * rows + 0.9
    figure = Figure((width, height))  # automatic layout takes seconds with so many panels
    figure.subplots_adjust(
        0.85 / width, 0.65 / height, 1 - 0.15 / width, 1 - 0.7 / height, 0.1, 0.35
    )
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False).ravel()
    all_x, all_y = ([v for curve in curves.values() for v in (*curve[i], math.nan)] for i in (0, 1))
    for axes, (label, (x, y)) in zip(grid, curves.items(), strict=False):
        axes.plot(all_x, all_y, color="#d0d0d0", lw=0.6)
        axes.plot(x, y, color=COLOURS[1], lw=1.4, marker="o" if len(x) < 10 else "", ms=3)
        axes.set_title(shorten(label, 28), fontsize=9)
    for unused in range(len(curves), len(grid)):
        grid[unused].set_visible(False)
        grid[unused - columns].tick_params(labelbottom=True)
    if log_x:
        plain_log_x(grid[0])
    figure.suptitle(shorten(title, 70) + " (the others in grey)")
    figure.supxlabel(x_label, fontsize=10)
    figure.supylabel(y_label, fontsize=10)
    return figure


@house_style()
def trade_off_figure(points: Mapping[str, tuple[float, float]], title: str, y_label: str) -> Figure:
    """Each estimator's (search points, loss), and the Pareto front: those unbeaten on both."""
    figure = Figure((8.5, 6) if len(points) > 12 else (6.4, 4.2), layout="constrained")
    axes = figure.subplots()
    front: list[tuple[float, float]] = []
    for x, y in sorted(points.values()):
        if not front or y < front[-1][1]:
            front.append((x, y))
    others = [point for point in points.values() if point not in front]
    axes.plot(*zip(*front, strict=True), "o--", color=COLOURS[2], lw=1, ms=5, label="Pareto front")
    axes.plot(*zip(*others, strict=True), "s", color=COLOURS[1], mfc="none", ms=5)
    axes.set(title=shorten(title, 70), xlabel="search points per block", ylabel=y_label)
    if points:
        axes.set_xscale("log")
        _spread_crowded_end(axes, [y for _, y in points.values()])
        axes.margins(0.1)
        plain_log_x(axes)
        axes.legend(loc="upper right")
        _label_points(figure, axes, points)
    return figure


def _spread_crowded_end(axes: Axes, values: list[float]) -> None:
    """If a few poor results would squash the rest into a line, make the scale logarithmic."""
    sizes = sorted(map(abs, values))
    if len(sizes) > 7 and sizes[-1] > max(5, 6 * sizes[len(sizes) // 2]):
        axes.set_yscale("symlog", linthresh=1, linscale=1)
        axes.yaxis.set_major_locator(SymmetricalLogLocator(base=10, linthresh=1, subs=(1, 2, 5)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
        axes.set_ylabel(f"{axes.get_ylabel()}; logarithmic beyond 1")


def _label_points(figure: Figure, axes: Axes, points: Mapping[str, tuple[float, float]]) -> None:
    """Put each label in the nearest free place, with a line to its point if that is not close."""
    figure.draw_without_rendering()
    scale = figure.dpi / 72
    spots = [axes.transData.transform(point) / scale for point in points.values()]
    taken = [Bbox.from_bounds(x - 3, y - 3, 6, 6) for x, y in spots]
    frame = Bbox(axes.get_window_extent().get_points() / scale)
    for (label, point), (x, y) in zip(points.items(), spots, strict=True):
        width, height = 5 * len(shorten(label)) + 2, 10
        for radius, eighth in itertools.product(range(5, 120, 7), (1, 7, 0, 3, 5, 4, 2, 6)):
            across, up = math.cos(eighth * math.pi / 4), math.sin(eighth * math.pi / 4)
            dx, dy = (
                radius * across + round(across) * width / 2,
                radius * up + round(up) * height / 2,
            )
            box = Bbox.from_bounds(x + dx - width / 2, y + dy - height / 2, width, height)
            if (
                frame.contains(*box.min)
                and frame.contains(*box.max)
                and not box.count_overlaps(taken)
            ):
                break
        taken.append(box)
        line = (
            {"arrowstyle": "-", "color": "#999999", "lw": 0.6, "shrinkA": 0} if radius > 5 else None
        )
        axes.annotate(
            shorten(label), point, (dx, dy), textcoords="offset points", ha="center", va="center",
            fontsize=8, arrowprops=line,
        ).set_in_layout(False)  # fmt: skip
