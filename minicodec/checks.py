"""Checks on settings, made before compiled code, which checks nothing, can see them."""

import numbers
from collections.abc import Collection
from typing import Any

from .errors import SettingError


def require_integer(name: str, value: Any, low: int, high: int | None = None) -> None:
    if not isinstance(value, numbers.Integral) or not low <= int(value) <= (high or int(value)):
        limits = f"from {low} to {high}" if high else f"of {low} or more"
        raise SettingError(f"{name} must be a whole number {limits}, not {value!r}")


def require_number(name: str, value: Any, low: float, high: float) -> None:
    if not isinstance(value, numbers.Real) or not low <= float(value) <= high:
        raise SettingError(f"{name} must be a number from {low:g} to {high:g}, not {value!r}")


def require_choice(name: str, value: Any, choices: Collection[Any]) -> None:
    if value not in choices:
        raise SettingError(f"{name} must be one of {', '.join(map(str, choices))}, not {value!r}")
