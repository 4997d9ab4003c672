"""A clip whose frames are read only when they are wanted, so that its length costs no memory."""

import itertools
import tempfile
import threading
import weakref
from collections.abc import Callable, Iterable, Iterator
from typing import Any, overload

import numpy as np

from ..errors import MinicodecError
from ..frame import Frame, VideoFormat, as_frame
from .notices import tell
from .pixel_formats import I420


class Video:
    """A lazy sequence of `Frame`s, with their `format`. Iterate, index or slice it.

    Damage, such as a cut last frame, raises an error when reading comes to it. A pipe can be
    iterated once, and has no length.
    """

    def __init__(
        self,
        name: str,
        format: VideoFormat,
        read_from: Callable[[int], Iterator[Frame]],
        count: Callable[[], int] | None,
        seeks_quickly: bool = False,
    ) -> None:
        self.name, self.format = name, format
        self._read_from, self._count, self.seeks_quickly = read_from, count, seeks_quickly
        self._length: int | None = None
        self._cursor: tuple[int, Iterator[Frame]] | None = None

    def __repr__(self) -> str:
        return f"<Video {self.name}, {self.format.width}x{self.format.height}>"

    def __iter__(self) -> Iterator[Frame]:
        return self._read_from(0)

    def __bool__(self) -> bool:
        return True

    def __len__(self) -> int:
        if self._count is None:
            raise TypeError(f"{self.name} can be read only once, so it has no length or index")
        if self._length is None:
            self._length = self._count()
        return self._length

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Video": ...
    def __getitem__(self, index: int | slice) -> "Frame | Video":
        if isinstance(index, slice):
            return self._slice(index)
        number = range(len(self))[index]
        position, frames = self._cursor or (0, None)
        if frames is None or number < position or (number > position and self.seeks_quickly):
            position, frames = number, self._read_from(number)
        self._cursor = None  # in case reading fails
        frame = next(itertools.islice(frames, number - position, None))
        self._cursor = number + 1, frames
        return frame

    def _slice(self, part: slice) -> "Video":
        start, stop, step = part.start or 0, part.stop, part.step or 1
        if step < 0:
            raise MinicodecError("a clip cannot be read backwards; make a list of it first")
        if start < 0 or (stop or 0) < 0:
            start, stop, step = part.indices(len(self))

        def read_from(first: int) -> Iterator[Frame]:
            first = start + first * step
            wanted = None if stop is None else max(0, stop - first)
            return itertools.islice(self._read_from(first), 0, wanted, step)

        count = None if self._count is None else lambda: len(range(len(self))[start:stop:step])
        return Video(self.name, self.format, read_from, count, self.seeks_quickly)


def quick_length(video: Video) -> int | None:
    """The count of frames, if it can be had without reading them."""
    return len(video) if video.seeks_quickly else None


def once_only(name: str, format: VideoFormat, frames: Iterator[Frame]) -> Video:
    unread = [frames]

    def read_from(first: int) -> Iterator[Frame]:
        if not unread:
            raise MinicodecError(f"{name} can be read only once")
        return itertools.islice(unread.pop(), first, None)

    return Video(name, format, read_from, None)


def is_one_frame(thing: Any) -> bool:
    return isinstance(thing, Frame) or getattr(thing, "ndim", None) == 2


def from_arrays(frames: Any) -> Video:
    """A clip from a caller's list, array or generator of frames."""
    if is_one_frame(frames):
        raise MinicodecError("this is one frame, not a clip: put it in a list")
    if isinstance(frames, bytes) or not np.iterable(frames):
        raise MinicodecError(f"a clip is a file's name or frames, not {type(frames).__name__}")
    if isinstance(frames, np.ndarray) and frames.ndim == 3 and frames.shape[2] in (3, 4):
        tell("frames", f"an array of {frames.shape} is taken as narrow grey frames, not as RGB")
    # A generator may fill one array again and again, while the encoder looks ahead.
    copies = (Frame._make(map(np.array, as_frame(frame))) for frame in frames)
    first = next(copies, None)
    if first is None:
        raise MinicodecError("the clip has no frames")
    format = VideoFormat(first.y.shape[1], first.y.shape[0])
    if not isinstance(frames, list | tuple | np.ndarray):
        return once_only("frames", format, of_one_size(itertools.chain([first], copies), format))

    def read_from(start: int) -> Iterator[Frame]:
        return of_one_size(map(as_frame, frames[start:]), format)

    return Video("frames", format, read_from, lambda: len(frames), seeks_quickly=True)


def of_one_size(frames: Iterable[Frame], format: VideoFormat) -> Iterator[Frame]:
    for number, frame in enumerate(frames):
        height, width = frame.y.shape
        if (width, height) != (format.width, format.height):
            raise MinicodecError(
                f"frame {number} is {width}x{height}, but the clip began as "
                f"{format.width}x{format.height}; all frames must have one size"
            )
        yield frame


def spooled(video: Video) -> Video:
    """The clip, copied to a temporary file unless it is already quick to read again and again."""
    if video.seeks_quickly:
        return video
    file, lock = tempfile.TemporaryFile(), threading.Lock()  # noqa: SIM115 (lives with the clip)
    size, count, damage = I420.frame_bytes(video.format), 0, None
    unpack = I420.unpacker(video.format)
    try:
        for frame in video:
            file.write(frame.tobytes())
            count += 1
    except MinicodecError as error:
        damage = error

    def read_from(first: int) -> Iterator[Frame]:
        for number in range(first, count):
            with lock:
                file.seek(number * size)
                data = file.read(size)
            yield unpack(data)
        if damage:
            raise damage

    copy = Video(video.name, video.format, read_from, lambda: count, seeks_quickly=True)
    weakref.finalize(read_from, file.close)
    return copy
