"""Opening a clip, whatever holds it."""

import dataclasses
import logging
from collections.abc import Iterable
from fractions import Fraction
from pathlib import Path
from typing import Any, TypeAlias

from ..errors import require_integer
from ..video import images
from ..video.clip import Video, from_arrays
from ..video.kinds import Located, locate
from ..video.pixel_formats import find_pixel_format
from ..video.raw import open_raw
from ..video.sizes import parse_fps, parse_size
from ..video.y4m import open_y4m
from .decoding import decode

ClipLike: TypeAlias = str | Path | Video | Iterable[Any]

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
        from ..video.containers import open_container

        video = open_container(path, None if kind == "container" else kind, fps)
    if dimensions not in (None, (video.format.width, video.format.height)):
        log.warning("%s: it states its own size, so --size is ignored", path.name)
    return video
