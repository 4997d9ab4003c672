"""Image sequences and GIF, read through imageio."""

import glob
import itertools
import logging
import re
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, RGB_NOTE, Frame, VideoFormat, from_rgb
from .clip import Video, of_one_size

SUFFIXES = (".png", ".bmp", ".jpg", ".jpeg", ".pgm", ".ppm", ".tif", ".tiff")
NUMBER_FIELD = re.compile(r"%0?\d?d")

log = logging.getLogger(__name__)


def matching_images(path: Path) -> list[Path]:
    """A folder's images, or those that fit frame*.png or frame%03d.png; frame2 before frame10."""
    if path.is_dir():
        found = list(path.iterdir())
    elif NUMBER_FIELD.search(path.name):
        pattern = r"\d+".join(map(re.escape, NUMBER_FIELD.split(path.name)))
        found = [each for each in path.parent.glob("*") if re.fullmatch(pattern, each.name)]
    else:
        found = [Path(each) for each in glob.glob(glob.escape(str(path.parent)) + "/" + path.name)]
    images = (f for f in found if f.suffix.lower() in SUFFIXES and not f.name.startswith("."))
    return sorted(images, key=_natural_order)


def open_images(name: str, files: list[Path], fps: Fraction | None) -> Video:
    """A clip of several files' images, or of all the images in one file."""
    first, milliseconds = next(_images_in(files[0]))
    grey = first.ndim == 2  # then its samples are luma already, and are kept as they are
    stated_fps = fps or (Fraction(1000, milliseconds) if milliseconds else None)
    video = VideoFormat(first.shape[1], first.shape[0], stated_fps or DEFAULT_FPS, full_range=grey)
    how = "grey is taken as full-range luma" if grey else RGB_NOTE
    log.warning("%s: %s%s", name, how, "" if stated_fps else f"; {DEFAULT_FPS} fps assumed")

    def read_from(start: int) -> Iterator[Frame]:
        images: Iterator[tuple[np.ndarray, int]]
        if len(files) == 1:
            images = itertools.islice(_images_in(files[0]), start, None)
        else:
            images = (next(_images_in(file)) for file in files[start:])
        rgbs = (np.dstack([image] * 3) if image.ndim == 2 else image for image, _ in images)
        return of_one_size((from_rgb(rgb, video.full_range) for rgb in rgbs), video)

    if len(files) == 1:
        return Video(name, video, read_from, lambda: sum(1 for _ in _images_in(files[0])))
    return Video(name, video, read_from, lambda: len(files), seeks_quickly=True)


def _images_in(file: Path) -> Iterator[tuple[np.ndarray, int]]:
    """Each as 8-bit grey or RGB, with how many milliseconds it is shown for (0 if unstated)."""
    import imageio.v3 as iio

    try:
        with file.open("rb") as opened, iio.imopen(opened, "r", plugin="pillow") as reader:
            about = reader.metadata(index=0, exclude_applied=False)
            VideoFormat(*about["shape"])  # refuses a huge image before it is unpacked
            deep = about["mode"].startswith("I")
            mode = None if deep else "L" if about["mode"] in ("1", "L", "LA") else "RGB"
            for image in reader.iter(mode=mode, rotate=True):  # type: ignore[call-arg]
                yield (np.rint(image / 257) if deep else image), round(about.get("duration", 0))
    except (OSError, SyntaxError, ValueError) as error:
        raise MinicodecError(f"{file} cannot be read as an image: {error}") from None


def _natural_order(path: Path) -> list[int | str]:
    parts = re.split(r"([0-9]+)", path.name.lower())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]
