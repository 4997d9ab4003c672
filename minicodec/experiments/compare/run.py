"""The papers' experiment: predict each frame from an original earlier one, and code nothing."""

import collections
from pathlib import Path
from typing import Any

import numpy as np

from ...api.motion_field import RD_QP
from ...errors import MinicodecError, SettingError, require_integer
from ...me.interface import Estimator
from ...me.motion import MotionSearch
from ...me.registry import find_estimators
from ...me.searches.exhaustive import fs
from ...output.progress import Progress, no_progress
from ...output.tables import Row
from ...picture import fill_plane, inside, new_plane
from ...settings import SearchSettings
from ...video.clip import Video, quick_length
from ..clips import READING_OPTIONS, Clips, open_clips
from . import papers
from .comparison import ClipComparison, Comparison, Trial

_DEFAULT_ESTIMATORS = "zero,fs,tss,ds,mosa,epzs"
_SEARCH_OPTIONS = ("block", "search_range", "cost", "epsilon", "umc", "half_pel")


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
        from .figures import save_comparison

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
