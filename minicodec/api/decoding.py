"""Decoding a whole stream, whatever holds it."""

import contextlib
import dataclasses
import io
import itertools
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

from ..errors import MinicodecError, StreamError
from ..frame import Frame
from ..video.clip import Video, of_one_size, once_only
from ..video.kinds import Located, locate

if TYPE_CHECKING:
    from ..syntax.stream import StreamReader

StreamLike: TypeAlias = bytes | bytearray | memoryview | str | Path | Located


@contextlib.contextmanager
def open_stream(source: StreamLike, **options: bool) -> Iterator["StreamReader"]:
    """A reader for a coded stream in memory, in a file, on a pipe or in a container."""
    from ..syntax.stream import StreamReader

    file: BinaryIO
    fps = None
    if isinstance(source, bytes | bytearray | memoryview):
        file = io.BytesIO(source)
    elif (found := source if isinstance(source, Located) else locate(source)).is_uncoded:
        raise MinicodecError(f"{found.path} is uncoded video, not a stream; are the names swapped?")
    elif found.kind in ("container", "h264", "hevc"):
        from ..video.containers import unwrap

        file, fps = unwrap(found.path)
    else:
        file = found.pipe or found.path.open("rb")
    with file:
        stream = StreamReader(file, **options)
        if fps and not stream.layer.ticks_per_picture:
            stream.format = dataclasses.replace(stream.format, fps=fps)
        yield stream


def decode(source: StreamLike, *, conceal: bool = False) -> Video:
    """Decode an MPEG-4 stream, given as bytes or as a file's name, into lazy frames.

    Reading on to damage raises `StreamError`. With `conceal`, what is lost is copied from the
    previous picture instead.
    """
    from ..decoder import decode_pictures

    if isinstance(source, str | Path):
        source = locate(source)
    elif not isinstance(source, bytes | bytearray | memoryview | Located):
        raise StreamError(f"a stream is bytes or a file's name, not {type(source).__name__}")
    name = source.path.name if isinstance(source, Located) else "stream"

    def format_then_frames() -> Iterator[Any]:
        with open_stream(source, conceal=conceal) as stream:
            yield stream.format
            frames = (picture.to_frame() for picture in decode_pictures(stream))
            yield from of_one_size(frames, stream.format)

    def read_from(first: int) -> Iterator[Frame]:
        return itertools.islice(format_then_frames(), 1 + first, None)

    def count() -> int:
        with open_stream(source, conceal=conceal) as stream:
            return stream.count_pictures()

    opened = format_then_frames()
    format = next(opened)
    if isinstance(source, Located) and source.pipe:
        return once_only(name, format, opened)
    return Video(name, format, read_from, count)


def warm_up_decoder() -> None:
    """Compile or load the decoder on a tiny stream, so that a clock can time decoding alone."""
    headers = "00000100 000001200086c5d4c307d30104021463"
    for _ in decode(bytes.fromhex(f"{headers} 000001b6100018242118b1b7f1b6dfbf")):
        pass
