"""The `inspect` and `estimators` commands."""

from typing import Annotated

from typer import Argument, Option

from ..errors import SettingError
from .console import print_json, progress, say
from .guards import require_distinct
from .options import MATCHING, READING, Json, Options, with_options


@with_options(matching=MATCHING, reading=READING)
def inspect(
    stream: Annotated[str, Argument(metavar="IN", help="A stream of ours or another encoder's.")],
    *,
    source: Annotated[
        str | None, Option(metavar="CLIP", help="The clip that it was made from.")
    ] = None,
    me: Annotated[
        str | None, Option(metavar="A,B", help="One or two searches to show (epzs,tss).")
    ] = None,
    matching: Options,
    out: Annotated[
        str | None, Option(metavar="PAGE.html", help="Write the page, not the table.")
    ] = None,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Look inside a stream: a table of its pictures, or a page that follows each macroblock."""
    if me and not source:
        raise SettingError("--me needs --source, since the searches are run again on the source")
    from ..inspector.page import write_page
    from ..inspector.parse import list_pictures, pictures_table

    require_distinct([stream, source], [out])
    if out:
        with progress() as show:
            say(write_page(stream, out, source, me, matching, reading, show))
    if as_json:
        print_json(list_pictures(stream, reading.get("start", 0), reading.get("frames")))
    elif not out:
        pictures_table(
            list_pictures(stream, reading.get("start", 0), reading.get("frames"))
        ).print()


def estimators(
    *,
    check: Annotated[
        str | None,
        Option(metavar="NAME|FILE.py", help="Try an estimator on pictures with known motion."),
    ] = None,
    as_json: Json = False,
) -> None:
    """List the motion estimators, or check one."""
    from ..experiments.tables import Column, Table
    from ..me.registry import BUILT_IN, find_estimators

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
