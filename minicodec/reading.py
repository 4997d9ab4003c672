"""Opening clips and coded streams, whatever holds them."""

import contextlib
import dataclasses
import io
import itertools
import logging
from collections.abc import Iterable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO, TypeAlias

from .checks import require_integer
from .errors import MinicodecError, StreamError
from .video import images
from .video.clip import Video, from_arrays, of_one_size, once_only
from .video.frames import Frame
from .video.kinds import Located, locate
from .video.pixel_formats import find_pixel_format
from .video.raw import open_raw
from .video.sizes import parse_fps, parse_size
from .video.y4m import open_y4m

if TYPE_CHECKING:
    from .syntax.stream import StreamReader

ClipLike: TypeAlias = str | Path | Video | Iterable[Any]
StreamLike: TypeAlias = bytes | bytearray | memoryview | str | Path | Located

log = logging.getLogger(__name__)


def read_video(
    source: ClipLike,
    *,
    size: str | tuple[int, int] | None = None,
    fps: str | float | Fraction | None = None,
    pix_fmt: str | None = None,
    start: int = 0,
    frames: int | None = None,
) -> Video:
    """Open a clip as lazy 8-bit 4:2:0 frames.

    `source` is a raw, Y4M, container or GIF file, a coded stream, a folder or pattern of images,
    "sample:city", or frames of your own: (y, u, v) planes or 2-D grey arrays. `size` and `pix_fmt`
    describe raw files; `fps` overrides any clip's frame rate.

    >>> read_video("sample:city")[0].y.shape
    (144, 176)
    """
    require_integer("start", start, 0)
    if frames is not None:
        require_integer("frames", frames, 1)
    rate = None if fps is None else parse_fps(fps)
    if isinstance(source, str | Path):
        video = _open(locate(source), size, rate, pix_fmt)
        video.name = str(source) if str(source).startswith("sample:") else video.name
    else:
        video = source if isinstance(source, Video) else from_arrays(source)
    video = video[start : None if frames is None else start + frames]
    video.format = dataclasses.replace(video.format, fps=rate or video.format.fps)
    return video


def _open(found: Located, size: Any, fps: Fraction | None, pix_fmt: str | None) -> Video:
    path, kind, pipe = found
    dimensions = None if size is None else parse_size(size)
    pixel_format = None if pix_fmt is None else find_pixel_format(pix_fmt)
    if kind == "raw":
        return open_raw(path, pipe, dimensions, fps, pixel_format)
    if kind == "y4m":
        video = open_y4m(path, pipe, fps)
    elif kind == "stream":
        video = decode(found)
    elif kind in ("image", "images"):
        video = images.open_images(
            path.resolve().name, [path] if kind == "image" else images.matching_images(path), fps
        )
    else:
        from .video.containers import open_container

        video = open_container(path, None if kind == "container" else kind, fps)
    if dimensions not in (None, (video.format.width, video.format.height)):
        log.warning("%s: it states its own size, so --size is ignored", path.name)
    return video


@contextlib.contextmanager
def open_stream(source: StreamLike, **options: bool) -> Iterator["StreamReader"]:
    """A reader for a coded stream in memory, in a file, on a pipe or in a container."""
    from .syntax.stream import StreamReader

    file: BinaryIO
    fps = None
    if isinstance(source, bytes | bytearray | memoryview):
        file = io.BytesIO(source)
    elif (found := source if isinstance(source, Located) else locate(source)).is_uncoded:
        raise MinicodecError(f"{found.path} is uncoded video, not a stream; are the names swapped?")
    elif found.kind in ("container", "h264", "hevc"):
        from .video.containers import unwrap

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
    from .decoder import decode_pictures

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
