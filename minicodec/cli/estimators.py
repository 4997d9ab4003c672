"""The `estimators` command."""

from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

from ..errors import SettingError
from .console import print_json
from .options import SEARCHING, Json, Options, Parameters, assignments, with_options

if TYPE_CHECKING:
    from ..me.interface import Estimator


@with_options(seeding={"seed": SEARCHING["seed"]})
def estimators(
    *,
    check: Annotated[
        str | None,
        Option(metavar="NAME|FILE.py", help="Try an estimator on pictures with known motion."),
    ] = None,
    parameters: Parameters = None,
    seeding: Options,
    as_json: Json = False,
) -> None:
    """List the motion estimators, or check one."""
    if (parameters or seeding) and not check:
        raise SettingError("--set and --seed need --check")
    from ..me.registry import BUILT_IN

    if check:
        from ..experiments.checkup import check_estimator, describe_check

        reports = [check_estimator(each, **seeding) for each in with_values(check, parameters)]
        if as_json:
            print_json(reports)
        else:
            print("\n\n".join(map(describe_check, reports)))
        return
    rows = [
        {"name": e.name, "aliases": list(e.aliases), "source": e.source, "parameters": e.parameters}
        for e in BUILT_IN
    ]
    if as_json:
        print_json(rows)
    else:
        _print_list(rows)


def with_values(names: str, parameters: list[str] | None) -> "list[Estimator]":
    """The estimators named, each with those values of `--set` that it has a parameter for."""
    from ..me.registry import find_estimators, split_parameters

    found = find_estimators(names)
    _, values = split_parameters(assignments("--set", "threshold=256", parameters), (), found)
    return [each.with_parameters(values) for each in found]


def _print_list(rows: list[dict[str, Any]]) -> None:
    from ..output.tables import Column, Table

    for row in rows:
        row["aliases"] = ", ".join(row["aliases"])
        row["parameters"] = " ".join(f"{k}={value}" for k, value in row["parameters"].items())
    notes = [
        "cds is the conjugate direction search here, and not cross-diamond.",
        "NAME+variance and NAME+correlation add a motion detector. --set changes a parameter.",
        "FILE.py is an estimator of your own, and FILE.npy a file of vectors.",
    ]
    columns = [Column(key, key) for key in ("name", "aliases", "parameters", "source")]
    Table(columns, rows, notes).print()
