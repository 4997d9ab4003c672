"""The `inspect` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..errors import MinicodecError, SettingError, require_integer
from ..settings import SearchSettings
from .console import print_json, progress, say
from .estimators import with_values
from .guards import require_distinct
from .options import MATCHING, READING, SEARCHING, Json, Options, Parameters, with_options

if TYPE_CHECKING:
    from ..api.inspection import Inspection
    from ..me.interface import Estimator


@with_options(matching=MATCHING | {"seed": SEARCHING["seed"]}, reading=READING)
def inspect(
    stream: Annotated[str, Argument(metavar="IN", help="A stream of ours or another encoder's.")],
    *,
    source: Annotated[
        str | None, Option(metavar="CLIP", help="The clip that it was made from.")
    ] = None,
    source_start: Annotated[
        int | None, Option(metavar="N", help="The frame of that clip at which encoding began (0).")
    ] = None,
    me: Annotated[
        str | None, Option(metavar="A,B", help="One or two searches to show (epzs,tss).")
    ] = None,
    parameters: Parameters = None,
    matching: Options,
    out: Annotated[
        str | None, Option(metavar="PAGE.html", help="Write the page, not the table.")
    ] = None,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Look inside a stream: a table of its pictures, or a page that follows each macroblock."""
    if (me or parameters) and not source:
        flag = "--me" if me else "--set"
        raise SettingError(f"{flag} needs --source, since the searches are run again on the source")
    if source_start is not None and not source:
        raise SettingError("--source-start needs --source")
    from ..api import inspection
    from ..api.decoding import open_stream
    from ..inspector.table import list_pictures, pictures_table

    require_distinct([stream, source], [out])
    wanted = _window(reading.get("start", 0), reading.get("frames"))
    if out:
        pictures = inspection.inspect(
            stream,
            source or None,
            source_start=source_start or 0,
            size=reading.get("size"),
            pix_fmt=reading.get("pix_fmt"),
        )
        searches = with_values(me or "epzs,tss", parameters)
        rows, damage = _write_page(pictures, stream, searches, matching, wanted, out)
    else:
        with open_stream(stream, logging=True) as reader:
            rows, damage = list_pictures(reader, wanted)
    if rows and as_json:
        print_json(rows)
    elif rows and not out:
        pictures_table(rows).print()
    if damage:
        raise damage


def _window(start: int, frames: int | None) -> slice:
    require_integer("start", start, 0)
    if frames is None:
        return slice(start, None)
    require_integer("frames", frames, 1)
    return slice(start, start + frames)


def _write_page(
    pictures: "Inspection",
    name: str,
    searches: "list[Estimator]",
    matching: Options,
    wanted: slice,
    out: str,
) -> tuple[list[dict[str, Any]], MinicodecError | None]:
    from ..inspector.page import Page
    from ..output.files import Output

    if out != "-" and Path(out).suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"--out is a web page: name it .html, not {out}")
    settings = SearchSettings(**matching, umc=True, half_pel=True)
    page = Page(pictures, searches, settings)
    with Output(out) as output, progress() as show:
        page.fill(wanted, show)
        output.file.write(page.render(Path(name).name).encode())
        saved = output.commit(partial=bool(page.damage))
    if page.damage:
        return page.rows, MinicodecError(f"{page.damage}; {page.describe()} are in {saved or out}")
    say(f"{out} shows {page.describe()}")
    return page.rows, None
