"""The rate-distortion sweep: every clip, with every estimator, at every quantiser."""

import contextlib
import itertools
import logging
import math
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from ...errors import MinicodecError, SettingError, require_integer
from ...me.interface import Estimator
from ...me.registry import find_estimators, listed
from ...output.progress import Progress, no_progress
from ...output.tables import Row
from ...settings import EncoderSettings
from ...version import __version__, source_digest
from ...video.clip import spooled
from ...video.kinds import SAMPLES
from .. import conditions
from ..clips import READING_OPTIONS, Clips, content_digest, open_clips
from ..variants import (
    FFMPEG,
    Curve,
    curve_label,
    curves_of,
    read_value,
    read_values,
    read_vary,
    variants_of,
)
from ..vectors import pack
from .experiment import Experiment
from .folder import FORMAT_VERSION, Folder
from .results import describe_run
from .runs import ENCODER_OPTIONS, VECTORS, Run, run_here, run_on_cluster

DEFAULT_ESTIMATORS = "fs,tss,ds,mosa,epzs"
DEFAULT_QPS = (3, 5, 9, 16)

_MOST_SAMPLES_KEPT = 640  # along a side of the frame on which vectors are shown

log = logging.getLogger(__name__)


def rd(
    clips: Clips | None = None,
    *,
    me: Any = DEFAULT_ESTIMATORS,
    qp: int | str | Iterable[int] = DEFAULT_QPS,
    vary: Mapping[str, Sequence[Any]] | None = None,
    anchor: str | None = None,
    jobs: int | None = None,
    scheduler: str | None = None,
    out: str | Path | None = None,
    progress: Progress = no_progress,
    **options: Any,
) -> Experiment:
    """Measure bitrate against PSNR for each estimator, on `clips` or else the samples.

    `me` may include "ffmpeg". `options` are those of `encode` and `read_video`; a list of
    `bitrate`s takes the place of `qp`. `vary={"search_range": [4, 16]}` makes a curve of each.
    With `out`, each run is saved there as it ends and never done twice, and the report is written.
    A run that fails is listed in the result's `failures`, and the others go on.

    >>> rd("sample:city", me="fs,tss", qp=[5, 9]).bd_rates[0]["me"]
    'fs'
    """
    if jobs is not None:
        require_integer("jobs", jobs, 1, 1024)
    reading = {name: options.pop(name) for name in READING_OPTIONS if name in options}
    varied = read_vary(vary, ENCODER_OPTIONS)
    ladder = _ladder(varied.pop("qp", qp), varied.pop("bitrate", options.pop("bitrate", None)))
    options = {name: read_value(name, value, ENCODER_OPTIONS) for name, value in options.items()}
    for variant in variants_of(varied | ladder):
        EncoderSettings.from_options(**(options | variant))  # refuses before any work is done
    me = listed(me)
    curves = curves_of(_estimators(me), variants_of(varied))
    anchor_label = _choose_anchor(anchor, curves)
    folder = None if out is None else Folder(Path(out))

    runs = _plan(clips, reading, curves, ladder, options, progress)
    results, errors = _do_missing(runs, folder, jobs, scheduler, reading, progress)
    given = ladder | options | reading
    sources = {run.video.name: run.source for run in runs}.values()
    flags = given | {"anchor": anchor and anchor_label, "out": out}
    about = {
        "format_version": FORMAT_VERSION,
        "minicodec_version": __version__,
        "source_digest": source_digest(),
        "settings": given,
        "vary": varied,
        "anchor": anchor_label,
        "command": conditions.command_line("rd", sources, me, flags, varied),
        **_describe(runs, reading),
    }
    done = [run for run in runs if run.key in results]
    rows = [run.labels | results[run.key] for run in done]
    for row in rows:
        row.pop(VECTORS, None)
    failures = [run.labels | {"error": errors[run.key]} for run in runs if run.key in errors]
    experiment = Experiment(rows, failures, about, _vectors_to_show(done, results))
    if folder:
        progress("plotting", 0, None)
        experiment.save(folder.path)
    return experiment


def _ladder(qps: Any, bitrates: Any) -> dict[str, list[Any]]:
    """The option that goes along each curve, and its values."""
    name, values = ("bitrate", bitrates) if bitrates else ("qp", qps)
    return {name: read_values(name, values, ENCODER_OPTIONS)}


def _estimators(me: list[Any]) -> list[Estimator | None]:
    """None is libavcodec, which comes last."""
    ours = [each for each in me if str(each).lower() != FFMPEG]
    if len(ours) == len(me):
        return [*find_estimators(ours)]
    return [*find_estimators(ours), None] if ours else [None]


