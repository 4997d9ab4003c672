"""The decorators that compile functions with numba.

Reference counting is off throughout, which is worth a third of the encoder's speed: compiled
code allocates nothing, and works in buffers that Python made. It counts no index from an array's
end.
"""

import functools
import inspect
import typing
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import numba
import numpy as np
from numba.core import compiler, cpu_options, types
from numba.core.registry import cpu_target
from numba.core.typing.templates import AbstractTemplate, fold_arguments
from numba.extending import lower_builtin

from ._pipeline import LinkOnlyLibrary, TrimmedCompiler
from .cache import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

JIT_ENABLED = not numba.config.DISABLE_JIT
NUMBERS = {int: types.int64, float: types.float64, bool: types.boolean}


def stage(function: Function) -> Function:
    """Compile a function that Python calls. It is cached on disk and releases the GIL.

    Its arguments must be just as annotated, and arrays contiguous: numba's look at their types on
    every call would take a tenth of the time that a small picture does, so we go round it.
    """
    if not JIT_ENABLED:
        return function
    options = {"nogil": True, "_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
    dispatcher = numba.njit(pipeline_class=TrimmedCompiler, **options)(function)
    dispatcher._cache = DiskCache(function)
    parameters = inspect.signature(function).parameters.values()
    argument_types = tuple(numba_type(parameter.annotation) for parameter in parameters)
    compiled = functools.cache(lambda: dispatcher.compile(argument_types))

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        return compiled()(*arguments)

    call.dispatcher = dispatcher  # type: ignore[attr-defined]
    return Kernel(function).register(typing.cast(Function, call))  # other stages may call it too


def numba_type(annotation: Any) -> Any:
    """Of a number, a `Struct`, or an array as `arrays.py` names it."""
    if typing.get_origin(annotation) is typing.Annotated:
        dtype, dimensions = annotation.__metadata__
        return types.Array(numba.from_dtype(np.dtype(dtype)), dimensions, "C")
    return NUMBERS.get(annotation) or annotation._numba_type_


def kernel(function: Function) -> Function:
    """Let compiled code call a function. Called from Python, it stays plain Python."""
    return Kernel(function).register(function)


def inline(function: Function) -> Function:
    """Like `kernel`, for a function so small or so hot that each caller gets its own copy."""
    return Kernel(function, inlined=True).register(function)


class Kernel:
    """A function that is compiled into its callers, once for each set of argument types."""

    def __init__(self, function: Any, *, inlined: bool = False, checked: bool = False) -> None:
        self.function = function
        self.inlined = inlined
        self.checked = checked  # users' code: may allocate, and has its indices checked
        self._compiled: dict[tuple[Any, ...], Any] = {}
        lower_builtin(self, types.VarArg(types.Any))(self.emit)

    def __repr__(self) -> str:
        return str(self.function.__qualname__)

    def register(self, function: Function) -> Function:
        if JIT_ENABLED:
            template = self.template(lambda args, kws: self.signature(args, kws))
            function._numba_type_ = types.Function(template)  # type: ignore[attr-defined]
        return function

    def template(self, resolve: Callable[[Any, Any], Any]) -> Any:
        """numba's description of this callable: `resolve` types a call, `emit` generates it."""
        members = {
            "key": self,
            "generic": lambda _, args, kws: resolve(args, kws),
            "unsafe_casting": False,
        }
        return type(self.function.__name__, (AbstractTemplate,), members)

    def signature(self, args: Sequence[Any], kws: dict[str, Any]) -> Any:
        parameters = inspect.signature(self.function)
        folded = fold_arguments(
            parameters,
            args,
            kws,
            lambda index, parameter, given: _widened(given),
            lambda index, parameter, default: _widened(numba.typeof(default)),
            None,
        )
        return self._compile(tuple(folded)).signature.replace(pysig=parameters)

    def emit(self, context: Any, builder: Any, signature: Any, args: Any) -> Any:
        compiled = self._compile(signature.args)
        context.add_linking_libs([compiled.library])
        return context.call_internal(builder, compiled.fndesc, signature, args)

    def _compile(self, args: tuple[Any, ...]) -> Any:
        if args not in self._compiled:
            flags = compiler.Flags()
            flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
            flags.boundscheck = self.checked
            flags.nrt = self.checked or any(isinstance(each, types.List) for each in args)
            flags.error_model = "python" if self.checked else "numpy"
            flags.forceinline = self.inlined
            flags.fastmath = cpu_options.FastMathOptions(False)
            typing, target = cpu_target.typing_context, cpu_target.target_context
            library = LinkOnlyLibrary(target.codegen(), self.function.__qualname__)
            pipeline = compiler.Compiler if self.checked else TrimmedCompiler
            self._compiled[args] = compiler.compile_extra(
                typing, target, self.function, args, None, flags, {}, library, pipeline
            )
        return self._compiled[args]


def _widened(argument: Any) -> Any:
    """Pass every integer as int64, so that a kernel is not compiled again for each kind."""
    argument = types.unliteral(argument)
    return types.int64 if isinstance(argument, types.Integer) else argument
