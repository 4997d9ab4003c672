"""Compiles a user's function so that a stage can call it through a pointer.

The stage is then compiled once, whatever the number of functions. The plain Python functions
that a user's function calls are compiled with it. Its cache entry is stamped with a digest of
all the code and constants that it reaches, so an edit to any of them takes effect.
"""

import functools
import inspect
import pickle
import sys
import types as python_types
from collections.abc import Callable
from typing import Annotated, Any, ClassVar, TypeAlias

import numba
from llvmlite import ir
from numba.core import types
from numba.core.typing.templates import AbstractTemplate, infer_global
from numba.extending import lower_builtin

from .cache import DiskCache, digest
from .jit import JIT_ENABLED, Kernel

_LIBRARIES = {"numpy", "numba", "scipy", "minicodec"} | sys.stdlib_module_names
_TARGET: Any = None  # each copy of `_entry` has its own


Pointer: TypeAlias = Annotated[Any, "pointer"]  # as a Struct's field


def _entry(argument: Any) -> int:
    _TARGET(argument)
    return 0


def call(pointer: Pointer, *arguments: Any) -> int:
    """Call a function that returns an integer."""
    return pointer(*arguments)


def pointer_to(function: Any, *examples: Any) -> Pointer:
    """What `call` needs to call a `@stage` with arguments like these. Compiles it if need be."""
    if not JIT_ENABLED:
        return function
    argument_types = tuple(map(numba.typeof, examples))
    dispatcher = getattr(function, "dispatcher", function)
    dispatcher.compile(argument_types)
    compiled = dispatcher.overloads[argument_types]
    for environment in compiled._find_referenced_environments():  # `print` deadlocks without one
        compiled.library.codegen.set_env(environment.env_name, environment)
    assert types.unliteral(compiled.signature.return_type) == types.int64
    return compiled.library.get_pointer_to_function(compiled.fndesc.llvm_func_name)


@infer_global(call)
class _CallTemplate(AbstractTemplate):
    def generic(self, args: Any, kws: Any) -> Any:
        return types.int64(*map(types.unliteral, args))


@lower_builtin(call, types.int64, types.VarArg(types.Any))
def _lower_call(context: Any, builder: Any, signature: Any, args: Any) -> Any:
    convention, described = context.call_conv, (types.int64, signature.args[1:])
    function = builder.inttoptr(args[0], ir.PointerType(convention.get_function_type(*described)))
    status, result = convention.call_function(builder, function, *described, args[1:])
    with builder.if_then(status.is_error, likely=False):
        convention.return_status_propagate(builder, status)
    return result


class Callback:
    """A function of one Struct, as it and everything it reaches stand now."""

    _known: ClassVar[dict[str, "Callback"]] = {}

    @classmethod
    def of(cls, function: Any) -> "Callback":
        """The same object for the same code, so that it is compiled or loaded only once."""
        fresh = cls(function)
        return cls._known.setdefault(fresh.digest, fresh) if JIT_ENABLED else fresh

    def __init__(self, function: Any) -> None:
        self._function = function
        self._facts: list[object] = []
        self._copies: dict[Any, Any] = {}
        scope = globals() | {"_TARGET": self._copy_function(function)}
        self.digest = digest(self._facts)
        self._entry: Any = python_types.FunctionType(_entry.__code__, scope)

    def pointer(self, example: Any) -> Pointer:
        """What to hand to `call`. Compiles on first use, and may raise numba's errors."""
        return pointer_to(self._stage, example) if JIT_ENABLED else self._function

    @functools.cached_property
    def _stage(self) -> Any:
        for original, copy in self._copies.items():
            copy.__qualname__ += self.digest  # machine code is linked by name
            Kernel(copy, checked=not _is_library(original)).register(copy)
        self._entry.__qualname__ += self.digest
        stage = numba.njit(no_cfunc_wrapper=True, _nrt=False)(self._entry)
        name = (self._function.__code__.co_filename, self._function.__qualname__)
        stage._cache = DiskCache(self._entry, name, self.digest)
        return stage

    def _copy_function(self, function: Any) -> Callable[..., Any]:
        """A copy that compiled code can call, whose globals lead to more such copies."""
        if function in self._copies:
            return self._copies[function]
        # Loading from the cache imports a function's module, and a user's may not be importable.
        scope = function.__globals__ | {"__name__": __name__}
        cells = tuple(python_types.CellType() for _ in function.__closure__ or ())
        copy = python_types.FunctionType(
            function.__code__, scope, function.__name__, function.__defaults__, cells
        )
        self._copies[function] = copy
        names = self._note_code(function.__code__)
        self._facts.append(repr(function.__defaults__))
        scope.update({name: self._copy(scope[name], names) for name in names if name in scope})
        for cell, original in zip(cells, function.__closure__ or (), strict=True):
            cell.cell_contents = self._copy(original.cell_contents, names)
        return copy

    def _note_code(self, code: python_types.CodeType) -> list[str]:
        """Add code to the digest; return the global and attribute names that it uses."""
        self._facts += [code.co_code, code.co_names]
        names = set(code.co_names)
        for constant in code.co_consts:
            if inspect.iscode(constant):
                names.update(self._note_code(constant))
            else:
                self._facts.append(repr(constant))
        return sorted(names)

    def _copy(self, value: Any, names: list[str]) -> Any:
        if hasattr(value, "py_func"):  # an @estimator or an @njit function, used as a step
            return self._copy_function(value.py_func)
        if inspect.isfunction(value) and not _is_library(value):
            return self._copy_function(value)
        if inspect.ismodule(value) and not _is_library(value):
            module = python_types.ModuleType(value.__name__)
            for name in names:
                if name in vars(value):
                    others = [other for other in names if other != name]
                    setattr(module, name, self._copy(getattr(value, name), others))
            return module
        value = _frozen(value)
        if isinstance(value, tuple):  # pickle's bytes would depend on which equal items are shared
            self._facts.append(len(value))
            for item in value:
                self._copy(item, names)
            return value
        try:
            self._facts.append(pickle.dumps(value))
        except (pickle.PicklingError, TypeError, AttributeError):
            self._facts.append(getattr(value, "__name__", type(value).__name__))
        return value


def _frozen(value: Any) -> Any:
    """numba takes no list for a constant."""
    return tuple(map(_frozen, value)) if type(value) in (list, tuple) else value


def _is_library(value: Any) -> bool:
    """Whether a function or module is numba's business or ours, rather than the user's."""
    name = value.__name__ if inspect.ismodule(value) else value.__module__ or ""
    return name.split(".")[0] in _LIBRARIES and name != "__main__"
