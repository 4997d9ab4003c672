"""The `inspect` command."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

from ..errors import MinicodecError, SettingError
from ..settings import SearchSettings
from .console import print_json, progress, say
from .guards import require_distinct
from .options import MATCHING, READING, Json, Options, with_options

if TYPE_CHECKING:
    from ..frame import VideoFormat
    from ..syntax.stream import StreamReader
    from ..video.clip import Video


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
    from ..api.decoding import open_stream
    from ..inspector.pictures import list_pictures, pictures_table, window

    require_distinct([stream, source], [out])
    wanted = window(reading.pop("start", 0), reading.pop("frames", None))
    with open_stream(stream, logging=True) as reader:
        if out:
            clip = _open_source(source, reader.format, reading) if source else None
            rows, damage = _write_page(reader, stream, clip, me, matching, wanted, out)
        else:
            rows, damage = list_pictures(reader, wanted)
    if rows and as_json:
        print_json(rows)
    elif rows and not out:
        pictures_table(rows).print()
    if damage:
        raise damage


def _open_source(source: str, stream: "VideoFormat", reading: Options) -> "Video":
    """A raw file that does not say otherwise has the stream's size."""
    from ..api.reading import read_video
    from ..video.kinds import locate
    from ..video.sizes import hints_in_name

    known: Options = {"fps": stream.fps}
    if Path(source).is_file() and locate(source).kind == "raw":
        known["size"] = hints_in_name(Path(source)).size or (stream.width, stream.height)
    return read_video(source, **(known | reading))


def _write_page(
    reader: "StreamReader",
    name: str,
    source: "Video | None",
    me: str | None,
    matching: Options,
    wanted: slice,
    out: str,
) -> tuple[list[dict[str, Any]], MinicodecError | None]:
    from ..inspector.page import Page
    from ..me.registry import find_estimators
    from ..output.files import Output

    if out != "-" and Path(out).suffix.lower() not in (".html", ".htm"):
        raise SettingError(f"--out is a web page: name it .html, not {out}")
    settings = SearchSettings(**matching, umc=True, half_pel=True)
    page = Page(reader, source, find_estimators(me or "epzs,tss"), settings)
    with Output(out) as output, progress() as show:
        page.fill(wanted, show)
        output.file.write(page.render(Path(name).name).encode())
        saved = output.commit(partial=bool(page.damage))
    if page.damage:
        return page.rows, MinicodecError(f"{page.damage}; {page.describe()} are in {saved or out}")
    say(f"{out} shows {page.describe()}")
    return page.rows, None
