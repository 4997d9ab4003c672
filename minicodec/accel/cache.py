"""Keeps compiled stages on disk, so that only the first run has to compile.

numba's own cache looks at a function's file alone and misses edits to what it calls. Here an
entry is stamped with a digest of the codec's whole source. Each entry is one file, replaced
atomically, so processes can fill a cold cache side by side.
"""

import contextlib
import functools
import hashlib
import logging
import os
import pickle
import sys
import tempfile
from pathlib import Path
from typing import Any

import llvmlite.binding
import numba
import platformdirs
from numba.core import serialize
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.runtime import rtsys

_PACKAGE = Path(__file__).parent.parent
_NOT_CALLED_BY_STAGES = {"cli", "experiments", "inspector", "video", "output", "samples"}

log = logging.getLogger(__name__)


def digest(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:20]


@functools.cache
def source_digest() -> str:
    """Changes whenever the codec's source does."""
    hashed = hashlib.sha256()
    for path in sorted(_PACKAGE.rglob("*.py")):
        if path.relative_to(_PACKAGE).parts[0] not in _NOT_CALLED_BY_STAGES:
            hashed.update(path.read_bytes())
    return hashed.hexdigest()[:20]


@functools.cache
def cache_folder() -> Path | None:
    """The first place that can be written, or None: then every run compiles."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    places = [Path(chosen, "minicodec")] if chosen else []
    places.append(platformdirs.user_cache_path("minicodec"))
    user = os.getuid() if hasattr(os, "getuid") else None
    places.append(Path(tempfile.gettempdir(), f"minicodec-{user}"))
    for place in places:
        with contextlib.suppress(OSError):
            place.mkdir(mode=0o700, parents=True, exist_ok=True)
            # Entries are machine code: never take them from another user's folder.
            if user in (None, place.lstat().st_uid) and os.access(place, os.W_OK):
                return place
    return None


def _names_only(description: Any) -> bytes:
    """In place of a stage's LLVM bitcode, which is slow to load and is needed only for inlining."""
    names = description.llvm_func_name, description.llvm_cpython_wrapper_name
    stubs = "".join(f'define void @"{name}"() {{ ret void }}\n' for name in names)
    return bytes(llvmlite.binding.parse_assembly(stubs).as_bitcode())


class DiskCache(NullCache):
    """One stage's entries. `name` tells stages apart; a new `version` replaces the old entry."""

    _announced = False

    def __init__(self, function: Any, name: object = None, version: object = None) -> None:
        self._file = Path(function.__code__.co_filename)
        self._name = name or (function.__module__, function.__qualname__)
        self._version = version

    def load_overload(self, signature: Any, context: Any) -> Any:
        # numba's own loader first imports all that compiling needs, which takes 0.4 s.
        # Loading needs the runtime alone, and only plug-ins, which may allocate, need that.
        path = self._path(signature, context)
        with contextlib.suppress(OSError, EOFError, pickle.UnpicklingError):
            if path:
                with path.open("rb") as file:
                    if pickle.load(file) == self._stamp():
                        entry = pickle.load(file)
                        if entry["allocates"]:
                            rtsys.initialize(context)
                        return CompileResult._rebuild(context, *entry["code"])
        if not DiskCache._announced:
            DiskCache._announced = True
            log.info("compiling for this machine; later runs start at once")
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        path = self._path(signature, compiled.target_context)
        if not path or compiled.library.has_dynamic_globals:
            return
        symbols = [function.name for function in compiled.library._final_module.functions]
        (name, kind, (machine_code, _)), *about = compiled._reduce()
        entry = {
            "code": ((name, kind, (machine_code, _names_only(compiled.fndesc))), *about),
            "allocates": any(name.startswith("NRT_") for name in symbols),
        }
        unfinished = path.with_suffix(f".{os.getpid()}")
        with contextlib.suppress(OSError):  # a full disk only costs the next run its head start
            unfinished.write_bytes(pickle.dumps(self._stamp()) + serialize.dumps(entry))
            unfinished.replace(path)
        unfinished.unlink(missing_ok=True)

    def _stamp(self) -> str:
        return digest(source_digest(), self._file.read_bytes(), self._version)

    def _path(self, signature: Any, context: Any) -> Path | None:
        folder = cache_folder()
        machine = (context.codegen().magic_tuple(), sys.version, numba.__version__)
        key = digest(_PACKAGE, self._name, str(signature), machine)
        return folder / f"{key}.stage" if folder else None
