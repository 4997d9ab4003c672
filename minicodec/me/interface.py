"""The `@estimator` decorator, which makes a function of the search state into an estimator."""

import contextlib
import copy
import inspect
from collections.abc import Callable, Iterator
from typing import Any, overload

from ..accel.cache import digest
from ..accel.callbacks import Callback, Pointer
from ..accel.failures import describe_failure
from ..errors import MinicodecError, require_choice, require_number
from .search import Search

Procedure = Callable[[Search], None]

DETECTORS = ("variance", "correlation")
MATCHINGS = ("partial", "edge-first", "projection")


class Estimator:
    """A motion search with its name. Make one with `@estimator`."""

    def __init__(
        self,
        function: Procedure,
        name: str | None = None,
        aliases: tuple[str, ...] = (),
        source: str = "",
        matching: str | None = None,
        epsilon: float | None = None,
    ) -> None:
        function = getattr(function, "py_func", function)
        if not inspect.isfunction(function):
            raise MinicodecError("an estimator is a function of one argument, the search state")
        if matching is not None:
            require_choice("matching", matching, MATCHINGS)
        if epsilon is not None:
            require_number("epsilon", epsilon, 0, 1)
        self.py_func, self.__doc__ = function, inspect.getdoc(function)
        self.name, self.aliases, self.source = name or function.__name__, tuple(aliases), source
        self.matching, self.epsilon = matching, epsilon
        self.detector: str | None = None

    def __call__(self, state: Search) -> None:
        """Run as one step of another estimator."""
        self.py_func(state)

    def __repr__(self) -> str:
        return f"<estimator {self.name}>"

    @property
    def title(self) -> str:
        """Its full name, which is what its docstring has before a colon; or nothing."""
        title, colon, _ = (self.__doc__ or "").partition("\n")[0].partition(":")
        return title if colon else ""

    @property
    def own_cost(self) -> str | None:
        """The cost that it uses whichever is asked for."""
        return self.matching if self.matching in (None, "projection") else "sad"

    def renamed(self, name: str, detector: str | None = None) -> "Estimator":
        other = copy.copy(self)
        other.name, other.detector = name, detector or self.detector
        return other

    def digest(self) -> str:
        """Changes with anything that could change this estimator's results."""
        return digest(Callback.of(self.py_func).digest, self.matching, self.epsilon, self.detector)

    def compiled(self, state: Search) -> Pointer:
        try:
            return Callback.of(self.py_func).pointer(state)
        except Exception as error:  # numba raises many kinds, and its messages run to pages
            reason = describe_failure(error, self.py_func)
            raise MinicodecError(f"numba cannot compile estimator {self.name}: {reason}") from error

    @contextlib.contextmanager
    def taking_the_blame(self) -> Iterator[None]:
        """Name this estimator in whatever goes wrong while it runs."""
        try:
            yield
        except Exception as error:
            reason = error if isinstance(error, MinicodecError) else repr(error)
            raise MinicodecError(f"estimator {self.name} failed: {reason}") from error


@overload
def estimator(function: Procedure, /) -> Estimator: ...
@overload
def estimator(
    *,
    name: str | None = None,
    aliases: tuple[str, ...] = (),
    source: str = "",
    matching: str | None = None,
    epsilon: float | None = None,
) -> Callable[[Procedure], Estimator]: ...
def estimator(function: Procedure | None = None, /, **options: Any) -> Any:
    """Turn a function of the search state (`Search`) into a compiled motion estimator.

        @estimator
        def plus(s):
            s.descend(PLUS)

    Options: `name` (the function's), `aliases`, and `source` (the paper). `matching` replaces the
    cost: "partial" or "edge-first" for a SAD that drops bad candidates early, as cautiously as
    `epsilon` says (the user's setting if left out), or "projection" for row and column sums.
    """
    if function is None:
        return lambda function: Estimator(function, **options)
    return Estimator(function, **options)
