"""The papers' experiment: predict each frame from an original earlier one, and code nothing."""

import collections
import dataclasses
import time
from pathlib import Path
from statistics import fmean
from typing import Any

import numpy as np

from ..checks import require_integer
from ..errors import MinicodecError, SettingError
from ..me.exhaustive import fs
from ..me.field import RD_QP, compensate
from ..me.interface import Estimator
from ..me.motion import MotionSearch
from ..me.registry import find_estimators
from ..picture import fill_plane, inside, new_plane
from ..quality import psnr
from ..settings import SearchSettings
from ..video.clip import Video, quick_length
from . import papers
from .clips import READING_OPTIONS, Clips, Progress, no_progress, open_clips
from .tables import Column, Row, Table

_DEFAULT_ESTIMATORS = "zero,fs,tss,ds,mosa,epzs"
_SEARCH_OPTIONS = ("block", "search_range", "cost", "epsilon", "umc", "half_pel")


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
        figures["mse"] = compensate(search, prediction, self.errors, *self.size)
        figures["psnr"] = psnr(figures["mse"])
        figures["points"] = search.points() / self.errors.size
        figures["half_pel_points"] = search.half_pel_points() / self.errors.size
        figures["operations"] = search.operations() / self.errors.size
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
            "half_pel_points": means["half_pel_points"],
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


def compare(clips: Clips, *, out: str | Path | None = None, **options: Any) -> list[Row]:
    """Compare estimators by how well they predict; one row for each clip and estimator.

    The options are the `compare` command's: me, block, search_range, cost, distance, umc,
    half_pel, epsilon, paper, and those of `read_video`. `out` is a folder for tables and plots.

    >>> [round(row["points"]) for row in compare("sample:city", me="zero,fs", umc=True)]
    [1, 225]
    """
    return run_comparison(clips, out, no_progress, **options).rows


def run_comparison(
    clips: Clips, out: str | Path | None, progress: Progress, paper: str | None = None, **given: Any
) -> Comparison:
    paper = paper and paper.lower()
    options = papers.conditions_of(paper) if paper else {}
    options |= {name: value for name, value in given.items() if value is not None}
    for name in options.keys() - {"me", "distance", *_SEARCH_OPTIONS, *READING_OPTIONS}:
        raise SettingError(f"compare has no option {name!r}")
    settings = SearchSettings(**{k: options[k] for k in _SEARCH_OPTIONS if k in options})
    require_integer("distance", distance := options.get("distance", 1), 1, 1000)
    estimators = find_estimators(options.get("me", _DEFAULT_ESTIMATORS))
    videos = open_clips(clips, {k: options[k] for k in READING_OPTIONS if k in options})
    if out is not None:
        Path(out).mkdir(parents=True, exist_ok=True)
    for done, each in enumerate(estimators):  # here, so that the clock never runs while compiling
        progress("preparing estimators", done, len(estimators))
        blank = new_plane(1, 1, settings.block)
        MotionSearch(each, settings, blank).run(blank, blank, RD_QP)
    compared = [_compare_on(video, estimators, settings, distance, progress) for _, video in videos]
    for (_, video), clip in zip(videos, compared, strict=True):
        published = papers.published_figures(paper, video) if paper else {}
        for row in clip.rows:
            row.update(published.get(row["me"], {}))
    comparison = Comparison(settings, distance, paper, compared)
    if out is not None:
        from .compare_output import save_comparison

        save_comparison(comparison, Path(out), progress)
    return comparison


def _compare_on(
    video: Video,
    estimators: list[Estimator],
    settings: SearchSettings,
    distance: int,
    progress: Progress,
) -> ClipComparison:
    trials = [Trial(each, settings, video) for each in estimators]
    is_full = [each.py_func is fs.py_func and not each.detector for each in estimators]
    full = trials[is_full.index(True)] if any(is_full) else Trial(fs, settings, video)
    prediction, total = new_plane(*full.size, settings.block), quick_length(video)
    earlier: collections.deque[np.ndarray] = collections.deque(maxlen=distance)
    shown_number, shown_frame, count = max(distance, (total or 0) // 2), None, 0
    for count, frame in enumerate(video, 1):
        current = new_plane(*full.size, settings.block)
        fill_plane(current, frame.y)
        for trial in dict.fromkeys([full, *trials]) if len(earlier) == distance else ():
            trial.predict(current, earlier[0], prediction)
            found = np.count_nonzero(trial.errors <= full.errors) / trial.errors.size
            trial.per_frame["found"].append(float(found))
            if count - 1 == shown_number:
                shown_frame = frame.y
                trial.shown = inside(prediction, *full.size).copy(), trial.search.active
        earlier.append(current)
        progress(video.name, count, total)
    if shown_frame is None:
        raise MinicodecError(
            f"{video.name} has {count} frames, and predicting needs {distance + 1}"
        )
    rows = [{"clip": video.name, "me": t.name, **t.row(full), "frames": count} for t in trials]
    return ClipComparison(video.name, trials, rows, shown_frame, shown_number)
