"""Runs a program and collects what it prints.

Every check in a repository runs git, and `subprocess` takes as long to import as git takes to answer. So only systems
without `posix_spawn`, such as Windows, use it.
"""

import os
import select
import time
from collections.abc import Mapping, Sequence

from licet.model.tuples import NamedTuple

_SIGKILL = 9
_CHUNK = 64 * 1024  # bytes


class Finished(NamedTuple):
    """A program's exit code and output."""

    exit_code: int
    stdout: bytes
    stderr: bytes


def run_program(words: Sequence[str], env: Mapping[str, str], timeout: float) -> Finished:
    """Runs a program from the PATH, with no input.

    Raises TimeoutError, after killing it, if it takes over `timeout` seconds, and another OSError if it cannot start.
    """
    if hasattr(os, "posix_spawnp") and hasattr(select, "poll"):
        return _spawn(words, env, timeout)
    import subprocess

    try:
        done = subprocess.run(words, env=env, stdin=subprocess.DEVNULL, capture_output=True, timeout=timeout)
    except subprocess.TimeoutExpired:
        raise TimeoutError from None
    return Finished(done.returncode, done.stdout, done.stderr)


def _spawn(words: Sequence[str], env: Mapping[str, str], timeout: float) -> Finished:
    stdout, child_stdout = os.pipe()
    stderr, child_stderr = os.pipe()
    streams = [
        (os.POSIX_SPAWN_DUP2, child_stdout, 1),
        (os.POSIX_SPAWN_DUP2, child_stderr, 2),
        (os.POSIX_SPAWN_OPEN, 0, os.devnull, os.O_RDONLY, 0),
    ]
    try:
        try:
            process_id = os.posix_spawnp(words[0], list(words), env, file_actions=streams)
        finally:
            os.close(child_stdout)
            os.close(child_stderr)
        return _wait_for(process_id, stdout, stderr, timeout)
    finally:
        os.close(stdout)
        os.close(stderr)


def _wait_for(process_id: int, stdout: int, stderr: int, timeout: float) -> Finished:
    try:
        output = _read_to_the_end([stdout, stderr], timeout)
    except BaseException:  # a timeout, or Ctrl-C
        os.kill(process_id, _SIGKILL)
        raise
    finally:
        exit_code = _exit_code_of(process_id)
    return Finished(exit_code, output[stdout], output[stderr])


def _exit_code_of(process_id: int) -> int:
    try:
        _, status = os.waitpid(process_id, 0)
    except ChildProcessError:  # licet was started with SIGCHLD ignored. `subprocess` takes that for a success too.
        return 0
    return os.waitstatus_to_exitcode(status)


def _read_to_the_end(pipes: Sequence[int], timeout: float) -> dict[int, bytes]:
    """Reads the pipes side by side, since a program stops when either is full."""
    deadline = time.monotonic() + timeout
    chunks: dict[int, list[bytes]] = {pipe: [] for pipe in pipes}
    poller = select.poll()
    for pipe in pipes:
        poller.register(pipe, select.POLLIN)
    open_pipes = len(pipes)
    while open_pipes:
        seconds_left = deadline - time.monotonic()
        if seconds_left <= 0:
            raise TimeoutError
        for pipe, _ in poller.poll(seconds_left * 1000):
            chunk = os.read(pipe, _CHUNK)
            chunks[pipe].append(chunk)
            if not chunk:
                poller.unregister(pipe)
                open_pipes -= 1
    return {pipe: b"".join(chunks[pipe]) for pipe in pipes}
