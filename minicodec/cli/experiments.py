"""The `compare` and `rd` commands."""

from typing import Annotated

from typer import Argument, Option

from ..errors import MinicodecError
from .console import print_json, progress, say
from .options import (
    ENCODING,
    READING,
    SEARCHING,
    Json,
    Options,
    Parameters,
    assignments,
    with_options,
)

_Estimators = Annotated[
    list[str] | None,
    Option(
        metavar="A,B",
        help="Estimators: names, FILE.py, FILE.npy, NAME+variance, NAME+correlation, or all.",
    ),
]
_Vary = Annotated[
    list[str] | None,
    Option(metavar="NAME=A,B", help="Try each value of a flag or a parameter, as in range=4,16."),
]


def _names(given: list[str] | None) -> list[str] | None:
    from ..me.registry import listed

    return [str(name) for text in given for name in listed(text)] if given else None


@with_options(searching=SEARCHING, reading=READING)
def compare(
    clips: Annotated[list[str], Argument(metavar="CLIP...")],
    *,
    me: _Estimators = None,
    parameters: Parameters = None,
    block: Annotated[int | None, Option(metavar="N", help="4, 8, 16 or 32 (16).")] = None,
    distance: Annotated[
        int | None, Option(metavar="N", help="Predict from N frames back (1).")
    ] = None,
    searching: Options,
    vary: _Vary = None,
    paper: Annotated[
        str | None,
        Option(metavar="NAME", help="A paper's conditions: mosa, metkar-book, asds or nts-apds."),
    ] = None,
    out: Annotated[
        str | None, Option(metavar="DIR", help="A folder for a report, tables and plots.")
    ] = None,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Compare estimators by how well they predict, as the papers do."""
    from ..experiments.compare.run import run_comparison
    from ..experiments.compare.tables import results_table

    options = {"me": _names(me), "block": block, "distance": distance} | searching | reading
    varied = assignments("--vary", "range=4,16", vary)
    values = assignments("--set", "threshold=256", parameters)
    with progress() as show:
        comparison = run_comparison(clips, out, show, paper, varied, values, **options)
    if as_json:
        print_json(comparison.rows)
    else:
        results_table(comparison).print()
    if out:
        say(f"the report is {out.rstrip('/')}/compare.html")


@with_options(encoding=ENCODING, reading=READING)
def rd(
    clips: Annotated[
        list[str] | None, Argument(metavar="[CLIP...]", help="The samples, if none.")
    ] = None,
    *,
    me: _Estimators = None,
    parameters: Parameters = None,
    qp: Annotated[str, Option("-q", "--qp", metavar="A,B", help="Quantisers.")] = "3,5,9,16",
    vary: _Vary = None,
    anchor: Annotated[
        str | None, Option(metavar="NAME", help="What BD-rates are against (fs, or the first).")
    ] = None,
    jobs: Annotated[int | None, Option(metavar="N", help="Runs at once (all cores).")] = None,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Send the runs to a Dask cluster.")
    ] = None,
    out: Annotated[str, Option(metavar="DIR", help="The experiment's folder.")] = "results",
    encoding: Options,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Measure bitrate against PSNR for each estimator. `--me ffmpeg` adds libavcodec's encoder."""
    varied = assignments("--vary", "range=4,16", vary)
    values = assignments("--set", "threshold=256", parameters)
    from ..experiments.rd import sweep
    from ..experiments.rd.tables import bd_table, has_targets, runs_table, targets_table
    from ..experiments.variants import curve_label

    names = _names(me) or ("epzs" if varied else sweep.DEFAULT_ESTIMATORS)
    with progress(plain="codec" in encoding | varied) as show:
        experiment = sweep.rd(
            clips or None, me=names, qp=qp, vary=varied, anchor=anchor, jobs=jobs,
            scheduler=scheduler, out=out, progress=show, parameters=values, **encoding, **reading,
        )  # fmt: skip
    if as_json:
        print_json(experiment.rows)
    else:
        if all(row["bd_rate"] is None for row in experiment.bd_rates):
            runs_table(experiment).print()
        elif has_targets(experiment):
            targets_table(experiment).print()
        bd_table(experiment).print()
    say(f"the report is {out.rstrip('/')}/report.html")
    if failures := experiment.failures:
        first = failures[0]
        raise MinicodecError(
            f"{len(failures)} runs failed, the first {curve_label(first)} on {first['clip']}: "
            f"{first['error']}"
        )
