"""Telling what kind of file a clip is: by its first bytes if they are distinctive, else by name."""

import itertools
import re
import stat
import sys
from pathlib import Path
from typing import BinaryIO, NamedTuple

from ..errors import MinicodecError
from . import images
from .pipes import joined

SAMPLES = ("city", "cockatoo", "bunny")
RAW_SUFFIXES = (
    ".yuv",
    ".raw",
    ".i420",
    ".yv12",
    ".nv12",
    ".nv21",
    ".gray",
    ".qcif",
    ".cif",
    ".sif",
)
MUXERS = {".mp4": "mp4", ".mkv": "matroska", ".mov": "mov", ".avi": "avi"}

_SIGNATURES = {
    "y4m": rb"YUV4MPEG2",
    "stream": rb"\x89MCHUF|\x00\x00\x01(\xb0.\x00\x00\x01|\xb5|[\x00-\x1f]\x00\x00\x01[\x20-\x2f])",
    "container": rb"....(ftyp|moov|mdat|wide)|\x1aE\xdf\xa3|RIFF....AVI |FLV\x01|OggS\x00|DKIF"
    rb"|\x00\x00\x01[\xba\xb3]",
    "h264": rb"\x00\x00\x00\x01([\x27\x47\x67][BMXdnz\xf4]|\x09.\x00\x00|\x06\x05)",
    "hevc": rb"\x00\x00\x00\x01\x40\x01",
    "image": rb"\x89PNG\r\n|GIF8[79]a",
}
_SUFFIXES = {
    "y4m": (".y4m",),
    "stream": (".bit", ".m4v"),
    "container": (
        *MUXERS,
        ".webm",
        ".264",
        ".h264",
        ".265",
        ".hevc",
        ".ts",
        ".mts",
        ".mpg",
        ".wmv",
    ),
    "image": (*images.SUFFIXES, ".gif"),
}


class Located(NamedTuple):
    path: Path
    kind: str  # a key of _SIGNATURES, "images" or "raw"
    pipe: BinaryIO | None = None  # if it can be read only once

    @property
    def is_uncoded(self) -> bool:
        is_named_raw = self.kind == "raw" and self.path.suffix.lower() in RAW_SUFFIXES
        return is_named_raw or self.kind in ("y4m", "image", "images")


def locate(name: str | Path) -> Located:
    """Find a file, `sample:NAME`, a folder or pattern of images, or `-` for standard input."""
    if str(name) == "-":
        return _on_pipe(Path("standard input"), sys.stdin.buffer)
    path = sample_path(str(name)[7:]) if str(name).startswith("sample:") else Path(name)
    if path.is_dir() or not path.exists():
        if images.matching_images(path):
            return Located(path, "images")
        problem = "is a folder with no images in it" if path.is_dir() else "does not exist"
        raise MinicodecError(f"{path} {problem}")
    if not stat.S_ISREG(path.stat().st_mode):
        return _on_pipe(path, path.open("rb"))
    with path.open("rb") as file:
        return Located(path, _kind(path, file.read(16)))


def sample_path(name: str) -> Path:
    if name.lower() not in SAMPLES:
        raise MinicodecError(f"there is no sample {name!r}, only {', '.join(SAMPLES)}")
    package = Path(__file__).parent.parent
    folder = package / "samples" if (package / "samples").is_dir() else package.parent / "samples"
    return folder / f"{name.lower()}_qcif.y4m"


def _kind(path: Path, beginning: bytes) -> str:
    if not beginning:
        raise MinicodecError(f"{path} is empty")
    for kind, signature in _SIGNATURES.items():
        if re.match(signature, beginning, re.DOTALL):
            return kind
    kind = next((k for k, suffixes in _SUFFIXES.items() if path.suffix.lower() in suffixes), "raw")
    if kind == "y4m":
        raise MinicodecError(f"{path} does not begin with YUV4MPEG2; if it is raw, name it .yuv")
    return kind


def _on_pipe(path: Path, pipe: BinaryIO) -> Located:
    beginning = pipe.read(16)
    kind = _kind(path, beginning)
    if kind not in ("y4m", "stream", "raw"):
        raise MinicodecError(
            f"{path}: a pipe can carry Y4M, raw video or a bare stream; give a file"
        )
    rest = iter(pipe.read1, b"")  # type: ignore[attr-defined]
    return Located(path, kind, joined(itertools.chain([beginning], rest)))
