"""Spreads the reading of texts over the machine's cores."""

from __future__ import annotations

import gc
import os
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from typing import TypeVar

Job = TypeVar("Job")
Result = TypeVar("Result")

_MOST_PROCESSES = 61  # Windows can wait for no more


class Workers:
    """Does batches of jobs in at most `most` other processes, or in this one if that is fewer than two."""

    # For the whole run. Only the command sets it: a spawned process runs the script of a library's user once more.
    enabled = False

    def __init__(self, most: int) -> None:
        self._count = 1
        if self.enabled:
            self._count = min(most, usable_cores(), _MOST_PROCESSES)

    def map(self, work: Callable[[Job], Result], batches: Sequence[Sequence[Job]]) -> Iterator[Result]:
        """Yields each job's result, in order. What the processes cannot start on, or leave undone, is done here."""
        done = 0
        if self._count > 1:
            for results in self._map_in_processes(work, batches):
                yield from results
                done += 1
        for batch in batches[done:]:
            yield from map(work, batch)

    def _map_in_processes(
        self, work: Callable[[Job], Result], batches: Sequence[Sequence[Job]]
    ) -> Iterator[list[Result]]:
        import multiprocessing
        from concurrent.futures.process import BrokenProcessPool, ProcessPoolExecutor

        method = start_method()
        if method == "fork":
            from licet.detection.detector import load_matcher

            load_matcher()  # once, for all of them
        with ExitStack() as stack:
            try:
                with _outside_the_repository():
                    context = multiprocessing.get_context(method)
                    pool = ProcessPoolExecutor(self._count, context, partial(_start_worker, gc.get_threshold()[0]))
                    stack.callback(_stop_strays, set(multiprocessing.active_children()))
                    stack.callback(pool.shutdown, cancel_futures=True)
                    futures = [pool.submit(_do_batch, work, batch) for batch in batches]
                for future in futures:
                    yield future.result()
            except (OSError, NotImplementedError, BrokenProcessPool):
                return  # a sandbox without semaphores, a limit on processes, or a worker that was killed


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
