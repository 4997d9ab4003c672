"""An estimator's functions as machine code, with what `prepare` has made for this picture."""

import functools
import random
from collections.abc import Callable
from typing import Annotated, Any

import numpy as np

from ..accel import Struct, stage
from ..accel.loading import CompileError
from ..accel.reach import Reach
from ..accel.stages import UsersCodeError, pointer_to
from ..accel.structs import Pointer, call
from ..errors import MinicodecError
from ..settings import SearchSettings
from .criteria.own import OwnCriterion, adapted
from .criteria.partial import PartialDistortion
from .criteria.plain import AbsoluteDifferences, Criterion, SquaredDifferences
from .criteria.projection import Projections
from .interface import Estimator
from .matcher import Matcher
from .plain_python import seed_for
from .search import Search


class CompiledEstimator(Struct):
    _search: Pointer
    _prepared: Struct

    def __init__(self, estimator: Estimator) -> None:
        self._estimator, self._prepared = estimator, _holder_of(())()
        self.names = Reach(estimator.py_func).names  # a superset of what it asks of the state
        self._is_random = estimator.may_be_random
        self._pointers: dict[type, Pointer] = {}

    def run(self, s: Search) -> None:
        call(self._search, s, self._prepared)

    def begin_picture(self, prepared: Any, frame: int, seed: int) -> None:
        if prepared is not None or not self._pointers:
            self._hand_over(prepared)
        if self._is_random:
            _seed(seed_for(frame, seed))

    def _hand_over(self, prepared: Any) -> None:
        """The search is compiled here, since only now are the types of its arguments known."""
        if not isinstance(prepared, tuple | list):
            prepared = () if prepared is None else (prepared,)
        values = [np.asarray(item, order="C") for item in prepared]
        if any(each.dtype.kind not in "biufc" for each in values):
            raise MinicodecError(
                f"{self._estimator.name}'s `prepare` must return arrays or numbers"
            )
        holder = _holder_of(tuple(map(_kind_of, values)))
        if holder not in self._pointers:
            self._pointers[holder] = self._compile(_entry(self._estimator.py_func), Search, holder)
        self._search, self._prepared = self._pointers[holder], holder(*values)

    def criterion(self, settings: SearchSettings, matcher: Matcher) -> Criterion:
        matching, epsilon = self._estimator.matching, self._estimator.epsilon
        if callable(matching):
            return OwnCriterion(self._compile(adapted(matching, settings.block)), settings.block)
        if matching == "projection":
            return Projections(settings.block)
        if matching:
            epsilon = settings.epsilon if epsilon is None else epsilon
            return PartialDistortion(
                matcher, settings.search_range, epsilon, matching == "edge-first"
            )
        if settings.cost == "mse":
            return SquaredDifferences()
        return AbsoluteDifferences(settings.search_range)

    def _compile(self, function: Any, *kinds: type) -> Pointer:
        try:
            return pointer_to(function, *kinds)
        except CompileError as error:
            if self._estimator.is_built_in:
                raise  # the fault is our own
            message = f"numba cannot compile estimator {self._estimator.name}: {error}"
            raise MinicodecError(message) from None

    def blame(self, place: UsersCodeError, s: Search) -> MinicodecError:
        """Name the estimator, the block and the line at which a user's code raised an exception."""
        error, block = place.__cause__, f"frame {s.frame}, row {s.row}, column {s.column}"
        reason = error if isinstance(error, MinicodecError) else repr(error)
        return MinicodecError(
            f"estimator {self._estimator.name} failed on {block}: {place}: {reason}"
        )


def _entry(function: Callable[..., Any]) -> Callable[..., int]:
    def search(s: Search, prepared: Any) -> int:
        function(s, *prepared.values)
        return 0

    return search


def _kind_of(value: np.ndarray) -> Any:
    return Annotated[np.ndarray, value.dtype, value.ndim] if value.ndim else type(value.item())


@functools.cache
def _holder_of(kinds: tuple[Any, ...]) -> type[Struct]:
    class Prepared(Struct):
        values: tuple[kinds]  # type: ignore[valid-type]

        def __init__(self, *values: np.ndarray) -> None:
            held: Any = tuple(value if value.ndim else value.item() for value in values)
            self.values = held

    return Prepared


@stage
def _seed(seed: int) -> None:
    """Compiled code has random numbers of its own in each thread."""
    np.random.seed(seed)
    random.seed(seed)
