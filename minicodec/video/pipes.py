"""Making a file of what arrives piece by piece."""

import io
from collections.abc import Iterable
from typing import Any, BinaryIO


def joined(chunks: Iterable[bytes]) -> BinaryIO:
    """A file that reads the chunks one after another, and fetches each only when it is wanted."""
    return io.BufferedReader(_Joined(chunks))


class _Joined(io.RawIOBase):
    def __init__(self, chunks: Iterable[bytes]) -> None:
        self._chunks, self._chunk = filter(None, chunks), io.BytesIO()

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        if count := self._chunk.readinto(buffer):
            return count
        self._chunk = io.BytesIO(next(self._chunks, b""))
        return self._chunk.readinto(buffer)
