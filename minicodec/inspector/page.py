"""Putting the page together. Each picture's arrays travel in it compressed, as one string."""

import base64
import itertools
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import jinja2
import numpy as np

from ..coded_picture import MODE_NAMES, CodedPicture
from ..decoder import decode_pictures
from ..errors import MinicodecError
from ..me.interface import Estimator
from ..output.progress import Progress
from ..output.tables import Row
from ..output.text import printable
from ..picture import Picture
from ..settings import SearchSettings
from ..syntax import fields
from ..syntax.stream import StreamReader
from ..transform.scans import SCANS
from ..video.clip import Video
from . import stages
from .pictures import parse_pictures, too_few_pictures
from .searches import Searches

USUAL_BYTES = 15_000_000
MAX_BYTES = 400_000_000  # browsers fail on much more


class Page:
    """Damage ends the page at the picture before, and is left in `damage`."""

    def __init__(
        self,
        stream: StreamReader,
        source: Video | None,
        estimators: list[Estimator],
        settings: SearchSettings,
    ) -> None:
        self._stream, self._source = stream, source
        self._size = stream.format.width, stream.format.height
        self._original = Picture(*self._size)
        self._searches = Searches(estimators, settings, self._original) if source else None
        self.rows: list[Row] = []
        self._packed: list[Row] = []
        self.is_full = False
        self.damage: MinicodecError | None = None
        if source and (source.format.width, source.format.height) != self._size:
            raise MinicodecError(
                f"{source.name} is {source.format.width}x{source.format.height}, but the stream is "
                f"{self._size[0]}x{self._size[1]}: it cannot be its source"
            )

    def fill(self, wanted: slice, progress: Progress) -> None:
        """Take the pictures wanted or, if there is no end to those, as many as fit."""
        room = USUAL_BYTES if wanted.stop is None else MAX_BYTES
        try:
            for row, arrays in self._follow(wanted):
                packed = _pack(arrays)
                room -= len(packed["data"])
                if room < 0 and self.rows:
                    self.is_full = True
                    break
                self.rows.append(row)
                self._packed.append(row | packed | {"firstByte": self._stream.unit.offset})
                progress("pictures", len(self.rows), None)
        except MinicodecError as error:
            self.damage = error
        if not self.rows:
            raise self.damage or too_few_pictures(self._stream)

    def describe(self) -> str:
        shown = f"pictures {self.rows[0]['picture']} to {self.rows[-1]['picture']}"
        if self.is_full:
            megabytes = sum(len(picture["data"]) for picture in self._packed) / 1e6
            shown += f", as many as fit in {megabytes:.0f} MB (--start and --frames choose others)"
        return shown

    def render(self, name: str) -> str:
        video = self._stream.format
        about = {
            "width": video.width,
            "height": video.height,
            "fps": float(video.fps),
            "fullRange": video.full_range,
            "hasSource": bool(self._source),
            "searches": self._searches and self._searches.about,
            "modes": [name for _, name in sorted(MODE_NAMES.items())],
            "scans": SCANS.tolist(),
            "fields": {k: v for k, v in vars(fields).items() if k.isupper() and isinstance(v, int)},
            "pictures": self._packed,
        }
        files = jinja2.Environment(
            loader=jinja2.FileSystemLoader(Path(__file__).parent), autoescape=True
        )
        return files.get_template("page.html").render(
            about=about,
            name=printable(name),
            source=self._source and printable(self._source.name),
            own_tables=self._stream.has_own_tables,
            shown=self.describe(),
        )

    def _follow(self, wanted: slice) -> Iterator[tuple[Row, stages.Arrays]]:
        """Decode the pictures wanted, keeping what lies between the decoder's steps."""
        stream, original = self._stream, self._original
        frames = iter(self._source[wanted.start :] if self._source else ())
        rows: list[Row] = []
        arrays: stages.Arrays = {}

        def coded_pictures() -> Iterator[CodedPicture]:
            for row, coded in itertools.islice(parse_pictures(stream), wanted.stop):
                if (coded.width, coded.height) != self._size:
                    raise MinicodecError(f"the picture size changes at picture {row['picture']}")
                rows[:] = [row]
                yield coded

        def observe(coded: CodedPicture, reference: Picture, prediction: Picture) -> None:
            arrays.clear()
            if rows[0]["picture"] < wanted.start:
                return
            arrays["prediction"] = stages.samples(prediction)
            arrays["bytes"] = np.frombuffer(stream.unit.body, np.uint8)
            arrays.update(stages.coded_numbers(coded) | stages.code_words(stream.bits.entries()))
            if self._source and self._searches:
                if (frame := next(frames, None)) is None:
                    raise MinicodecError(f"{self._source.name} has no frame {rows[0]['picture']}")
                original.fill(frame)
                arrays["source"] = stages.samples(original)
                arrays["coefficients"] = stages.source_coefficients(coded, original, prediction)
                if rows[0]["type"] == "P":
                    arrays.update(self._searches.run(reference, coded.qp))

        for picture in decode_pictures(coded_pictures(), observe):
            if arrays:
                yield rows[0], arrays | {"reconstruction": stages.samples(picture)}


def _pack(arrays: stages.Arrays) -> dict[str, Any]:
    """Each array less its minimum: all the lowest bytes, then the next, which compresses well."""
    layout, parts = [], []
    for name, array in arrays.items():
        least = int(array.min(initial=0))
        values = (array.ravel().astype(np.int64) - least).astype("<u4")
        depth = (int(values.max(initial=0)).bit_length() + 7) // 8
        layout.append([name, values.size, least, depth])
        parts.append(values.view(np.uint8).reshape(-1, 4).T[:depth].tobytes())
    return {"layout": layout, "data": base64.b64encode(zlib.compress(b"".join(parts))).decode()}
