"""The images that a folder or a pattern names, and their order."""

import fnmatch
import itertools
import re
from decimal import Decimal
from pathlib import Path

from ..errors import MinicodecError

NUMBER_FIELD = re.compile(r"%0?\d?d")
_IMAGE_SUFFIXES = re.compile(
    r"\.(a?png|jpe?g|jpe|jfif|jp2|j2[kc]|bmp|dib|gif|tiff?|webp|avif|p[bgpnaf]m|tga|pcx|ras|sgi"
    r"|dpx|exr|hdr|qoi|dds|ico|psd|xbm|xpm|xwd)"
)
# A date with its time, such as 2024-05-31_12.00.59, is one number. So is 0.25.
_NUMBER = re.compile(r"((?:19|20)\d\d[-_.]?\d\d[-_.]?\d\d(?:[-_.:t hms]\d+)+|\d+(?:\.\d+)?)")


def is_among(file: Path, name: Path) -> bool:
    """Whether a file, which need not exist, is in a folder or fits frame*.png or frame%03d.png."""
    if NUMBER_FIELD.search(name.name) and not name.is_dir():
        pattern = r"\d+".join(map(re.escape, NUMBER_FIELD.split(name.name)))
        return bool(re.fullmatch(pattern, file.name))
    return not file.name.startswith(".") and (
        name.is_dir() or fnmatch.fnmatch(file.name, name.name)
    )


def files_among(name: Path) -> list[Path]:
    """All that a folder or pattern names, with frame2 before frame10."""
    folder = name if name.is_dir() else name.parent
    files = [file for file in folder.glob("*") if is_among(file, name) and file.is_file()]
    return sorted(files, key=lambda file: _whole_numbers(file.stem))


def is_named_image(file: Path) -> bool:
    return bool(_IMAGE_SUFFIXES.fullmatch(file.suffix.lower()))


def matching_images(name: Path) -> list[Path]:
    """Those of them that are images. A lone GIF beside the others is made from them."""
    images = list(filter(is_named_image, files_among(name)))
    stills = [file for file in images if file.suffix.lower() != ".gif"]
    return stills if len(images) - 1 == len(stills) > 0 else images


def frames_in_order(name: Path) -> list[Path]:
    """The images, if their names begin alike, and then have a number or a last letter to go by."""
    files = matching_images(name)
    names = [_NUMBER.split(file.stem.lower()) for file in files]  # text, number, text...
    columns = enumerate(itertools.zip_longest(*names, fillvalue=""))
    place, parts = next(((i, each) for i, each in columns if len(set(each)) > 1), (0, ()))
    is_lettered = len({file.stem[:-1] for file in files}) == 1 and len(set(parts)) == len(files)
    if len(files) == 1 or is_lettered or (place % 2 and all(parts) and _rise(parts)):
        return files
    patterns = min(({_pattern(file, n) for file in files} for n in (-1, 0)), key=len)
    if 1 < len(patterns) < len(files):
        choices = " or ".join(f'"{pattern}"' for pattern in sorted(patterns)[:4])
        raise MinicodecError(f"{name} holds several series of images: give one, such as {choices}")
    raise MinicodecError(
        f"{name}: the names ({listed(files)}) give no one order; number them, as in frame001.png"
    )


def listed(files: list[Path]) -> str:
    names = [file.name for file in files]
    return ", ".join(names) if len(names) <= 3 else f"{len(names)} files, {names[0]} to {names[-1]}"


def _whole_numbers(text: str) -> list[int | str]:
    parts = re.split(r"([0-9]+)", text.lower())
    return [int(part) if i % 2 else part for i, part in enumerate(parts)]


def _rise(numbers: tuple[str, ...]) -> bool:
    """They are sorted as whole numbers, 1.9 before 1.10, and must rise as decimals too."""
    values = [Decimal(n if re.fullmatch(r"\d+\.\d+", n) else re.sub(r"\D", "", n)) for n in numbers]
    return all(a < b for a, b in itertools.pairwise(values))


def _pattern(file: Path, which: int) -> Path:
    """The file's name, with %d for its first or its last number."""
    digits = list(_NUMBER.finditer(file.stem))
    start, end = digits[which].span() if digits else (0, 0)
    return file.with_stem(file.stem[:start] + "%d" * bool(digits) + file.stem[end:])