def _choose_anchor(wanted: str | None, curves: list[Curve]) -> str:
    """A curve's label. `wanted` is that, an estimator's name, alias or file, or a variant."""
    labels = [curve.labels for curve in curves]
    names = [(wanted or "fs").lower()]
    with contextlib.suppress(MinicodecError):
        names.append(find_estimators(wanted or "fs")[0].name.lower())
    for name, each in itertools.product(names, labels):
        if name in (curve_label(each).lower(), each["me"].lower(), each["variant"].lower()):
            return curve_label(each)
    if wanted:
        raise SettingError(
            f"the anchor {wanted!r} is not among the curves: {', '.join(map(curve_label, labels))}"
        )
    return curve_label(labels[0])


def _plan(
    clips: Clips | None,
    reading: Row,
    curves: list[Curve],
    ladder: dict[str, list[Any]],
    options: Row,
    progress: Progress,
) -> list[Run]:
    runs = []
    samples = [f"sample:{name}" for name in SAMPLES]
    for source, video in open_clips(samples if clips is None else clips, reading):
        progress(f"reading {video.name}", 0, None)
        video = spooled(video)
        clip_digest = content_digest(video)
        if not len(video):
            raise MinicodecError(f"{video.name} has no frames to encode")
        for curve, step in itertools.product(curves, variants_of(ladder)):
            settings = EncoderSettings.from_options(**(options | curve.variant | step))
            point = {"qp": None} | {name: int(getattr(settings, name)) for name in step}
            labels = {"clip": video.name} | curve.labels | point | curve.variant
            runs.append(Run(labels, source, video, clip_digest, curve.estimator, settings))
    return runs


def _do_missing(
    runs: list[Run],
    folder: Folder | None,
    jobs: int | None,
    scheduler: str | None,
    reading: dict[str, Any],
    progress: Progress,
) -> tuple[dict[str, Row], dict[str, str]]:
    """Results and errors, by the runs' keys."""
    distinct = {run.key: run for run in runs}
    results = {
        key: row
        for key, run in distinct.items()
        if folder and (row := folder.read_run(key, run.needed_keys()))
    }
    missing, errors = [run for key, run in distinct.items() if key not in results], {}
    if results:
        log.info("%d of %d runs are already done", len(results), len(distinct))
    outcomes = run_on_cluster(missing, scheduler, reading) if scheduler else run_here(missing, jobs)
    with contextlib.closing(outcomes):
        progress("runs", len(results), len(distinct))
        for run, outcome in outcomes:
            if isinstance(outcome, BaseException):
                errors[run.key] = (
                    str(outcome) if isinstance(outcome, MinicodecError) else repr(outcome)
                )
            else:
                results[run.key] = outcome
                if folder:
                    folder.write_run(run.key, outcome)
            progress("runs", len(results) + len(errors), len(distinct))
    return results, errors


def _describe(runs: list[Run], reading: Row) -> Row:
    """What the record says of the clips, estimators, settings and libraries."""
    clips = [
        {
            "name": name,
            "size": f"{run.video.format.width}x{run.video.format.height}",
            "frames": len(run.video),
            "fps": float(run.video.format.fps),
            "digest": run.clip_digest,
        }
        for name, run in {run.video.name: run for run in runs}.items()
    ]
    estimators = {run.labels["me"]: run.estimator for run in runs}
    in_force = [run.options_in_force() for run in runs]
    ranges = [
        (run.estimator, options["search_range"])
        for run, options in zip(runs, in_force, strict=True)
        if run.estimator
    ]
    return {
        "clips": clips,
        "estimators": {name: each and each.digest() for name, each in estimators.items()},
        "own_costs": {name: e.own_cost for name, e in estimators.items() if e and e.own_cost},
        "searches": conditions.describe_searches(ranges),
        "in_force": conditions.settings_in_force(in_force, reading),
        "versions": conditions.library_versions(),
    }


def _vectors_to_show(runs: list[Run], results: dict[str, Row]) -> dict[str, Row]:
    """For each clip, those nearest to its motion: of the widest search, at the finest quantiser."""

    def thoroughness(run: Run) -> tuple[float, float]:
        return run.settings.bitrate or -run.settings.qp, results[run.key]["points"]

    shown = {}
    with_vectors = [run for run in runs if results[run.key].get(VECTORS)]
    for clip, candidates in itertools.groupby(with_vectors, lambda run: run.video.name):
        run = max(candidates, key=thoroughness)
        vectors = results[run.key][VECTORS]
        luma = run.video[vectors["frame"]].y
        step = math.ceil(max(luma.shape) / _MOST_SAMPLES_KEPT)
        frame = pack(samples=luma[::step, ::step], step=np.array(step))
        shown[clip] = {"run": describe_run(run.labels), **vectors, "luma": frame}
    return shown
