"""The rate-distortion sweep: every clip, with every estimator, at every quantiser."""

import contextlib
import itertools
import logging
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import Any

from ...errors import MinicodecError, SettingError, require_integer
from ...me.interface import Estimator
from ...me.registry import find_estimators, listed
from ...output.progress import Progress, no_progress
from ...output.tables import Row
from ...settings import EncoderSettings
from ...version import __version__, source_digest
from ...video.clip import spooled
from ...video.kinds import SAMPLES
from ..clips import READING_OPTIONS, Clips, content_digest, open_clips
from .experiment import Experiment
from .folder import FORMAT_VERSION, Folder
from .results import curve_label
from .runs import FFMPEG, Run, run_here, run_on_cluster

DEFAULT_ESTIMATORS = "fs,tss,ds,mosa,epzs"
DEFAULT_QPS = (3, 5, 9, 16)

log = logging.getLogger(__name__)


def rd(
    clips: Clips | None = None,
    *,
    me: Any = DEFAULT_ESTIMATORS,
    qp: int | Iterable[int] = DEFAULT_QPS,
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
    vary = dict(vary or {})
    qp, bitrates = vary.pop("qp", qp), vary.pop("bitrate", options.pop("bitrate", None))
    ladder = (
        [{"bitrate": b} for b in _several(bitrates)]
        if bitrates
        else [{"qp": q} for q in _several(qp)]
    )
    variants = [
        dict(zip(vary, values, strict=True))
        for values in itertools.product(*map(_several, vary.values()))
    ]
    if not (ladder and variants):
        raise SettingError("a list of quantisers, bitrates or values to vary is empty")
    for variant, step in itertools.product(variants, ladder):
        EncoderSettings.from_options(
            **(options | variant | step)
        )  # refuses before any work is done
    curves = _curves(me, variants)
    anchor = _choose_anchor(anchor, curves)
    folder = None if out is None else Folder(Path(out))

    runs, about_clips = [], []
    for source, video in open_clips(
        [f"sample:{name}" for name in SAMPLES] if clips is None else clips, reading
    ):
        progress(f"reading {video.name}", 0, None)
        video = spooled(video)
        clip_digest, format = content_digest(video), video.format
        if not len(video):
            raise MinicodecError(f"{video.name} has no frames to encode")
        size = f"{format.width}x{format.height}"
        about_clips.append(
            {"name": video.name, "size": size, "frames": len(video), "digest": clip_digest}
        )
        for (labels, estimator, variant), step in itertools.product(curves, ladder):
            settings = EncoderSettings.from_options(**(options | variant | step))
            point = (
                {"qp": None, "bitrate": settings.bitrate} if bitrates else {"qp": int(settings.qp)}
            )
            runs.append(
                Run(
                    {"clip": video.name} | labels | point | variant,
                    source,
                    video,
                    clip_digest,
                    estimator,
                    settings,
                )
            )

    results, errors = _do_missing(runs, folder, jobs, scheduler, reading, progress)
    about = {
        "format_version": FORMAT_VERSION,
        "minicodec_version": __version__,
        "source_digest": source_digest(),
        "settings": {
            "qp" if not bitrates else "bitrate": _several(bitrates or qp),
            **options,
            **reading,
        },
        "vary": vary,
        "anchor": anchor,
        "clips": about_clips,
        "estimators": {labels["me"]: each and each.digest() for labels, each, _ in curves},
        "own_costs": {each.name: each.own_cost for _, each, _ in curves if each and each.own_cost},
    }
    rows = [run.labels | results[run.key] for run in runs if run.key in results]
    failures = [run.labels | {"error": errors[run.key]} for run in runs if run.key in errors]
    experiment = Experiment(rows, failures, about)
    if folder:
        progress("plotting", 0, None)
        experiment.save(folder.path)
    return experiment


def _several(values: Any) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        return str(values).split(",") if isinstance(values, str) else [values]
    return list(dict.fromkeys(getattr(value, "item", lambda v=value: v)() for value in values))


def _curves(me: Any, variants: list[Row]) -> list[tuple[Row, Estimator | None, Row]]:
    """Each curve's labels, estimator and varied options. libavcodec's come last."""
    ours = [each for each in listed(me) if str(each).lower() != FFMPEG]
    outside = len(ours) < len(listed(me))
    estimators = find_estimators(ours) if ours or not outside else []
    pairs: list[tuple[Estimator | None, Row]] = list(itertools.product(estimators, variants))
    for variant in variants if outside else []:
        understood = (None, {"gop": variant["gop"]} if "gop" in variant else {})
        pairs += [] if understood in pairs else [understood]
    return [
        ({"me": each.name if each else FFMPEG, "variant": _describe(variant)}, each, variant)
        for each, variant in pairs
    ]


def _describe(variant: Row) -> str:
    def word(value: Any) -> str:
        return ("off", "on")[value] if isinstance(value, bool) else str(value)

    flags = (name.removeprefix("search_").replace("_", "-") for name in variant)
    return " ".join(
        f"{flag}={word(value)}" for flag, value in zip(flags, variant.values(), strict=True)
    )


def _choose_anchor(wanted: str | None, curves: list[tuple[Row, Estimator | None, Row]]) -> str:
    """A curve's label. `wanted` is that, an estimator's name, alias or file, or a variant."""
    labels = [labels for labels, _, _ in curves]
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
    results = {key: row for key in distinct if folder and (row := folder.read_run(key))}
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
