"""From what a user gives as `codec` to the compiled codec, the textbook's, or their own subclass.

`find_codec` returns None for the compiled codec. Anything else that it returns can stand in
`EncoderSettings.codec`, goes to a cluster by cloudpickle, and has a `digest()` for caches.
"""

import inspect
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

from ..errors import MinicodecError, SettingError
from ..settings import COMPILED

if TYPE_CHECKING:
    from ..textbook import Codec

TEXTBOOK = "textbook"

CodecLike: TypeAlias = "str | Path | type[Codec] | ChosenCodec"


@dataclass(frozen=True)
class ChosenCodec:
    """The textbook codec, or a changed one."""

    name: str  # "textbook", a class's name, or FILE.py:NAME
    kind: "type[Codec]"

    def __str__(self) -> str:
        return self.name

    @property
    def is_changed(self) -> bool:
        from ..textbook import Codec

        return self.kind is not Codec

    def digest(self) -> str:
        """Changes with any edit to the class, its bases, or what their methods use."""
        from ..accel.reach import digest
        from ..me.plain_python import fingerprint

        members = [
            (name, getattr(member, "__func__", getattr(member, "fget", member)))
            for base in self.kind.__mro__[:-1]
            for name, member in vars(base).items()
            if name == "__init__" or not name.startswith("__")
        ]
        return digest(self.name, [(name, fingerprint(member)) for name, member in members])


def find_codec(wanted: CodecLike) -> ChosenCodec | None:
    """From "compiled", "textbook", FILE.py, FILE.py:NAME or a subclass of `textbook.Codec`."""
    if isinstance(wanted, ChosenCodec):
        return wanted
    if wanted == COMPILED:
        return None
    from ..textbook import Codec

    if wanted == TEXTBOOK or wanted is Codec:
        return ChosenCodec(TEXTBOOK, Codec)
    if _is_codec(wanted):
        return ChosenCodec(wanted.__name__, wanted)  # type: ignore[union-attr, arg-type]
    if isinstance(wanted, Codec):
        raise SettingError(f"give the class {type(wanted).__name__}: each GOP gets a new instance")
    text = str(wanted)
    file, _, name = (text, "", "") if text.lower().endswith(".py") else text.rpartition(":")
    if not file.lower().endswith(".py"):
        raise SettingError(
            f"codec must be compiled, textbook, FILE.py or a subclass of Codec, not {text!r}"
        )
    return _load(Path(file), name)


def _is_codec(value: Any) -> bool:
    from ..textbook import Codec

    return inspect.isclass(value) and issubclass(value, Codec)


def _load(path: Path, name: str) -> ChosenCodec:
    """An error in the file is left as it is, so that its traceback ends in the user's line."""
    from ..me.user_files import run_file

    if not path.is_file():
        raise MinicodecError(f"there is no codec file {path}")
    module = run_file(path.resolve())
    found = {
        kind.__name__: kind
        for kind in vars(module).values()
        if _is_codec(kind) and kind.__module__ == module.__name__
    }
    if not found:
        raise MinicodecError(f"{path} defines no subclass of minicodec.textbook.Codec")
    if not name and len(found) == 1:
        (name,) = found
    if name not in found:
        raise MinicodecError(f"{path} defines {', '.join(found)}: name one, as {path}:NAME")
    return ChosenCodec(f"{path.name}:{name}", found[name])
