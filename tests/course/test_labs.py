"""The labs' solutions pass in a Jupyter kernel, and their checks catch gaps and usual mistakes."""

import importlib
import re
import runpy

import nbclient
import nbformat
import pytest

from tests import support
from tests.course.pages import unfounded_numbers

SCRIPT = runpy.run_path(str(support.ROOT / "docs/scripts/lab_notebooks.py"))
LABS = SCRIPT["LABS"]
SOLUTIONS = {path.stem: path.read_text(encoding="utf-8") for path in SCRIPT["SOLUTIONS"]}

# For each check: a piece of the solution, what a student might write instead, and the advice.
MISTAKES = {
    "1 psnr": ("(a.astype(int) - b)", "(a - b)", "uint8 wraps"),
    "1 sad": ("block.astype(int) - candidate", "block - candidate", "uint8 wraps"),
    "1 best_vector": ("sads[dx, dy] =", "sads[dy, dx] =", "swapped"),
    "1 best_vector range": ("search_range + 1", "search_range", "Both ends count"),
    "1 best_vector edge": (
        "if 0 <= top <= height - size and 0 <= left <= width - size",
        "if True",
        "outside",
    ),
    "1 compensate": ("[y + dy :, x + dx :][:size", "[y - dy :, x - dx :][:size", "do not subtract"),
    "2 three_step": (
        "s.probe(x + dx, y + dy)",
        "s.probe(s.best_x + dx, s.best_y + dy)",
        "copy s.best",
    ),
    "2 diamond": ("if s.best == (x, y):", "if True:", "Repeat the large diamond"),
    "2 mine": ("s.best_cost > 8 * 256", "True", "too many"),
    "3 whole_block": ("size), 0, plane", "size), -9, plane", "negative index"),
    "3 half_block": ("size).astype(int)", "size)", "wrapped round"),
    "3 half_block rounding": ("total + 2 - rounding", "total + 2", "Rounding bit"),
    "3 refine": ("sads[dx, dy] =", "sads[right, down] =", "not just the half step"),
    "3 six_taps": ("-5, 1]) / 32", "-5, 1])", "divide by that"),
    "4 dct_matrix": ("np.where(k == 0, np.sqrt(1 / 8), 1 / 2)", "1 / 2", "Row 0"),
    "4 forward_and_inverse": ("matrix @ blocks @ matrix.T", "matrix @ blocks", "rows too"),
    "4 quantise": ("// (2 * qp), 0)", "// (2 * qp), -9)", "Stop it at 0"),
    "4 dequantise": (" - (qp % 2 == 0)", "", "If qp is even"),
    "4 walsh_matrix": ("np.count_nonzero(np.diff(row))", "0", "Sort the rows"),
    "5 zigzag": ("p[0] if sum(p) % 2 else p[1]", "p[0]", "up and down"),
    "5 run_length": (
        "not any(values[position + 1 :])",
        "position == len(values) - 1",
        "`last` is 1",
    ),
    "5 run_length kind": ("    return events", "    return iter(events)", "should give numbers"),
    "5 entropy": ("np.log2(shares)", "np.log(shares)", "base 2"),
    "5 huffman_code": ("bit + code[symbol]", "code[symbol] + bit", "in front"),
    "5 decode": ('            word = ""\n', "", "new word"),
    "5 learning_bits": (
        "/ (len(alphabet) + sent))\n        counts[symbol] += 1",
        "/ len(alphabet))",
        "must grow",
    ),
    "6 curve": ("clip, codec=codec, qp=qp) for", "clip, qp=qp) for", "Pass `codec` on"),
    "6 bd_rate": ("np.mean(new - old)", "np.mean(old - new)", "a saving is negative"),
    "6 mine": (
        "textbook.quantise(coefficients,",
        "textbook.quantise(coefficients / 2,",
        "still undo it",
    ),
    "6 mine decoder": (
        '    """Your change.',
        "    def loop_filter(self, picture, symbols):\n"
        "        return picture._replace(y=picture.y + np.random.randint(2, size=(144, 176)))\n"
        '    """Your change.',
        "only what the stream holds",
    ),
}


@pytest.fixture
def not_yet(monkeypatch):
    monkeypatch.syspath_prepend(LABS)
    return importlib.import_module("checks").NotYet


def definitions_and_checks(notebook):
    """Run the first cell and the exercises. Return their variables, and the checks to be run."""
    first, *cells = (cell.source for cell in notebook.cells if cell.cell_type == "code")
    variables = {"__name__": "lab"}
    for cell in [first, *filter(re.compile("BEGIN SOLUTION|your code goes here").search, cells)]:
        exec(cell, variables)
    return variables, [cell for cell in cells if cell.startswith("check.")]


@pytest.mark.slow
@pytest.mark.parametrize("lab", SOLUTIONS)
def test_a_solution_passes_its_checks_in_a_kernel_and_ends_with_a_plot(lab, monkeypatch):
    monkeypatch.delenv("MPLBACKEND", raising=False)
    notebook = SCRIPT["notebook"](SOLUTIONS[lab])
    nbclient.NotebookClient(notebook, resources={"metadata": {"path": LABS}}).execute()
    assert "image/png" in notebook.cells[-1].outputs[-1].data
    printed = " ".join(
        o.get("text", "") for cell in notebook.cells for o in cell.get("outputs", [])
    )
    answers_and_code = re.findall(r"(?ms)^>[^\n]*\n|^```.*?```\n", SOLUTIONS[lab])
    assert unfounded_numbers("".join(answers_and_code), printed) == []


@pytest.mark.parametrize("lab", SOLUTIONS)
def test_the_students_notebook_is_the_solution_less_its_answers(lab):
    text = (LABS / f"{lab}.ipynb").read_text(encoding="utf-8")
    assert text == SCRIPT["for_students"](SOLUTIONS[lab]), "run docs/scripts/lab_notebooks.py"
    assert "SOLUTION" not in text and "**Answer" not in text
    assert text.count("**Question.**") == text.count("Write your answer here")


@pytest.mark.parametrize("page", [*LABS.rglob("*.md"), *LABS.glob("*.ipynb")], ids=lambda p: p.name)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([\w./-]+)\)", page.read_text(encoding="utf-8"))
    assert links and [link for link in links if not (page.parent / link).exists()] == []


@pytest.mark.slow
@pytest.mark.parametrize("lab", SOLUTIONS)
def test_every_check_fails_on_the_unfilled_lab_and_has_a_mistake_to_catch(lab, not_yet):
    variables, checks = definitions_and_checks(nbformat.read(LABS / f"{lab}.ipynb", 4))
    assert len(checks) >= 3
    for check in checks:
        assert f"{lab[0]} {check.removeprefix('check.').partition('(')[0]}" in MISTAKES
        with pytest.raises(not_yet, match="Fill in the gap"):
            exec(check, variables)


@pytest.mark.slow
@pytest.mark.parametrize("mistake", MISTAKES)
def test_a_check_names_a_typical_mistake(mistake, not_yet):
    (number, name, *_), (right, wrong, advice) = mistake.split(), MISTAKES[mistake]
    (solution,) = (text for lab, text in SOLUTIONS.items() if lab.startswith(number))
    assert right in solution
    variables, checks = definitions_and_checks(SCRIPT["notebook"](solution.replace(right, wrong)))
    (check,) = (each for each in checks if each.startswith(f"check.{name}("))
    with pytest.raises(not_yet, match=advice):
        exec(check, variables)
