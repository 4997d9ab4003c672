"""The `decode` command."""

import sys
import time
from typing import Annotated

from typer import Argument, Option

from ..errors import MinicodecError, StreamError, UnsupportedError
from .console import print_json, progress, say
from .guards import raise_with_partial, require_distinct
from .options import READING, Json, Options, with_options


@with_options(reading=READING)
def decode(
    source: Annotated[
        str, Argument(metavar="IN", help="An MPEG-4 stream, a container with one, or -.")
    ],
    target: Annotated[
        str, Argument(metavar="OUT", help="A .yuv, .y4m, .png or .gif file, or - for Y4M.")
    ],
    *,
    conceal: Annotated[bool, Option("--conceal", help="Fill in damage, and carry on.")] = False,
    reading: Options,
    as_json: Json = False,
) -> None:
    """Decode an MPEG-4 stream to frames."""
    from ..api.decoding import open_stream, shown_pictures, warm_up_decoder
    from ..api.reading import read_video
    from ..frame import Frame
    from ..video.clip import of_one_size, once_only
    from ..video.writers import open_writer

    require_distinct([source], [target])
    if reading.keys() & {"size", "pix_fmt"}:
        say("a stream states its size and decodes to I420, so --size and --pix-fmt are ignored")
    with open_stream(source, conceal=conceal) as stream:
        pictures = (Frame(*picture.visible) for picture in shown_pictures(stream))
        whole = once_only(source, stream.format, of_one_size(pictures, stream.format))
        video, count, damage = read_video(whole, **reading), 0, None
        with open_writer(target, video.format) as writer, progress() as show:
            warm_up_decoder()
            started = time.perf_counter()
            try:
                for count, frame in enumerate(video, 1):
                    writer.write(frame)
                    show("frames decoded", count, None)
            except MinicodecError as error:
                damage = error
            if not count:
                raise damage or MinicodecError(
                    f"{source} has only {stream.pictures - len(stream.hidden)} pictures"
                )
            seconds = time.perf_counter() - started
            saved = writer.commit(partial=bool(damage))
    if damage:
        can_conceal = isinstance(damage, StreamError) and not isinstance(damage, UnsupportedError)
        raise_with_partial(damage, count, saved, " (--conceal carries on)" if can_conceal else "")
    width, height = video.format.width, video.format.height
    summary = {"frames": count, "width": width, "height": height, "fps": float(video.format.fps)}
    summary |= {"seconds": seconds, "damaged_pictures": stream.damaged_pictures}
    summary |= {"concealed_macroblocks": stream.concealed_macroblocks}
    if stream.damaged_pictures:
        lost, damaged = stream.concealed_macroblocks, stream.damaged_pictures
        say(f"concealed {lost} macroblocks in {damaged} damaged pictures")
    report = sys.stderr if target == "-" else sys.stdout
    if as_json:
        print_json(summary, report)
    else:
        print(f"decoded  {count} frames of {width}x{height} in {seconds:.2f} s", file=report)
