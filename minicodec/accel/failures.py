"""One line out of numba's pages of error: where in a user's code it gave up, and why."""

import dis
import re
from pathlib import Path
from typing import Any

_PACKAGE = Path(__file__).resolve().parents[1]
_PLACE = r'File "(.+?)", line (\d+)| (?:at|from) (.+?) \((\d+)\)'


def describe_failure(error: Exception, function: Any) -> str:
    text = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
    places = [(a or b, first or second) for a, first, b, second in re.findall(_PLACE, text)]
    places = [place for place in places if not Path(place[0]).resolve().is_relative_to(_PACKAGE)]
    file, line = places[0] if places else _first_mention(function, text)
    return f"{file}, line {line}: {_reason(text) or repr(error)}"


def _first_mention(function: Any, text: str) -> tuple[str, int]:
    """Where the function uses a name that the error quotes, or else where it begins."""
    code = function.__code__
    uses = (each.positions for each in dis.get_instructions(code) if f"'{each.argval}'" in text)
    return code.co_filename, getattr(next(uses, None), "lineno", code.co_firstlineno)


def _reason(text: str) -> str:
    cause = text.split("raised a specific error:", 1)[-1]  # past our own call of the function
    lines = (re.sub(r"^\w+Error: ", "", line.strip(" :.")) for line in cause.splitlines())
    reason = next((line for line in lines if line and "Failed in" not in line), "")
    if reason.startswith("- Resolution failure"):
        return "a method's arguments are of the wrong number or type; vectors are whole numbers"
    return re.sub("[0-9a-f]{20}", "", reason)  # the digests in the names of copied functions
