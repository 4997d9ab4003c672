"""MP4, MKV, AVI and the like, through PyAV: other codecs' frames in, and our streams in and out."""

import contextlib
import itertools
import logging
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any, BinaryIO

import av
import numpy as np

from ..errors import MinicodecError, SettingError
from ..frame import DEFAULT_FPS, INTERLACE_NOTE, RGB_NOTE, Frame, VideoFormat, from_rgb
from .clip import Video, of_one_size
from .pipes import joined
from .pixel_formats import PixelFormat, find_pixel_format

_FULL_RANGE = 2  # FFmpeg's AVCOL_RANGE_JPEG
EXACT_DECODING = {"idct": "simple", "flags": "+bitexact"}

log = logging.getLogger(__name__)


@contextlib.contextmanager
def _video_stream(path: Path, demuxer: str | None = None) -> Iterator[Any]:
    try:
        with av.open(f"file:{path}", format=demuxer, metadata_errors="ignore") as container:
            stream = container.streams.best("video")
            if stream is None or stream.codec_context is None:
                raise MinicodecError(f"{path} holds no video that FFmpeg's libraries know")
            yield stream
    except av.FFmpegError as error:
        raise MinicodecError(f"{path} is damaged, cut or not video: {error.strerror}") from None


def _packets(path: Path, stream: Any) -> Iterator[Any]:
    """FFmpeg takes a cut Matroska file for a shorter one, so hold it to its stated duration."""
    container, end = stream.container, 0.0
    for packet in container.demux():
        if packet.pts is not None:
            end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream is stream:
            yield packet
    stated = (container.duration or 0) / av.time_base
    if "matroska" in container.format.name and end + 2 / (stream.guessed_rate or 1) < stated:
        raise MinicodecError(f"{path} is cut: it ends after {end:.2f} of its {stated:.2f} seconds")


def open_container(path: Path, demuxer: str | None, fps: Fraction | None) -> Video:
    with _video_stream(path, demuxer) as stream:
        VideoFormat(stream.width or 1, stream.height or 1)  # refuses a huge one before decoding it
        first = next(stream.container.decode(stream), None)
        if first is None:
            raise MinicodecError(f"{path} holds no frames")
        pixel_format = _pixel_format(first)
        video = VideoFormat(
            first.width,
            first.height,
            Fraction(fps or stream.guessed_rate or stream.average_rate or DEFAULT_FPS),
            Fraction(stream.sample_aspect_ratio or stream.codec_context.sample_aspect_ratio or 1),
            bool(pixel_format and (pixel_format.full_range or first.color_range == _FULL_RANGE)),
        )
    notes = [pixel_format.conversion if pixel_format else RGB_NOTE]
    notes.append(INTERLACE_NOTE if first.interlaced_frame else None)
    if any(notes):
        log.warning("%s: %s", path.name, "; ".join(filter(None, notes)))

    def decoded() -> Iterator[Any]:
        with _video_stream(path, demuxer) as stream:
            stream.codec_context.options = dict(EXACT_DECODING)
            number = 0
            for packet in _packets(path, stream):
                for frame in packet.decode():
                    if packet.is_corrupt or frame.is_corrupt:
                        raise MinicodecError(f"{path} is damaged or cut at frame {number}")
                    yield frame
                    number += 1

    def read_from(start: int) -> Iterator[Frame]:
        return of_one_size(map(to_frame, itertools.islice(decoded(), start, None)), video)

    return Video(path.name, video, read_from, lambda: sum(1 for _ in decoded()))


def _pixel_format(frame: Any) -> PixelFormat | None:
    try:
        return find_pixel_format(frame.format.name)
    except SettingError:
        return None


def to_frame(frame: Any) -> Frame:
    """A PyAV frame's own planes, which no scaler has touched."""
    pixel_format = _pixel_format(frame)
    if pixel_format is None:
        return from_rgb(frame.to_ndarray(format="rgb24"), full_range=False)
    video, dtype = VideoFormat(frame.width, frame.height), pixel_format.dtype
    arrays = [
        np.ndarray(shape, dtype, plane, strides=(plane.line_size, dtype.itemsize)).copy()
        for plane, shape in zip(frame.planes, pixel_format.stored_shapes(video), strict=False)
    ]
    return pixel_format.convert(arrays, video)


def unwrap(path: Path) -> tuple[BinaryIO, Fraction | None]:
    """The MPEG-4 stream inside a container, as if it were a file, and its frame rate."""
    with _video_stream(path) as stream:
        codec, fps = stream.codec_context.name, stream.guessed_rate
    if codec != "mpeg4":
        raise MinicodecError(
            f"{path} holds {codec} video, and minicodec decodes only MPEG-4 Part 2; "
            "its other commands take this file as it is"
        )

    def chunks() -> Iterator[bytes]:
        with _video_stream(path) as stream:
            yield stream.codec_context.extradata or b""
            yield from map(bytes, _packets(path, stream))

    return joined(chunks()), Fraction(fps) if fps else None


def wrap(stream_file: BinaryIO, output: BinaryIO, muxer: str, video: VideoFormat) -> None:
    """Put a finished stream, unchanged, into a container."""
    stream_file.seek(0)
    try:
        with av.open(stream_file, "r", "m4v") as source, av.open(output, "w", muxer) as target:
            stream: Any = target.add_stream_from_template(source.streams.video[0])
            stream.time_base = period = 1 / video.fps
            stream.codec_context.framerate = video.fps
            for number, packet in enumerate(p for p in source.demux(video=0) if p.size):
                packet.stream, packet.time_base = stream, period
                packet.pts, packet.dts, packet.duration = number, number, 1
                target.mux(packet)
    except av.FFmpegError as error:
        raise MinicodecError(f"the {muxer} container cannot be written: {error.strerror}") from None
