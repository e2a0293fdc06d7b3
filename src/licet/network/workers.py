"""Threads for waiting on the network. They are daemons, so neither Ctrl-C nor a stuck look-up keeps licet alive."""

import queue
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from concurrent.futures import TimeoutError as FutureTimeout
from contextlib import suppress
from functools import cache
from typing import Generic, TypeVar

from licet import limits
from licet.errors import Unavailable
from licet.terminal import Progress

T = TypeVar("T")
R = TypeVar("R")
WORKERS = 32
_M_ARENA_MAX = -8  # from glibc's malloc.h


def in_parallel(title: str, work: Callable[[T], R], tasks: Sequence[T]) -> list[R]:
    """The result of each task, in order, with a progress bar on a terminal."""
    results: list[Future[R]] = [Future() for _ in tasks]
    waiting: queue.SimpleQueue[tuple[T, Future[R]]] = queue.SimpleQueue()
    done: queue.SimpleQueue[Future[R]] = queue.SimpleQueue()
    for pair in zip(tasks, results, strict=True):
        waiting.put(pair)

    def drain() -> None:
        with suppress(queue.Empty):
            while True:
                task, result = waiting.get_nowait()
                _settle(result, work, task)
                done.put(result)

    for _ in range(min(WORKERS, len(tasks))):
        _start(drain)
    with Progress(title, len(tasks)) as progress:
        while progress.done < len(tasks):
            with suppress(queue.Empty):  # Windows delivers Ctrl-C only between waits
                done.get(timeout=0.2).result()
                progress.advance()
    return [result.result() for result in results]


def within(seconds: float, work: Callable[[], R]) -> R:
    """Raises TimeoutError once the time is up. A socket's own timeout covers neither name look-ups nor a slow drip."""
    result: Future[R] = Future()
    _start(_settle, result, work)
    try:
        return result.result(seconds)
    except FutureTimeout:
        raise TimeoutError from None


class Once(Generic[T, R]):
    """Does each piece of work once, however many threads want it. A failure is shared too."""

    def __init__(self) -> None:
        self._results: dict[T, Future[R]] = {}

    def get(self, key: T, work: Callable[[], R]) -> R:
        mine: Future[R] = Future()
        result = self._results.setdefault(key, mine)
        if result is mine:
            _settle(result, work)
        return result.result()


def _start(work: Callable[..., None], *arguments: object) -> None:
    _fit_into_address_space()
    try:
        threading.Thread(target=work, args=arguments, daemon=True).start()
    except RuntimeError:
        raise Unavailable("the system lets licet start no more threads", "raise its limit on processes") from None


@cache
def _fit_into_address_space() -> None:
    """Under `ulimit -v`, what glibc reserves for each thread counts: an 8 MiB stack and a 64 MiB heap of its own."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY:
            threading.stack_size(2 * limits.MIB)
            with suppress(ImportError, AttributeError):  # another C library
                import ctypes

                ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def _settle(result: Future[R], work: Callable[..., R], *arguments: object) -> None:
    try:
        result.set_result(work(*arguments))
    except Exception as error:
        result.set_exception(error)
