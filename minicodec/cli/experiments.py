"""The `compare` and `rd` commands."""

from typing import Annotated, Any, get_args

from typer import Argument, Option

from ..errors import MinicodecError, SettingError
from .console import print_json, progress, say
from .options import ENCODING, READING, SEARCHING, Json, Options, with_options

_Estimators = Annotated[
    list[str] | None,
    Option(
        metavar="A,B", help="Estimators: names, FILE.py, NAME+variance, NAME+correlation, or all."
    ),
]
_BOOLEANS = {
    "on": True,
    "true": True,
    "yes": True,
    "1": True,
    "off": False,
    "false": False,
    "no": False,
    "0": False,
}


def _names(given: list[str] | None) -> list[str] | None:
    from ..me.registry import listed

    return [str(name) for text in given for name in listed(text)] if given else None


@with_options(searching=SEARCHING, reading=READING)
def compare(
    clips: Annotated[list[str], Argument(metavar="CLIP...")],
    *,
    me: _Estimators = None,
    block: Annotated[int | None, Option(metavar="N", help="4, 8, 16 or 32 (16).")] = None,
    distance: Annotated[
        int | None, Option(metavar="N", help="Predict from N frames back (1).")
    ] = None,
    searching: Options,
    paper: Annotated[
        str | None,
        Option(metavar="NAME", help="A paper's conditions: mosa, metkar-book, asds or nts-apds."),
    ] = None,
    out: Annotated[str | None, Option(metavar="DIR", help="A folder for tables and plots.")] = None,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Compare estimators by how well they predict, as the papers do."""
    from ..experiments.compare.run import run_comparison

    options = {"me": _names(me), "block": block, "distance": distance} | searching | reading
    with progress() as show:
        comparison = run_comparison(clips, out, show, paper, **options)
    if as_json:
        print_json(comparison.rows)
    else:
        comparison.table().print()
    if out:
        say(f"tables and plots are in {out}")


@with_options(encoding=ENCODING, reading=READING)
def rd(
    clips: Annotated[
        list[str] | None, Argument(metavar="[CLIP...]", help="The samples, if none.")
    ] = None,
    *,
    me: _Estimators = None,
    qp: Annotated[str, Option("-q", "--qp", metavar="A,B", help="Quantisers.")] = "3,5,9,16",
    vary: Annotated[
        list[str] | None,
        Option(metavar="FLAG=A,B", help="Make curves of an encoder option, as in range=4,16."),
    ] = None,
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
    qps, varied = _values("qp", int, qp), dict(map(_parse_vary, vary or []))
    from ..experiments.rd import sweep
    from ..experiments.rd.report import bd_table, runs_table

    names = _names(me) or ("epzs" if varied else sweep.DEFAULT_ESTIMATORS)
    with progress() as show:
        experiment = sweep.rd(
            clips or None, me=names, qp=qps, vary=varied, anchor=anchor, jobs=jobs,
            scheduler=scheduler, out=out, progress=show, **encoding, **reading,
        )  # fmt: skip
    if as_json:
        print_json(experiment.rows)
    else:
        has_curves = any(row["bd_rate"] is not None for row in experiment.bd_rates)
        for table in (
            [bd_table(experiment)] if has_curves else [runs_table(experiment), bd_table(experiment)]
        ):
            table.print()
    say(f"the report is {out.rstrip('/')}/report.html")
    if failures := experiment.failures:
        first = failures[0]
        raise MinicodecError(
            f"{len(failures)} runs failed, the first {first['me']} on {first['clip']}: "
            f"{first['error']}"
        )


def _parse_vary(text: str) -> tuple[str, list[Any]]:
    flag, _, values = text.partition("=")
    name = flag.lstrip("-").replace("-", "_").lower()
    negated, name = name.startswith("no_"), name.removeprefix("no_")
    name = "search_range" if name == "range" else name
    if name not in ENCODING or not values:
        flags = ", ".join(key.removeprefix("search_").replace("_", "-") for key in ENCODING)
        raise SettingError(f"--vary takes FLAG=A,B, not {text!r}; the flags are {flags}")
    kind = get_args(get_args(ENCODING[name])[0])[0]
    return name, [not value if negated else value for value in _values(flag, kind, values)]


def _values(flag: str, kind: type, text: str) -> list[Any]:
    words = [word.strip() for word in text.split(",")]
    try:
        return [_BOOLEANS[word.lower()] if kind is bool else kind(word) for word in words]
    except (KeyError, ValueError):
        expected = "on or off" if kind is bool else "numbers"
        raise SettingError(
            f"the values of {flag} must be {expected}, with commas between; not {text!r}"
        ) from None
