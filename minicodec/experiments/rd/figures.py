"""The plots of a rate-distortion sweep."""

import contextlib

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import PercentFormatter
from scipy.interpolate import PchipInterpolator

from ...errors import MinicodecError
from ...metrics.bjontegaard import curve
from ...output.plotting import (
    COLOURS,
    Curves,
    curves_figure,
    house_style,
    shorten,
    trade_off_figure,
)
from ...output.tables import Row
from ..clips import file_stem
from .results import MEAN, Results, curve_label, curves_by_clip, rates_and_psnrs

_RATE = "bitrate (kbit/s)"


def rd_figures(experiment: Results) -> dict[str, Figure]:
    anchor, figures = experiment.about["anchor"], {}
    for number, (clip, rows) in enumerate(curves_by_clip(experiment).items(), 1):
        stem, curves = (
            file_stem(number, clip),
            {label: rates_and_psnrs(r) for label, r in rows.items()},
        )
        figures[f"rd_{stem}"] = curves_figure(
            curves, clip, _RATE, "luma PSNR (dB)", log_x=True, panels=False
        )
        if len(curves) > 1 and anchor in curves:
            with contextlib.suppress(MinicodecError):  # the anchor's curve cannot be interpolated
                label = f"PSNR above {shorten(anchor, 24)} at the same rate (dB)"
                gaps = _gaps(curves, anchor)
                figures[f"difference_{stem}"] = curves_figure(gaps, clip, _RATE, label, log_x=True)
    means = [
        row for row in experiment.bd_rates if row["clip"] == MEAN and row["points"] is not None
    ]
    points = {
        curve_label(r): (r["points"], r["bd_rate"])
        for r in means
        if r["bd_rate"] is not None and r["points"]
    }
    if len(points) > 1:
        label = f"BD-rate against {shorten(anchor, 24)} (%)"
        figures["bd_rate_vs_points"] = trade_off_figure(
            points, "Bits against search effort, mean of the clips", label
        )
    if means:
        figures["bits"] = _bits_figure(means)
    return figures


def _gaps(curves: Curves, anchor: str) -> Curves:
    """Each point's height above the anchor's curve, which goes on straight past its ends."""
    log_rates, psnrs = curve(*curves[anchor])
    smooth = PchipInterpolator(log_rates, psnrs)
    slopes = np.diff(psnrs) / np.diff(log_rates)
    gaps = {}
    for label, (rates, values) in curves.items():
        within = np.clip(np.log(rates), log_rates[0], log_rates[-1])
        beyond = np.log(rates) - within
        expected = smooth(within) + beyond * np.where(beyond < 0, slopes[0], slopes[-1])
        gaps[label] = rates, list(values - expected)
    return gaps


@house_style()
def _bits_figure(means: list[Row]) -> Figure:
    figure = Figure((6.4, 1.3 + 0.27 * len(means)), layout="constrained")
    axes, places = figure.subplots(), range(len(means))
    vectors, texture = (
        np.array([row[f"{k}_share"] for row in means]) for k in ("vector", "texture")
    )
    bars = axes.barh(places, vectors, color=COLOURS[5], label="vectors")
    axes.barh(places, texture, left=vectors, color=COLOURS[1], label="texture")
    axes.barh(
        places,
        1 - vectors - texture,
        left=vectors + texture,
        color="#bbbbbb",
        label="modes and headers",
    )
    axes.bar_label(
        bars, [f"{share:.1%} vectors" for share in vectors], padding=4, color="white", fontsize=8
    )
    axes.set_yticks(places, [shorten(curve_label(row)) for row in means])
    axes.set(
        xlim=(0, 1), ylim=(len(means) - 0.4, -0.6), title="Where the bits go, mean of all runs"
    )
    axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.grid(False)
    figure.legend(loc="outside lower center", ncols=3)
    return figure
