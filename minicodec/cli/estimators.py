"""The `estimators` command."""

from typing import Annotated

from typer import Option

from .console import print_json
from .options import Json


def estimators(
    *,
    check: Annotated[
        str | None,
        Option(metavar="NAME|FILE.py", help="Try an estimator on pictures with known motion."),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the motion estimators, or check one."""
    from ..me.registry import BUILT_IN, find_estimators
    from ..output.tables import Column, Table

    if check:
        from ..experiments.checkup import check_estimator, describe_check

        reports = [check_estimator(each) for each in find_estimators(check)]
        if as_json:
            print_json(reports)
        else:
            print("\n\n".join(map(describe_check, reports)))
    elif as_json:
        print_json(
            [{"name": e.name, "aliases": list(e.aliases), "source": e.source} for e in BUILT_IN]
        )
    else:
        rows = [
            {"name": e.name, "aliases": ", ".join(e.aliases), "source": e.source} for e in BUILT_IN
        ]
        note = "NAME+variance and NAME+correlation add a motion detector. FILE.py is your own."
        Table([Column(key, key) for key in rows[0]], rows, [note]).print()
