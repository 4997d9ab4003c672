"""What a comparison measures for each estimator on each clip, and the table of that."""

import collections
import dataclasses
import time
from statistics import fmean

import numpy as np

from ...api.motion_field import RD_QP, compensate
from ...me.interface import Estimator
from ...me.motion import MotionSearch
from ...metrics.psnr import psnr
from ...output.tables import Column, Row, Table
from ...picture import new_plane
from ...settings import SearchSettings
from ...video.clip import Video
from . import papers


class Trial:
    """One estimator on one clip."""

    def __init__(self, estimator: Estimator, settings: SearchSettings, video: Video) -> None:
        self.name, self.size = estimator.name, (video.format.height, video.format.width)
        self.search = MotionSearch(estimator, settings, new_plane(*self.size, settings.block))
        self.errors = np.zeros_like(self.search.sads)
        self.per_frame: dict[str, list[float]] = collections.defaultdict(list)
        self.shown: tuple[np.ndarray, np.ndarray] | None = (
            None  # a prediction, and its active blocks
        )

    def predict(self, current: np.ndarray, reference: np.ndarray, prediction: np.ndarray) -> None:
        search, started = self.search, time.perf_counter()
        search.run(current, reference, RD_QP)
        figures = {"seconds": time.perf_counter() - started}
        figures["mse"] = compensate(
            search, prediction, self.errors, *self.size, search.settings.cost == "mse"
        )
        figures["psnr"] = psnr(figures["mse"])
        figures |= search.effort()._asdict()
        figures["active"] = int(np.count_nonzero(search.active))
        for key, value in figures.items():
            self.per_frame[key].append(value)

    def row(self, full: "Trial") -> Row:
        means = {key: fmean(values) for key, values in self.per_frame.items()}
        return {
            **{key: means[key] for key in ("points", "operations", "mse", "psnr", "active")},
            "seconds": sum(self.per_frame["seconds"]),
            "pooled_psnr": psnr(means["mse"]),
            "loss": fmean(full.per_frame["psnr"]) - means["psnr"],
            "speedup": fmean(full.per_frame["operations"]) / means["operations"]
            if means["operations"]
            else None,
            "found": means["found"],
            **{key: means[key] for key in ("half_pel_points", "total_points", "total_operations")},
            "cost": self.search.estimator.own_cost or self.search.settings.cost,
        }


@dataclasses.dataclass
class ClipComparison:
    name: str
    trials: list[Trial]
    rows: list[Row]
    shown_frame: np.ndarray  # the frame whose predictions the trials keep
    shown_number: int


@dataclasses.dataclass
class Comparison:
    settings: SearchSettings
    distance: int
    paper: str | None
    clips: list[ClipComparison]

    @property
    def rows(self) -> list[Row]:
        return [row for clip in self.clips for row in clip.rows]

    def table(self) -> Table:
        rows, s = self.rows, self.settings
        columns = [Column("clip", "clip"), Column("me", "estimator")]
        for column in _COLUMNS:
            if column.key != "active" or any(
                t.search.estimator.detector for t in self.clips[0].trials
            ):
                columns.append(column)
                if any(f"published_{column.key}" in row for row in rows):
                    columns.append(Column(f"published_{column.key}", "(paper)", ".2f"))
        tools = "".join([", UMC"] * s.umc + [", half-pel"] * s.half_pel)
        notes = [
            f"{s.block}x{s.block} blocks, range {s.search_range}, cost {s.cost}{tools}; "
            f"each frame from the original {self.distance} before it.",
            "Points and operations are means per block, MSE and PSNR means over frames; "
            "'pooled' is the PSNR of the mean MSE.",
            "Loss, speed-up (in operations) and 'found' (blocks that match as well) "
            "are against full search.",
        ]
        if others := {row["me"]: row["cost"] for row in rows if row["cost"] != s.cost}:
            notes.append(
                "With their own cost: " + ", ".join(f"{k} ({v})" for k, v in others.items()) + "."
            )
        for clip in self.clips if self.paper else []:
            theirs = [row["published_frames"] for row in clip.rows if "published_frames" in row]
            source = papers.PAPERS[self.paper or ""].citation
            notes.append(
                f"{clip.name}: {clip.rows[0]['frames']} frames here, {theirs[0]} in {source}."
                if theirs
                else f"{clip.name}: {source} has no figures for a clip of this name and size."
            )
        return Table(columns, rows, notes)


_COLUMNS = [
    Column("points", "points", ".2f"),
    Column("operations", "operations", ",.0f"),
    Column("active", "active blocks", ".1f"),
    Column("mse", "MSE", ".2f"),
    Column("psnr", "PSNR (dB)", ".2f"),
    Column("pooled_psnr", "pooled (dB)", ".2f"),
    Column("loss", "loss (dB)", "z.2f"),
    Column("speedup", "speed-up", ".1f"),
    Column("found", "found", ".1%"),
    Column("seconds", "time (s)", ".3f"),
]
