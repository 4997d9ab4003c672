"""Images and arrays: folders, patterns and animations that imageio opens, and numpy's .npy."""

import contextlib
import fnmatch
import functools
import itertools
import re
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from ..errors import MinicodecError
from ..frame import DEFAULT_FPS, Frame, VideoFormat, from_rgb
from .clip import Video, of_one_size
from .notices import conversion_note, mean_rate_note, no_rate_note, tell
from .pixel_formats import PixelFormat

ImagesFrom = Callable[[int], Iterator[np.ndarray]]  # gives the images from a number on

NUMBER_FIELD = re.compile(r"%0?\d?d")
_STEPS = {8: 1, 10: 4, 12: 16, 16: 257}  # by depth: what one step of an 8-bit sample comes to


def is_among(file: Path, name: Path) -> bool:
    """Whether a file, which need not exist, is in a folder or fits frame*.png or frame%03d.png."""
    if name.is_dir():
        return not file.name.startswith(".")
    if NUMBER_FIELD.search(name.name):
        pattern = r"\d+".join(map(re.escape, NUMBER_FIELD.split(name.name)))
        return bool(re.fullmatch(pattern, file.name))
    return fnmatch.fnmatch(file.name, name.name) and not file.name.startswith(".")


def files_among(name: Path) -> list[Path]:
    """All that a folder or pattern names, with frame2 before frame10."""
    folder = name if name.is_dir() else name.parent
    files = [file for file in folder.glob("*") if is_among(file, name) and file.is_file()]
    return sorted(files, key=_natural_order)


def matching_images(name: Path) -> list[Path]:
    """Those of them that are images. A damaged one counts, if others with its suffix open."""
    files, suffixes = files_among(name), set()
    for suffix in {file.suffix.lower() for file in files}:
        alike = [file for file in files if file.suffix.lower() == suffix]
        if any(map(is_image, alike[:3])):
            suffixes.add(suffix)
    suffixes = suffixes - {".gif"} or suffixes  # a GIF beside frames is made from them
    return [file for file in files if file.suffix.lower() in suffixes]


def is_image(file: Path) -> bool:
    return next(_until_damage(_images_in(file)), None) is not None


def open_images(path: Path, fps: Fraction | None) -> Video:
    """A clip of all the images in one file, or of the first in each of several."""
    name, files = path.resolve().name, [path] if path.is_file() else matching_images(path)
    others = [] if path.is_file() else sorted(set(files_among(path)) - set(files))
    notes = [f"its other files ({listed(others)}) are left out" if others else None]
    tell_once = functools.cache(tell)

    def images_from(start: int) -> Iterator[np.ndarray]:
        if len(files) == 1:
            yield from (image for image, _ in itertools.islice(_images_in(files[0]), start, None))
            return
        for file in files[start:]:
            (image, _), *more = itertools.islice(_images_in(file), 2)
            tell_once(name, "only the first image in each file is taken" if more else None)
            yield image

    if len(files) > 1:
        return _clip_of(name, images_from, len(files), fps, notes)
    delays = [milliseconds for _, milliseconds in _until_damage(_images_in(files[0]))]
    if sum(delays) and not fps:
        fps = Fraction(1000 * len(delays), sum(delays))
        notes.append(mean_rate_note(fps) if len(set(delays)) > 1 else None)
    video = _clip_of(name, images_from, len(delays), fps, notes)
    video.seeks_quickly = False
    return video


def open_array(path: Path, fps: Fraction | None) -> Video:
    try:
        array = np.load(path, mmap_mode="r")
    except Exception as error:  # a damaged header raises errors of several kinds
        raise MinicodecError(f"{path} cannot be read as an array of numbers: {error}") from None
    is_one_image = array.ndim == 2 or (array.ndim == 3 and array.shape[2] in (1, 3, 4))
    frames = array[np.newaxis] if is_one_image else array
    has_frames = frames.ndim == 3 or (frames.ndim == 4 and frames.shape[3] in (1, 3, 4))
    if not has_frames or not array.size or array.dtype.kind not in "buif":
        raise MinicodecError(
            f"{path} holds {array.dtype} of shape {array.shape}, but a clip is real numbers of "
            "shape (frames, height, width), or (frames, height, width, 3) for RGB"
        )
    note = f"its shape {array.shape} is taken as {len(frames)} frames"
    return _clip_of(path.name, lambda start: iter(frames[start:]), len(frames), fps, [note])


def listed(files: list[Path]) -> str:
    names = [file.name for file in files]
    return ", ".join(names) if len(names) <= 3 else f"{len(names)} files, {names[0]} to {names[-1]}"


