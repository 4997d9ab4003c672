"""`--vary`: from lists of values to the curves of an experiment, for `compare` and `rd` alike."""

import contextlib
import itertools
from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple, get_args, get_type_hints

import numpy as np

from ..errors import SettingError
from ..me.interface import Estimator
from ..output.tables import Row

FFMPEG = "ffmpeg"

Kinds = Mapping[str, type]  # a command's options, and the type of each

_ON, _OFF = ("on", "true", "yes", "1"), ("off", "false", "no", "0")


class Curve(NamedTuple):
    """One estimator under one variant."""

    estimator: Estimator | None  # None for libavcodec
    variant: Row  # a value for each varied option that it heeds

    @property
    def labels(self) -> Row:
        """What names it in a row."""
        words = (f"{flag_of(name)}={word_for(value)}" for name, value in self.variant.items())
        return {"me": self.estimator.name if self.estimator else FFMPEG, "variant": " ".join(words)}


def curve_label(row: Row) -> str:
    return f"{row['me']} {row['variant']}".strip()


def heeds(estimator: Estimator | None, option: str) -> bool:
    """Whether an option makes a difference to an estimator's runs. None is libavcodec."""
    return estimator is not None or option in ("qp", "bitrate", "gop")


def curves_of(estimators: Iterable[Estimator | None], variants: list[Row]) -> list[Curve]:
    """Each estimator under each variant, but only once under variants that are alike to it."""
    curves = []
    for estimator, variant in itertools.product(estimators, variants):
        heeded = {name: value for name, value in variant.items() if heeds(estimator, name)}
        if (curve := Curve(estimator, heeded)) not in curves:
            curves.append(curve)
    return curves


def variants_of(vary: Mapping[str, list[Any]]) -> list[Row]:
    """Every combination of the values. With nothing to vary there is one, which is empty."""
    return [dict(zip(vary, values, strict=True)) for values in itertools.product(*vary.values())]


def kinds_of(settings: type, but: str) -> dict[str, type]:
    """The fields of a dataclass of settings. One that may be None counts as its other type."""
    hints = get_type_hints(settings)
    return {name: (get_args(hint) or [hint])[0] for name, hint in hints.items() if name != but}


def read_vary(vary: Mapping[str, Any] | None, kinds: Kinds) -> dict[str, list[Any]]:
    """By the options' names, from those or the flags'. Values may be as on the command line.

    >>> read_vary({"range": "4,16", "no-umc": ["on"]}, {"search_range": int, "umc": bool})
    {'search_range': [4, 16], 'umc': [False]}
    """
    names = {flag_of(name): name for name in kinds}
    varied = {}
    for given, values in (vary or {}).items():
        flag = flag_of(given.lstrip("-").lower())
        negated = flag.startswith("no-")
        name = names.get(flag.removeprefix("no-"))
        if name is None or (negated and kinds[name] is not bool):
            raise SettingError(f"--vary cannot vary {given!r}; the flags are {', '.join(names)}")
        varied[name] = [not each if negated else each for each in read_values(name, values, kinds)]
    return varied


def read_values(name: str, values: Any, kinds: Kinds) -> list[Any]:
    """The distinct ones, from a single value, a list, or text with commas."""
    if isinstance(values, str):
        values = [word.strip() for word in values.split(",") if word.strip()]
    elif not isinstance(values, Iterable):
        values = [values]
    distinct = list(dict.fromkeys(read_value(name, value, kinds) for value in values))
    if not distinct:
        raise SettingError(f"the list of values for {flag_of(name)} is empty")
    return distinct


def read_value(name: str, value: Any, kinds: Kinds) -> Any:
    """Text becomes a switch or a number. What is neither is left for the settings to judge."""
    kind = kinds.get(name)
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, str) and kind is bool:
        if value.lower() not in _ON + _OFF:
            raise SettingError(f"{flag_of(name)} must be on or off, not {value!r}")
        return value.lower() in _ON
    if isinstance(value, str) and kind in (int, float):
        with contextlib.suppress(ValueError):
            return kind(value)
    return value


def flag_of(option: str) -> str:
    return option.removeprefix("search_").replace("_", "-")


def word_for(value: Any) -> str:
    """A value as it is written on the command line."""
    if isinstance(value, bool):
        return "on" if value else "off"
    return "x".join(map(str, value)) if isinstance(value, tuple) else str(value)
