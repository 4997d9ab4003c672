"""Rows as a terminal table, CSV, Markdown and LaTeX. Users' text stays text in each."""

import csv
import io
import re
from collections.abc import Sequence
from typing import Any, NamedTuple

from .text import printable

Row = dict[str, Any]

_LATEX = {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}",
    "<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", '"': r"\texttt{\char34}",
    "[": "{[}", "]": "{]}", "*": "{*}", "`": r"\textasciigrave{}",
    **{special: "\\" + special for special in "&%$#_{}"},
}  # fmt: skip


class Column(NamedTuple):
    key: str
    heading: str
    format: str = ""  # of a number; a column without one holds text
    missing: str = "-"

    def cell(self, row: Row) -> str:
        value = row.get(self.key)
        return self.missing if value is None else printable(format(value, self.format))


class Table(NamedTuple):
    columns: Sequence[Column]
    rows: Sequence[Row]
    notes: Sequence[str] = ()

    def cells(self) -> list[list[str]]:
        return [[column.cell(row) for column in self.columns] for row in self.rows]

    def print(self) -> None:
        import rich.box
        import rich.console
        import rich.table
        from rich.text import Text

        table = rich.table.Table(box=rich.box.SIMPLE_HEAD, show_edge=False, padding=(0, 1, 0, 0))
        for column in self.columns:
            heading = Text(column.heading.replace(" ", "\n", 1))
            table.add_column(heading, justify="right" if column.format else "left")
        for cells in self.cells():
            table.add_row(*map(Text, cells))
        rich.console.Console(width=1000).print(table)  # better too wide than figures cut short
        for note in self.notes:
            print(printable(note))

    def to_markdown(self) -> str:
        def line(cells: Sequence[str]) -> str:
            return "| " + " | ".join(cells) + " |\n"

        def plain(text: str) -> str:
            return re.sub(r"([\\`*_\[\]<>|&$~])", r"\\\1", text)

        text = line([plain(column.heading) for column in self.columns])
        text += line(["--:" if column.format else ":--" for column in self.columns])
        text += "".join(line([plain(cell) for cell in cells]) for cells in self.cells())
        return text + "".join(f"\n{plain(printable(note))}\n" for note in self.notes)

    def to_latex(self) -> str:
        """A `tabular` that needs no packages."""

        def line(cells: Sequence[str]) -> str:
            escaped = ("".join(_LATEX.get(c, c) for c in cell) for cell in cells)
            return " & ".join(re.sub("-(?=-)", "-{}", cell) for cell in escaped) + " \\\\\n"

        alignment = "".join("r" if column.format else "l" for column in self.columns)
        head = line([column.heading for column in self.columns])
        body = "".join(map(line, self.cells()))
        notes = "".join(f"% {printable(note)}\n" for note in self.notes)
        begin, end = f"\\begin{{tabular}}{{{alignment}}}\n", "\\end{tabular}\n"
        return "\\hline\n".join([begin, head, body, end]) + notes


def to_csv(rows: Sequence[Row]) -> str:
    """Text that a spreadsheet would run as a formula gets an apostrophe in front."""

    def plain(value: Any) -> Any:
        if isinstance(value, str):
            return "'" + printable(value) if re.match(r"\s*[=+\-@']", value) else printable(value)
        return value

    text = io.StringIO()
    writer = csv.DictWriter(
        text, list({key: None for row in rows for key in row}), lineterminator="\n"
    )
    writer.writeheader()
    writer.writerows({key: plain(value) for key, value in row.items()} for row in rows)
    return text.getvalue()
