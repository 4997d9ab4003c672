"""The outcome of a sweep: its rows, and all that is worked out from them."""

import dataclasses
import functools
from statistics import fmean
from typing import Any

from ...errors import MinicodecError
from ...metrics.bjontegaard import bd_psnr, bd_rate
from ...output.tables import Row

MEAN = "mean"  # in place of a clip's name
_MEANS = ("points", "operations", "vector_share", "texture_share")


def curve_label(row: Row) -> str:
    return f"{row['me']} {row['variant']}".strip()


@dataclasses.dataclass
class Results:
    """A row for each run, and the BD-rates that follow from the rows."""

    rows: list[Row] = dataclasses.field(repr=False)  # one for each run
    failures: list[Row]  # the runs that failed, each with its `error`
    about: dict[str, Any] = dataclasses.field(repr=False)  # settings, versions, digests, the anchor

    @functools.cached_property
    def bd_rates(self) -> list[Row]:
        """Each curve against the anchor, for each clip and then as the mean of all.

        Where there is no figure, `bd_rate` or `bd_psnr` is None and `note` says why.
        """
        everything = self.rows + self.failures
        names = {
            curve_label(row): {"me": row["me"], "variant": row["variant"]} for row in everything
        }
        per_clip = [
            {
                "clip": clip,
                **names[label],
                **_summarise(curves.get(label, []), curves.get(self.about["anchor"], [])),
            }
            for clip, curves in curves_by_clip(self).items()
            for label in names
        ]
        means = [
            {"clip": MEAN, **names[label], **_mean(per_clip[i :: len(names)])}
            for i, label in enumerate(names)
        ]
        return per_clip + means


def curves_by_clip(experiment: Results) -> dict[str, dict[str, list[Row]]]:
    """Each curve's rows, by rising rate."""
    curves: dict[str, dict[str, list[Row]]] = {
        clip["name"]: {} for clip in experiment.about["clips"]
    }
    for row in experiment.rows:
        points = curves[row["clip"]].setdefault(curve_label(row), [])
        points.append(row)
        points.sort(key=lambda point: point["kbps"])
    return curves


def rates_and_psnrs(rows: list[Row]) -> tuple[list[float], list[float]]:
    return [row["kbps"] for row in rows], [row["psnr_y"] for row in rows]


def _summarise(rows: list[Row], anchor: list[Row]) -> Row:
    summary: Row = {}
    reasons = []
    for key, delta in (("bd_rate", bd_rate), ("bd_psnr", bd_psnr)):
        try:
            summary[key] = delta(*rates_and_psnrs(anchor), *rates_and_psnrs(rows))
        except MinicodecError as error:
            summary[key] = None
            reasons.append(str(error) if rows else "its runs failed")
    ours = [row for row in rows if row["points"] is not None]
    shares = [
        row
        | {
            f"{kind}_share": row[f"{kind}_bits"] / (8 * row["bytes"])
            for kind in ("vector", "texture")
        }
        for row in ours
    ]
    summary |= {key: fmean(row[key] for row in shares) if ours else None for key in _MEANS}
    seconds = fmean(row["seconds"] for row in rows) if rows else None
    return summary | {"seconds": seconds, "note": "; ".join(dict.fromkeys(reasons))}


def _mean(per_clip: list[Row]) -> Row:
    """A mean that left a clip out would not be comparable with the others, so there is none."""
    mean: Row = {}
    for key in ("bd_rate", "bd_psnr", *_MEANS, "seconds"):
        values = [row[key] for row in per_clip]
        mean[key] = None if None in values else fmean(values)
    lacking = [row["clip"] for row in per_clip if row["note"]]
    return mean | {"note": f"no figure for {', '.join(lacking)}" if lacking else ""}
