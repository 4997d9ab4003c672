"""The labs' checks, a module for each lab. This file has what they share.

A check tries a student's function on a few examples. It also knows what the usual mistakes would
give for them, so that it can name the mistake and not just report a wrong number.
"""

from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

Function = Callable[..., Any]


class NotYet(Exception):
    """The student's code is not right yet."""

    def _render_traceback_(self) -> list[str]:
        """A notebook shows this in place of a traceback through the checks."""
        return [f"Not yet: {self}"]


def require(condition: Any, complaint: str) -> None:
    if not condition:
        raise NotYet(complaint)


def written(call: str, result: Any) -> Any:
    require(result is not None, f"{call} returns nothing. Fill in the gap, and end with `return`.")
    return result


def expect(call: str, result: Any, right: Any, mistakes: Mapping[str, Any] | None = None) -> None:
    """`mistakes` has, for each piece of advice, the wrong result that calls for it."""
    written(call, result)
    try:
        np.asarray(result, float)
    except (TypeError, ValueError) as error:
        raise NotYet(f"{call} gives {result!r}, but should give numbers:\n{right}") from error
    if _same(result, right):
        return
    advice = [text for text, wrong in (mistakes or {}).items() if _same(result, wrong)]
    if np.shape(result) != np.shape(right):
        advice.append(f"Its shape should be {np.shape(right)}, and is {np.shape(result)}.")
    with np.printoptions(precision=3, suppress=True, threshold=64):
        found = f"{call} gives\n{np.asarray(result)}\nbut should give\n{np.asarray(right)}"
    raise NotYet("\n".join([*advice[:1], found]))


def passed(name: str) -> None:
    print(f"Your {name} is right.")


def _same(a: Any, b: Any) -> bool:
    return np.shape(a) == np.shape(b) and np.allclose(a, b, rtol=0, atol=1e-6)
