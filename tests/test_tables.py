"""Tables in a terminal, on a page, and as LaTeX that pdflatex sets in a journal's column."""

import re
import shutil
import subprocess

import pytest

from minicodec.experiments.latex import to_latex
from minicodec.experiments.rd.tables import for_a_paper
from minicodec.tables import Column, Table
from tests.matrices import plots

COLUMNS = [Column("name", "name"), Column("gain", "gain (dB)", "+.1f")]
ROWS = [{"name": "视频", "gain": -1.5}, {"name": "<a-b>", "gain": 10}, {"name": "none"}]


def test_printed_columns_line_up_round_wide_letters():
    assert Table(COLUMNS, ROWS, ["A note."]).to_text().splitlines() == [
        "        gain",
        "name    (dB)",
        "------------",
        "视频    -1.5",
        "<a-b>  +10.0",
        "none       -",
        "A note.",
    ]


def test_only_numbers_get_minus_signs():
    table = Table(COLUMNS, [ROWS[0], ROWS[1] | {"bold": ["gain"]}])
    assert all(each in table.to_html() for each in ("\N{MINUS SIGN}1.5", "&lt;a-b&gt;", "<b>+10.0"))
    assert all(each in to_latex(table) for each in ("$-$1.5", "a-b", r"\textbf{+10.0}"))


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_latex_sets_any_name_and_the_usual_tables_fit_a_journals_column(tmp_path):
    def tables(names, clips):
        summary = plots.made_up_sweep(names, {}, clips).summary
        return [for_a_paper(summary), *map(summary.by_clip, (summary.quality, summary.points))]

    samples = ["sample:city", "sample:cockatoo", "sample:bunny"]
    usual = tables(["fs", "tss", "ds", "mosa", "epzs"], samples)
    odd = tables(["fs", "поиск", "*[a]"], ["<b>&=1+1 50%_é$x$~^#{}[*]\\.y4m", "视频ą\n.y4m"])
    body = "".join(
        rf"\setbox0=\hbox{{{to_latex(table)}}}\typeout{{WIDTH \the\wd0}}\box0 "
        for table in usual + odd
    )
    (tmp_path / "a.tex").write_text(
        rf"\documentclass{{article}}\begin{{document}}{body}\end{{document}}", encoding="utf-8"
    )
    done = subprocess.run(["pdflatex", "-halt-on-error", "a"], cwd=tmp_path, capture_output=True)
    log = done.stdout.decode(errors="replace")
    assert done.returncode == 0, log
    assert max(map(float, re.findall(r"WIDTH (.*)pt", log)[:3])) < 252
    assert "penalty" not in body and "U+043F" in body and "% поиск" in body
