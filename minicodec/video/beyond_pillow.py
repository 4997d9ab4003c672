"""Images that Pillow cannot read whole, such as DPX, EXR, 16-bit RGB and most TIFFs of floats."""

import contextlib
import itertools
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from ..errors import MinicodecError
from .arrays import frames_in
from .containers import video_stream
from .pixel_formats import find_pixel_format


def is_images_end_to_end(path: Path) -> bool:
    """Some programs write video so. A photo's previews may follow it too, but are unlike it."""
    with contextlib.suppress(MinicodecError), video_stream(path) as stream:
        if stream.container.format.name.endswith(("_pipe", "mjpeg")):
            frames = itertools.islice(stream.container.decode(stream), 2)
            shapes = [(frame.width, frame.height, frame.format.name) for frame in frames]
            return len(shapes) == 2 and shapes[0] == shapes[1]
    return False


def image_depth(path: Path) -> int:
    """The bits of a still image's samples, or 8 if FFmpeg's libraries cannot tell."""
    with contextlib.suppress(MinicodecError), video_stream(path) as stream:
        return find_pixel_format(stream.codec_context.pix_fmt or "unknown").depth
    return 8


def images_in(path: Path) -> Iterator[np.ndarray]:
    return _by_imageio(path) if path.suffix.lower() in (".tif", ".tiff") else _by_ffmpeg(path)


def _by_imageio(path: Path) -> Iterator[np.ndarray]:
    import imageio.v3 as iio

    for array in iio.imiter(path):
        if array.ndim == 3 and len(array) <= 4:
            raise MinicodecError(f"its {array.shape} may be colours or frames; save it as .npy")
        yield from frames_in(array, "it")


def _by_ffmpeg(path: Path) -> Iterator[np.ndarray]:
    """As 16-bit grey or RGB, with any alpha."""
    with video_stream(path) as stream:
        for frame in stream.container.decode(stream):
            layout = find_pixel_format(frame.format.name)
            # PyAV 17 turns deep YUV into planes of RGB rightly, but not into rgb48le.
            opaque = {"mono": "gray16le", "RGB": "rgb48le"}.get(layout.chroma, "gbrp16le")
            yield frame.to_ndarray(format="rgba64le" if layout.alpha else opaque)
