"""Threads for waiting on the network. They are daemons, so neither Ctrl-C nor a stuck look-up keeps licet alive."""

import queue
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from concurrent.futures import TimeoutError as FutureTimeout
from contextlib import suppress
from typing import Generic, TypeVar

from licet.terminal import Progress

T = TypeVar("T")
R = TypeVar("R")
WORKERS = 32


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
        threading.Thread(target=drain, daemon=True).start()
    with Progress(title, len(tasks)) as progress:
        while progress.done < len(tasks):
            with suppress(queue.Empty):  # Windows delivers Ctrl-C only between waits
                done.get(timeout=0.2).result()
                progress.advance()
    return [result.result() for result in results]


def within(seconds: float, work: Callable[[], R]) -> R:
    """Raises TimeoutError once the time is up. A socket's own timeout covers neither name look-ups nor a slow drip."""
    result: Future[R] = Future()
    threading.Thread(target=_settle, args=(result, work), daemon=True).start()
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


def _settle(result: Future[R], work: Callable[..., R], *arguments: object) -> None:
    try:
        result.set_result(work(*arguments))
    except Exception as error:
        result.set_exception(error)
