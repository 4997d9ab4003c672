"""A stream's pictures and where their bits went, from the log that the decoder's parser keeps."""

import itertools
from collections.abc import Iterator

import numpy as np

from ..api.results import BIT_CATEGORIES
from ..coded_picture import INTER, INTER_4V, INTRA, SKIPPED, CodedPicture
from ..errors import MinicodecError, require_integer
from ..output.tables import Column, Row, Table
from ..syntax import fields, own_tables
from ..syntax.stream import StreamReader

_MODE_KEYS = {"skipped": SKIPPED, "inter": INTER, "inter_4v": INTER_4V, "intra": INTRA}


def parse_pictures(stream: StreamReader) -> Iterator[tuple[Row, CodedPicture]]:
    """Each picture of a logging reader, with its row. It pays for any headers before it."""
    counted_bytes = -len(own_tables.END) if stream.has_own_tables else 0
    for number, coded in enumerate(stream):
        field, _, length, _ = stream.bits.entries().T
        end = stream.unit.offset + len(stream.unit.body)
        bits, counted_bytes = 8 * (end - counted_bytes), end
        by_field = np.bincount(field, length, fields.BLOCK + 1).astype(int).tolist()
        modes = np.bincount(coded.macroblocks["mode"], minlength=len(_MODE_KEYS)).tolist()
        kind = "repeat" if not stream.header.is_coded else "I" if coded.intra else "P"
        row = {"picture": number, "type": kind, "qp": coded.qp, "bits": bits}
        row |= fields.split_bits(by_field, bits) | {
            key: modes[mode] for key, mode in _MODE_KEYS.items()
        }
        yield row, coded


def window(start: int = 0, frames: int | None = None) -> slice:
    require_integer("start", start, 0)
    if frames is None:
        return slice(start, None)
    require_integer("frames", frames, 1)
    return slice(start, start + frames)


def list_pictures(stream: StreamReader, wanted: slice) -> tuple[list[Row], MinicodecError | None]:
    """The rows up to any damage, and that."""
    rows = []
    try:
        for row, _ in itertools.islice(parse_pictures(stream), wanted.start, wanted.stop):
            rows.append(row)
    except MinicodecError as damage:
        return rows, damage
    return rows, None if rows else too_few_pictures(stream)


def too_few_pictures(stream: StreamReader) -> MinicodecError:
    return MinicodecError(f"the stream has only {stream.pictures} pictures: lower --start")


def pictures_table(rows: list[Row]) -> Table:
    counts = ["bits", *BIT_CATEGORIES, *_MODE_KEYS]
    total = {key: sum(row[key] for row in rows) for key in counts}
    columns = [Column("picture", "picture", "d", "all"), Column("type", "type", "", "")]
    columns.append(Column("qp", "qp", "d", ""))
    columns += [Column(key, key.replace("_", " "), ",d") for key in counts]
    shares = (
        f"{key.removesuffix('_bits')} {total[key] / total['bits']:.1%}" for key in BIT_CATEGORIES
    )
    notes = [f"Bits: {', '.join(shares)}. The last four columns count macroblocks."]
    return Table(columns, [*rows, total], notes)
