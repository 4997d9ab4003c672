"""The tables, plots and pictures of `compare --out`."""

import math
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from ...output.files import write_atomically
from ...output.plotting import (
    curves_figure,
    house_style,
    render,
    save_figure,
    shorten,
    trade_off_figure,
)
from ...output.progress import Progress
from ...output.tables import to_csv
from ..clips import file_stem
from .comparison import ClipComparison, Comparison

_PER_FRAME = {
    "mse": "prediction MSE",
    "psnr": "prediction PSNR (dB)",
    "points": "search points per block",
}
_RESIDUAL_LIMIT = 48


def save_comparison(comparison: Comparison, folder: Path, progress: Progress) -> None:
    table = comparison.table()
    write_atomically(folder / "compare.csv", to_csv(comparison.rows))
    write_atomically(folder / "compare.md", table.to_markdown())
    write_atomically(folder / "compare.tex", table.to_latex())
    per_frame = []
    for number, clip in enumerate(comparison.clips, 1):
        progress("plotting", number - 1, len(comparison.clips))
        stem, frames = (
            file_stem(number, clip.name),
            range(comparison.distance, clip.rows[0]["frames"]),
        )
        for key, label in _PER_FRAME.items():
            curves = {trial.name: (frames, trial.per_frame[key]) for trial in clip.trials}
            save_figure(curves_figure(curves, clip.name, "frame", label), folder, f"{key}_{stem}")
        points = {row["me"]: (row["points"], row["loss"]) for row in clip.rows if row["points"]}
        label = "PSNR lost against full search (dB)"
        save_figure(trade_off_figure(points, clip.name, label), folder, f"quality_{stem}")
        pictures = _pictures_figure(clip, comparison.settings.block)
        write_atomically(folder / f"frames_{stem}.png", render(pictures, "png"))
        per_frame += [
            {"clip": clip.name, "me": trial.name, "frame": frame}
            | {k: trial.per_frame[k][i] for k in _PER_FRAME}
            for trial in clip.trials
            for i, frame in enumerate(frames)
        ]
    write_atomically(folder / "per_frame.csv", to_csv(per_frame))


@house_style()
def _pictures_figure(clip: ClipComparison, block: int) -> Figure:
    """One frame as each estimator predicts it, beside what is left to code."""
    height, width = clip.shown_frame.shape
    across = 1 if len(clip.trials) == 1 else 2 if len(clip.trials) <= 8 else 3
    down, panel_height = math.ceil(len(clip.trials) / across), min(2.4 * height / width, 4)
    figure = Figure((4.9 * across, (panel_height + 0.3) * down + 0.6), layout="constrained")
    grid = figure.subplots(down, 2 * across, squeeze=False).reshape(-1, 2)
    for axes in grid.ravel():
        axes.set_axis_off()
    for (left, right), trial in zip(grid, clip.trials, strict=False):
        assert trial.shown
        prediction, active = trial.shown
        residual = clip.shown_frame.astype(np.int32) - prediction
        left.imshow(prediction, cmap="gray", vmin=0, vmax=255)
        left.set_title(shorten(trial.name, 30), fontsize=9)
        right.imshow(residual, cmap="gray", vmin=-_RESIDUAL_LIMIT, vmax=_RESIDUAL_LIMIT)
        right.set_title(f"residual, MSE {np.mean(residual**2):.1f}", fontsize=9)
        if trial.search.estimator.detector:
            tint = active.repeat(block, 0).repeat(block, 1)[:height, :width, None] * [
                0.9,
                0.6,
                0,
                0.4,
            ]
            left.imshow(tint)
            left.set_title(f"{shorten(trial.name, 20)}, active in orange", fontsize=9)
    figure.suptitle(
        f"{shorten(clip.name)}, frame {clip.shown_number}\n"
        "compensated frame, and residual "
        f"from black (-{_RESIDUAL_LIMIT}) to white (+{_RESIDUAL_LIMIT})"
    )
    return figure
