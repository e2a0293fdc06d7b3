"""Threads for waiting on the network.

They are daemons, unlike those of `ThreadPoolExecutor`, so that a stuck request does not keep licet alive after Ctrl-C.
"""

import queue
import sys
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future
from functools import partial
from typing import Generic, TypeVar

from licet import limits
from licet.errors import Unavailable
from licet.terminal import Progress

if sys.platform == "linux":
    import resource

T = TypeVar("T")
R = TypeVar("R")

WORKERS = 32
# A worker has up to two threads. For each, glibc reserves a stack and a heap of 72 MiB together; the rest is for data.
_ADDRESS_SPACE_PER_WORKER = 256 * limits.MIB
_POLL_SECONDS = 0.2  # Windows delivers Ctrl-C only between waits


def in_parallel(title: str, work: Callable[[T], R], tasks: Sequence[T]) -> list[R]:
    """Returns the result of `work` for each task, in order, showing a progress bar with this title on a terminal.

    The first exception that `work` raises is raised here at once.
    """
    futures: list[Future[R]] = [Future() for _ in tasks]
    pending: queue.SimpleQueue[tuple[T, Future[R]]] = queue.SimpleQueue()
    finished: queue.SimpleQueue[Future[R]] = queue.SimpleQueue()
    for task, future in zip(tasks, futures, strict=True):
        pending.put((task, future))

    def work_until_none_is_pending() -> None:
        while True:
            try:
                task, future = pending.get_nowait()
            except queue.Empty:
                return
            _run_into(future, partial(work, task))
            finished.put(future)

    for _ in range(min(_worker_count(), len(tasks))):
        _start_thread(work_until_none_is_pending)
    with Progress(title, len(tasks)) as progress:
        while progress.done < len(tasks):
            try:
                future = finished.get(timeout=_POLL_SECONDS)
            except queue.Empty:
                continue
            future.result()  # raises what `work` raised
            progress.advance()
    return [future.result() for future in futures]


def in_background(work: Callable[[], R]) -> Future[R]:
    """Starts `work` in a thread of its own, so that the caller can stop waiting for it.

    A socket's own timeout covers neither the lookup of a name nor a reply that comes a byte at a time.
    """
    future: Future[R] = Future()
    _start_thread(partial(_run_into, future, work))
    return future


class Once(Generic[T, R]):
    """Does each piece of work once, however many threads want it."""

    def __init__(self) -> None:
        self._futures: dict[T, Future[R]] = {}

    def get(self, key: T, work: Callable[[], R]) -> R:
        """Returns the result of the first `work` that was given for this key, or raises what that raised."""
        new_future: Future[R] = Future()
        future = self._futures.setdefault(key, new_future)
        if future is new_future:
            _run_into(future, work)
        return future.result()


def _worker_count() -> int:
    """Under `ulimit -v`, what a thread reserves counts as if it were used, so fewer threads fit."""
    if sys.platform == "linux":
        address_space, _ = resource.getrlimit(resource.RLIMIT_AS)
        if address_space != resource.RLIM_INFINITY:
            return min(WORKERS, max(1, address_space // _ADDRESS_SPACE_PER_WORKER))
    return WORKERS


def _start_thread(target: Callable[[], None]) -> None:
    try:
        threading.Thread(target=target, daemon=True).start()
    except RuntimeError:
        raise Unavailable("the system lets licet start no more threads", "raise its limit on processes") from None


def _run_into(future: Future[R], work: Callable[[], R]) -> None:
    try:
        future.set_result(work())
    except Exception as error:
        future.set_exception(error)
