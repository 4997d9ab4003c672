"""Files that hold arrays: images, animations and stacks of images, and numpy's .npy."""

import contextlib
import itertools
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, VideoFormat
from .arrays import clip_of, frames_in
from .clip import Video
from .folders import frames_in_order
from .notices import MEAN_RATE_NOTE, NO_RATE_NOTE, tell

_BITS, _DESCRIPTION = 258, 270  # TIFF's tags


def open_array(path: Path, fps: Fraction | None, white: float | None) -> Video:
    try:
        array = np.load(path, mmap_mode="r")
    except Exception as error:  # a damaged header raises errors of several classes
        raise MinicodecError(f"{path} cannot be read as an array of numbers: {error}") from None
    frames = frames_in(array, str(path))
    video = clip_of(path.name, lambda start: iter(frames[start:]), len(frames), white, True)
    video.format = replace(video.format, states_range=False)
    tell(path.name, None if fps else NO_RATE_NOTE.format(DEFAULT_FPS))
    return video


def open_images(path: Path, fps: Fraction | None, white: float | None) -> Video:
    """A clip of all the images in one file, or of one in each of several files."""
    name, files = path.resolve().name, [path] if path.is_file() else frames_in_order(path)
    shape = next(_images_in(files[0]))[0].shape[:2]
    delays = [0] * len(files) if len(files) > 1 else _delays_in(files[0])

    def images_from(start: int) -> Iterator[np.ndarray]:
        if len(files) == 1:
            return (image for image, _ in itertools.islice(_images_in(files[0]), start, None))
        return (_only_image(file, shape) for file in files[start:])

    video = clip_of(name, images_from, len(delays), white, full_range=True)
    video.seeks_quickly = len(files) > 1
    if sum(delays) and not fps:
        mean = Fraction(1000 * len(delays), sum(delays))
        video.format = replace(video.format, fps=mean)
        tell(name, MEAN_RATE_NOTE.format(float(mean)) if len(set(delays)) > 1 else None)
    elif not fps:
        tell(name, NO_RATE_NOTE.format(DEFAULT_FPS))
    return video


def _delays_in(file: Path) -> list[int]:
    """As far as it is whole. Any damage is reported when reading comes to it."""
    delays: list[int] = []
    with contextlib.suppress(MinicodecError):
        delays.extend(delay for _, delay in _images_in(file))
    return delays


def _only_image(file: Path, shape: tuple[int, ...]) -> np.ndarray:
    (image, _), *more = itertools.islice(_images_in(file), 2)
    if more:
        raise MinicodecError(f"{file} holds several images, so it is a clip: give it by itself")
    if image.shape[:2] != shape:
        raise MinicodecError(
            f"{file} is {image.shape[1]}x{image.shape[0]}, but the first image is "
            f"{shape[1]}x{shape[0]}; all frames must have one size"
        )
    return image


def _images_in(file: Path) -> Iterator[tuple[np.ndarray, int]]:
    """Each with how many milliseconds it is shown for, or 0."""
    from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

    try:
        with contextlib.suppress(UnidentifiedImageError), Image.open(file) as opened:
            VideoFormat(*opened.size)  # refuses a huge image before it is unpacked
            if _pillow_reads_it_whole(opened, file):
                is_still = opened.format in ("MPO", "PSD")  # the rest are previews, or layers
                for page in [opened] if is_still else ImageSequence.Iterator(opened):
                    image = ImageOps.exif_transpose(page)
                    yield _as_array(image), round(page.info.get("duration", 0))
                return
        from .beyond_pillow import images_in

        yield from ((image, 0) for image in images_in(file))
    except Exception as error:  # the libraries raise errors of every class on a damaged file
        raise MinicodecError(f"{file} cannot be read as an image: {error}") from None


def _pillow_reads_it_whole(image: Any, file: Path) -> bool:
    """It cuts deep colour to 8 bits, and takes a stack of any shape for a frame on each page."""
    if image.format in ("AVIF", "JPEG2000", "SGI"):  # it does not show their depth
        from .beyond_pillow import image_depth

        return image_depth(file) == 8
    if image.format != "TIFF":
        return not re.search(r"(RGB|LA)\w*;16|'RGB', \d{4}", str(image.tile))
    bits, description = image.tag_v2.get(_BITS, ()), str(image.tag_v2.get(_DESCRIPTION))
    axes = re.findall(r"\n(?:channels|slices|frames)=(\d+)", description)  # as ImageJ gives them
    lacks_pages = '"truncated": true' in description or any(int(n) > image.n_frames for n in axes)
    return not (lacks_pages or len(axes) > 1 or (len(bits) > 1 and bits[0] > 8))


def _as_array(image: Any) -> np.ndarray:
    if image.mode[0] in "IF":  # deep grey
        return np.asarray(image)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return np.asarray(image.convert(mode + "A" * image.has_transparency_data))
