"""The `@estimator` decorator, which makes a function of the search state into an estimator."""

import contextlib
import copy
import inspect
from collections.abc import Callable, Iterator
from typing import Any, overload

from ..accel.loading import CompileError
from ..accel.reach import Reach, digest, file_number
from ..accel.stages import UsersCodeError, pointer_to
from ..accel.structs import Pointer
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
        return digest(Reach(self.py_func).digest, self.matching, self.epsilon, self.detector)

    def compiled(self) -> Pointer:
        function = self.py_func

        def search(s: Search) -> int:
            function(s)
            return 0

        try:
            return pointer_to(search)
        except CompileError as error:
            if not file_number(function.__code__):
                raise
            raise MinicodecError(f"numba cannot compile estimator {self.name}: {error}") from None

    @contextlib.contextmanager
    def taking_the_blame(self, state: Search) -> Iterator[None]:
        """Name this estimator, its line and the block, if a user's code raises an exception."""
        try:
            yield
        except UsersCodeError as failure:
            error = failure.__cause__
            reason = error if isinstance(error, MinicodecError) else repr(error)
            block = f"the block at row {state.row}, column {state.column}"
            raise MinicodecError(
                f"estimator {self.name} failed on {block}: {failure}: {reason}"
            ) from error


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
