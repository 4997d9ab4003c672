"""A sweep's tables, and its folder of files."""

import base64
from pathlib import Path
from typing import Any

import jinja2

from ...output.files import write_atomically
from ...output.tables import Column, Table, to_csv
from .folder import Folder
from .results import MEAN, Results, curve_label

_NAMES = [Column("clip", "clip"), Column("curve", "estimator")]
_EFFORT = [Column("points", "points", ".1f"), Column("operations", "operations", ",.0f")]
_TIME = Column("seconds", "time (s)", ".2f")


def bd_table(experiment: Results) -> Table:
    one_clip = len(experiment.about["clips"]) == 1
    rows = [
        r | {"curve": curve_label(r)}
        for r in experiment.bd_rates
        if not (one_clip and r["clip"] == MEAN)
    ]
    columns = [
        *_NAMES,
        Column("bd_rate", "BD-rate (%)", "+z.2f", "n/a"),
        Column("bd_psnr", "BD-PSNR (dB)", "+z.3f", "n/a"),
        *_EFFORT,
        Column("vector_share", "vector bits", ".1%"),
        Column("texture_share", "texture bits", ".1%"),
        _TIME,
    ]
    notes = [f"Luma, against {experiment.about['anchor']}. The rest are means over a curve's runs."]
    if own_costs := experiment.about["own_costs"]:
        listed = ", ".join(f"{name} ({cost})" for name, cost in own_costs.items())
        notes.append(f"With their own cost, which leaves out the vector's bits: {listed}.")
    for reason in dict.fromkeys(row["note"] for row in rows if row["note"] and row["clip"] != MEAN):
        affected = [f"{row['curve']} on {row['clip']}" for row in rows if row["note"] == reason]
        more = f" and {len(affected) - 3} more" if len(affected) > 3 else ""
        notes.append(f"n/a for {', '.join(affected[:3])}{more}: {reason}.")
    return Table(columns, rows, notes)


def runs_table(experiment: Results) -> Table:
    columns = [
        *_NAMES,
        Column("qp", "qp", "d"),
        Column("bytes", "bytes", ",d"),
        Column("kbps", "kbit/s", ",.1f"),
        *(Column(f"psnr_{plane}", f"PSNR {plane.upper()}", ".2f") for plane in "yuv"),
        Column("pooled_psnr_y", "pooled Y", ".2f"),
        *_EFFORT,
        _TIME,
    ]
    note = "PSNR is the mean over frames, in dB; 'pooled' is that of the mean error."
    return Table(columns, [row | {"curve": curve_label(row)} for row in experiment.rows], [note])


def save_experiment(experiment: Results, figures: dict[str, Any], path: Path) -> None:
    from ...output.plotting import save_figure

    folder = Folder(path)
    results = {"rows": experiment.rows, "failures": experiment.failures, "plots": list(figures)}
    folder.write_record(experiment.about | results)
    write_atomically(path / "results.csv", to_csv(experiment.rows))
    no_figure = {"bd_rate": "n/a", "bd_psnr": "n/a"}
    marked = [
        row | {k: v for k, v in no_figure.items() if row[k] is None} for row in experiment.bd_rates
    ]
    write_atomically(path / "bd_rate.csv", to_csv(marked))
    write_atomically(path / "bd_rate.tex", bd_table(experiment).to_latex())
    for stem, figure in figures.items():
        save_figure(figure, path, stem)
    template = Path(__file__).with_name("report.html").read_text(encoding="utf-8")
    page = jinja2.Template(template, autoescape=True).render(
        about=experiment.about,
        failures=[row | {"curve": curve_label(row)} for row in experiment.failures],
        summary=bd_table(experiment),
        runs=runs_table(experiment),
        plots={
            stem: base64.b64encode((path / f"{stem}.png").read_bytes()).decode() for stem in figures
        },
    )
    write_atomically(path / "report.html", page)
