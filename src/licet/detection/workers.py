"""Spreads the reading of texts over the machine's cores."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, closing, contextmanager, suppress
from functools import partial
from typing import TYPE_CHECKING, TypeVar

if TYPE_CHECKING:
    from concurrent.futures import Future, ProcessPoolExecutor

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_PROCESSES = 61  # Windows can wait for no more


class Workers:
    """Up to `most` other processes, which do batches of jobs. They start with the first batch, and end at `close`."""

    # For the whole run. Only the command sets it: a spawned process runs the script of a library's user once more.
    enabled = False

    def __init__(self, most: int) -> None:
        self.count = 0
        if self.enabled:
            self.count = min(most, usable_cores(), _MOST_PROCESSES)
        self._pool: ProcessPoolExecutor | None = None
        self._at_close = ExitStack()

    def map(self, work: Callable[[Job], Result], batches: Sequence[Sequence[Job]]) -> Iterator[Result]:
        """Yields each job's result, in order. It is all done here unless there can be two processes or more."""
        if self.count < 2:
            self.count = 0
        elif start_method() == "fork":
            from licet.detection.detector import load_matcher

            load_matcher()  # once, for all of them
        with closing(self):
            futures = [self.submit(work, batch) for batch in batches]
            for batch, future in zip(batches, futures, strict=True):
                yield from results_of(future, work, batch)

    def submit(self, work: Callable[[Job], Result], batch: Sequence[Job]) -> Future[list[Result]] | None:
        """Hands a batch to the processes. Returns None if there are none."""
        if not self.count:
            return None
        from concurrent.futures.process import BrokenProcessPool

        try:
            with _outside_the_repository():
                self._pool = self._pool or self._start()
                return self._pool.submit(_do_batch, work, batch)
        except (OSError, NotImplementedError, BrokenProcessPool):
            self.close()  # a sandbox without semaphores, a limit on processes, or a worker that was killed
            return None

    def close(self) -> None:
        """Ends the processes, once they are through with the batches that they have begun."""
        self.count = 0
        self._at_close.close()

    def _start(self) -> ProcessPoolExecutor:
        import multiprocessing
        from concurrent.futures.process import ProcessPoolExecutor

        context = multiprocessing.get_context(start_method())
        pool = ProcessPoolExecutor(self.count, context, partial(_start_worker, gc.get_threshold()[0]))
        self._at_close.callback(_stop_strays, set(multiprocessing.active_children()))
        self._at_close.callback(pool.shutdown, cancel_futures=True)
        return pool


def results_of(
    future: Future[list[Result]] | None, work: Callable[[Job], Result], batch: Sequence[Job]
) -> list[Result]:
    """Waits for the results of a batch. One that no process took, or that one left undone, is done here."""
    if future is not None and not future.cancelled():
        from concurrent.futures.process import BrokenProcessPool

        with suppress(BrokenProcessPool):
            return future.result()
    return _do_batch(work, batch)


def usable_cores() -> int:
    """Returns how many cores this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def start_method() -> str:
    """Returns how `multiprocessing` is to start a worker. A fork is quicker, but safe only with no other thread."""
    import threading

    if sys.platform == "linux" and threading.active_count() == 1:
        return "fork"
    return "spawn"


@contextmanager
def _outside_the_repository() -> Iterator[None]:
    """A spawned Python looks for its first modules in the working folder, where they may be anyone's code."""
    working_folder = os.getcwd()
    os.chdir(os.path.dirname(os.__file__))
    try:
        yield
    finally:
        os.chdir(working_folder)


def _stop_strays(others: set[object]) -> None:
    """A pool that could start only some of its processes leaves those waiting."""
    import multiprocessing

    for process in multiprocessing.active_children():
        if process not in others:
            process.terminate()
            process.join()


def _start_worker(allocations_between_collections: int) -> None:
    import signal
    import threading

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to report
    gc.set_threshold(allocations_between_collections)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """A parent that is killed cannot tell its workers to stop."""
    import multiprocessing

    parent = multiprocessing.parent_process()
    if parent is not None:
        parent.join()
        os._exit(1)


def _do_batch(work: Callable[[Job], Result], batch: Sequence[Job]) -> list[Result]:
    return [work(job) for job in batch]
