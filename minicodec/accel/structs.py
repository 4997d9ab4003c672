"""Objects that Python and compiled code share.

A subclass of `Struct` lists its fields as annotations: `int`, `float`, `bool`, `Pointer`,
another Struct, or `Annotated[np.ndarray, dtype, dimensions]`. Compiled code gets one pointer to
the fields, reads them all, writes the numbers, and calls the methods and properties. Arrays and
nested structs are set from Python alone. Numbers start at zero.
"""

import inspect
import typing
from typing import Any, NamedTuple

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.typing.templates import AttributeTemplate
from numba.extending import (
    NativeValue,
    infer_getattr,
    lower_getattr_generic,
    lower_setattr_generic,
    models,
    register_model,
    unbox,
)

from .callbacks import Pointer
from .jit import JIT_ENABLED, NUMBERS, Kernel, numba_type

_WORD = ir.IntType(64)


class _Field(NamedTuple):
    word: int  # its place among the struct's 64-bit words
    annotation: Any
    type: Any


def _number_property(field: _Field) -> property:
    """Python's way to a number, which lives in the struct's memory."""
    word, kind = field.word, field.annotation

    def get(struct: Any) -> Any:
        return struct._floats[word] if kind is float else kind(struct._words[word])

    def put(struct: Any, value: Any) -> None:
        (struct._floats if kind is float else struct._words)[word] = kind(value)

    return property(get, put)


class _Reference:
    """An array or struct stays an ordinary attribute; setting it also notes where it lies."""

    def __init__(self, name: str, field: _Field) -> None:
        self.name, self.word = name, field.word
        self.required = getattr(field.annotation, "__metadata__", None)

    def __set__(self, struct: Any, value: Any) -> None:
        if struct.__dict__.get(self.name) is value:
            return
        if not self.required:
            struct._words[self.word] = value._address
        elif (value.dtype, value.ndim) == self.required and value.flags.c_contiguous:
            for word, number in enumerate((value.ctypes.data, *value.shape), self.word):
                struct._words[word] = number
        else:
            raise TypeError(f"{self.name} must be contiguous, with type and axes {self.required}")
        struct.__dict__[self.name] = value


class Struct:
    """Base class; see the module's description."""

    _fields: typing.ClassVar[dict[str, _Field]]
    _methods: typing.ClassVar[dict[str, Kernel]]
    _word_count: typing.ClassVar[int]
    _numba_type_: typing.ClassVar[Any]

    def __init_subclass__(cls) -> None:
        cls._fields, cls._methods, cls._word_count = {}, {}, 0
        for name, annotation in inspect.get_annotations(cls).items():
            annotation = int if annotation == Pointer else annotation
            field = _Field(cls._word_count, annotation, numba_type(annotation))
            cls._fields[name] = field
            cls._word_count += 1 + getattr(field.type, "ndim", 0)
            if annotation in NUMBERS:
                setattr(cls, name, _number_property(field) if JIT_ENABLED else annotation())
            elif JIT_ENABLED:
                setattr(cls, name, _Reference(name, field))
        cls._numba_type_ = _StructType(cls)

    def __new__(cls, *args: Any, **kwargs: Any) -> typing.Self:
        struct: Any = super().__new__(cls)
        memory = np.zeros(cls._word_count, np.int64)
        struct._address = memory.ctypes.data
        struct._words, struct._floats = memory.data, memory.view(np.float64).data
        return struct


class _StructType(types.Type):
    def __init__(self, cls: type[Struct]) -> None:
        self.cls = cls
        super().__init__(cls.__name__)

    @property
    def key(self) -> Any:
        return self.cls

    def method(self, name: str) -> Kernel:
        """A method or a property's getter. It is inlined unless it is marked `@kernel`."""
        if name not in self.cls._methods:
            member = getattr(self.cls, name)
            function = member.fget if isinstance(member, property) else member
            inlined = not hasattr(function, "_numba_type_")
            self.cls._methods[name] = Kernel(function, inlined=inlined)
        return self.cls._methods[name]


@register_model(_StructType)
class _Model(models.PrimitiveModel):
    def __init__(self, manager: Any, struct: _StructType) -> None:
        super().__init__(manager, struct, _WORD.as_pointer())


@unbox(_StructType)
def _unbox(struct: _StructType, instance: Any, c: Any) -> Any:
    address = c.pyapi.object_getattr_string(instance, "_address")
    pointer = c.builder.bitcast(c.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    c.pyapi.decref(address)
    return NativeValue(pointer)


@infer_getattr
class _Attributes(AttributeTemplate):
    key = _StructType

    def generic_resolve(self, struct: _StructType, name: str) -> Any:
        if name in struct.cls._fields:
            return struct.cls._fields[name].type
        member = getattr(struct.cls, name, None)
        if isinstance(member, property):
            return struct.method(name).signature([struct], {}).return_type
        if not inspect.isfunction(member):
            return None
        method = struct.method(name)
        template = method.template(
            lambda args, kws: method.signature([struct, *args], kws).as_method()
        )
        return types.BoundFunction(template, struct)


def _slot(builder: Any, pointer: Any, word: int, holds: Any) -> Any:
    return builder.bitcast(builder.gep(pointer, [_WORD(word)]), holds.as_pointer())


def _load_constant(builder: Any, pointer: Any, word: int, holds: Any) -> Any:
    """Load what only Python sets, telling LLVM that no store of ours can change it."""
    value = builder.load(_slot(builder, pointer, word, holds))
    value.set_metadata("invariant.load", builder.module.add_metadata([]))
    return value


@lower_getattr_generic(_StructType)
def _get(context: Any, builder: Any, struct: _StructType, pointer: Any, name: str) -> Any:
    if name not in struct.cls._fields:
        getter = struct.method(name)
        return getter.emit(context, builder, getter.signature([struct], {}), [pointer])
    field = struct.cls._fields[name]
    if field.annotation in NUMBERS:
        slot = _slot(builder, pointer, field.word, context.get_data_type(field.type))
        return context.unpack_value(builder, field.type, slot)
    if isinstance(field.type, _StructType):
        return _load_constant(builder, pointer, field.word, _WORD.as_pointer())
    array = context.make_array(field.type)(context, builder)
    axes = range(field.type.ndim)
    shape = [_load_constant(builder, pointer, field.word + 1 + axis, _WORD) for axis in axes]
    strides = [_WORD(context.get_abi_sizeof(context.get_data_type(field.type.dtype)))]
    for length in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], length))
    context.populate_array(
        array,
        data=_load_constant(builder, pointer, field.word, array.data.type),
        shape=cgutils.pack_array(builder, shape),
        strides=cgutils.pack_array(builder, strides),
        itemsize=strides[-1],
        meminfo=None,
    )
    return array._getvalue()


@lower_setattr_generic(_StructType)
def _set(context: Any, builder: Any, signature: Any, args: Any, name: str) -> None:
    field = signature.args[0].cls._fields.get(name)
    if field is None or field.annotation not in NUMBERS:
        raise numba.TypingError(f"{name} cannot be assigned")
    value = context.cast(builder, args[1], signature.args[1], field.type)
    slot = _slot(builder, args[0], field.word, context.get_data_type(field.type))
    context.pack_value(builder, field.type, value, slot)
