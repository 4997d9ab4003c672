"""The size of the codec's core: encoder, decoder and the stages between them."""

import ast
from pathlib import Path

_PACKAGE = Path(__file__).parent.parent / "minicodec"
_CORE = "encoder decoder reconstruct coded picture prediction/* transform/* entropy/* syntax/*"
_SEARCH_STATE = "me/search me/matching me/motion me/half_pel"


def core_files() -> list[Path]:
    patterns = f"{_CORE} {_SEARCH_STATE}".split()
    return [file for pattern in patterns for file in sorted(_PACKAGE.glob(f"{pattern}.py"))]


def count_lines(files: list[Path]) -> dict[str, int]:
    """All `lines`, and those of `code`: not blank, comment or docstring."""
    counts = {"lines": 0, "code": 0}
    for file in files:
        lines = (text := file.read_text(encoding="utf-8")).splitlines()
        counts["lines"] += len(lines)
        counts["code"] += sum(line.strip()[:1] not in ("", "#") for line in lines)
        for node in ast.walk(ast.parse(text)):
            if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
                docstring = lines[node.lineno - 1 : node.end_lineno]
                counts["code"] -= sum(line.strip()[:1] not in ("", "#") for line in docstring)
    return counts