def _clip_of(
    name: str, images_from: ImagesFrom, count: int, fps: Fraction | None, notes: list[str | None]
) -> Video:
    """Each image is grey or RGB, with or without alpha, and its samples are of any type."""
    first = np.atleast_3d(next(images_from(0)))
    depth, step, scale_note = _scale(first.dtype, images_from(0))
    is_grey = first.shape[2] < 3  # then its samples are luma already, and are kept as they are
    plain = VideoFormat(first.shape[1], first.shape[0], fps or DEFAULT_FPS, full_range=is_grey)

    def format_with(channels: int) -> VideoFormat:
        stored = PixelFormat("mono" if channels < 3 else "RGB", depth, alpha=channels % 2 == 0)
        return stored.applied_to(plain)

    video, announced = format_with(first.shape[2]), {first.shape[2]}
    grey_note = "grey is taken as full-range luma" if is_grey else None
    rate_note = None if fps else no_rate_note()
    tell(name, *notes, scale_note, conversion_note(video), grey_note, rate_note)

    def to_frame(image: np.ndarray) -> Frame:
        if image.dtype != first.dtype:
            raise MinicodecError(f"{name} mixes samples of {first.dtype} and of {image.dtype}")
        if (channels := image.shape[2]) not in announced:
            announced.add(channels)
            tell(name, f"in a later image, {conversion_note(format_with(channels))}")
        rgb = image[..., [0, 0, 0]] if channels < 3 else image[..., :3]
        return from_rgb(np.nan_to_num(rgb / np.float32(step)).clip(0, 255), is_grey)

    def read_from(start: int) -> Iterator[Frame]:
        return of_one_size(map(to_frame, map(np.atleast_3d, images_from(start))), video)

    return Video(name, video, read_from, lambda: count, seeks_quickly=True)


def _scale(dtype: np.dtype, images: Iterator[np.ndarray]) -> tuple[int, float, str | None]:
    """The depth, the size of an 8-bit step, and a note. Only 8 bits say for sure what white is."""
    if dtype == np.uint8:
        return 8, 1, None
    finite = (np.nan_to_num(image, posinf=0, neginf=0) for image in _until_damage(images))
    extremes = [float(extreme) for image in finite for extreme in (image.min(), image.max())]
    note = f"its {dtype} samples, from {min(extremes):g} to {max(extremes):g}, are taken"
    if dtype.kind in "bf" and max(extremes) <= 2:  # filters overshoot 1 a little
        return 8 * dtype.itemsize, 1 / 255, f"{note} as black at 0 and white at 1"
    depth = next((depth for depth in _STEPS if max(extremes) < 1 << depth), 16)
    return depth, _STEPS[depth], f"{note} as {depth}-bit"


def _until_damage(images: Iterator[Any]) -> Iterator[Any]:
    """For looking ahead. The damage is reported when reading comes to it."""
    with contextlib.suppress(MinicodecError):
        yield from images


def _images_in(file: Path) -> Iterator[tuple[np.ndarray, int]]:
    """Each with how many milliseconds it is shown for, or 0."""
    from PIL import Image, ImageOps, ImageSequence, UnidentifiedImageError

    try:
        with contextlib.suppress(UnidentifiedImageError), Image.open(file) as opened:
            VideoFormat(*opened.size)  # refuses a huge image before it is unpacked
            if not re.search(r"(RGB|LA)\w*;16", str(opened.tile)):  # Pillow would drop 8 bits
                for page in ImageSequence.Iterator(opened):
                    image = ImageOps.exif_transpose(page)
                    yield _as_array(image), round(page.info.get("duration", 0))
                return
        yield from ((image, 0) for image in _beyond_pillow(file))
    except Exception as error:  # the libraries raise errors of every kind on a damaged file
        raise MinicodecError(f"{file} cannot be read as an image: {error}") from None


def _as_array(image: Any) -> np.ndarray:
    if image.mode[0] in "IF":  # deep grey
        return np.asarray(image)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return np.asarray(image.convert(mode + "A" * image.has_transparency_data))


def _beyond_pillow(file: Path) -> Iterator[np.ndarray]:
    """Such as DPX, EXR, 16-bit RGB and most TIFF files of floats."""
    import imageio.v3 as iio

    from .containers import deep_image

    if file.suffix.lower() in (".tif", ".tiff"):
        return iio.imiter(file)
    return iter([deep_image(file)])


def _natural_order(path: Path) -> list[int | str]:
    parts = re.split(r"([0-9]+)", path.name.lower())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]
