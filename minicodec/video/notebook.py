"""A clip as a notebook plays it."""

import base64
import html
import io
import itertools
import math
from collections.abc import Iterator

import numpy as np

from ..frame import Frame, VideoFormat, as_image

# A notebook's file holds all that it shows, so a long clip is cut short, and a large one reduced.
_LONGEST_SIDE, _MOST_FRAMES, _MOST_SAMPLES = 480, 150, 6_000_000


def animation(name: str, video: VideoFormat, frames: Iterator[Frame]) -> str | None:
    """HTML with an animated WebP image. Unlike a GIF, that adds no artefacts that one can see."""
    from PIL import Image

    factor = math.ceil(max(video.width, video.height) / _LONGEST_SIDE)
    width, height = math.ceil(video.width / factor), math.ceil(video.height / factor)
    images = []
    for frame in itertools.islice(frames, min(_MOST_FRAMES, _MOST_SAMPLES // (width * height))):
        small = Frame(*(np.asarray(Image.fromarray(plane).reduce(factor)) for plane in frame))
        images.append(as_image(small, video))
    if not images:
        return None
    file, delay = io.BytesIO(), max(round(1000 / video.fps), 11)  # browsers slow down any less
    images[0].save(
        file, "WEBP", save_all=True, append_images=images[1:], duration=delay, quality=95
    )
    return (
        f'<img src="data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}" '
        f'width="{round(width * video.pixel_aspect)}" style="height: {height}px"><br>'
        f"{html.escape(name)}, {video.width}x{video.height}: frames 0 to {len(images) - 1}"
    )
