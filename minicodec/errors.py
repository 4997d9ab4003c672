"""The errors that minicodec raises on purpose. Each message names a cause and a remedy.

Compiled code checks nothing, so settings are checked here before it can see them.
"""

import numbers
from collections.abc import Collection
from typing import Any


class MinicodecError(ValueError):
    """A bad file, setting or estimator."""


class StreamError(MinicodecError):
    """A coded stream is damaged or cut short."""


class UnsupportedError(StreamError):
    """A stream uses an MPEG-4 tool that minicodec leaves out."""


class SettingError(MinicodecError):
    """An option is out of range, or does not go with another."""


def require_integer(name: str, value: Any, low: int, high: int | None = None) -> None:
    if not isinstance(value, numbers.Integral) or not low <= int(value) <= (
        int(value) if high is None else high
    ):
        limits = f"from {low} to {high}" if high is not None else f"of {low} or more"
        raise SettingError(f"{name} must be a whole number {limits}, not {value!r}")


def require_number(name: str, value: Any, low: float, high: float) -> None:
    if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        raise SettingError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")


def require_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if value not in choices:
        raise SettingError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")
