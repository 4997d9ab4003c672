"""Threads that stop soon after an error or Ctrl-C, without finishing their work."""

from collections.abc import Collection, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, CancelledError, Future, ThreadPoolExecutor, wait
from typing import TypeVar

Item = TypeVar("Item")


class Threads(ThreadPoolExecutor):
    """Once its `with` block is left, each thread gives up when it next asks whether to go on."""

    _is_left = False

    def __exit__(self, *error: object) -> None:
        self._is_left = True
        self.shutdown(cancel_futures=True)

    def give_up_if_left(self) -> None:
        if self._is_left:
            raise CancelledError

    def until_left(self, items: Iterable[Item]) -> Iterator[Item]:
        for item in items:
            self.give_up_if_left()
            yield item


def first_done(futures: Collection[Future[Item]]) -> Future[Item]:
    """Wait for one. On Windows, Ctrl-C cannot interrupt a wait that has no timeout."""
    while True:
        for future in wait(futures, timeout=0.2, return_when=FIRST_COMPLETED).done:
            return future
