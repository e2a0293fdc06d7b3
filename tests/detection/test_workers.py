"""Worker processes, each time under a program of its own, as the command starts them."""

import json
import multiprocessing
import os
import subprocess
import sys
import textwrap

import pytest

from licet.detection.workers import Workers

METHODS = [method for method in multiprocessing.get_all_start_methods() if method in ("fork", "spawn")]
PROGRAM = """
import json, multiprocessing, os, sys, time
from licet import detection
from licet.detection import corpus, workers
from licet.detection.backlog import Backlog
from licet.model.licenses import LicenseFile

def process_id(job):
    return os.getpid()

def die_in_a_worker(job):
    if job == 5 and multiprocessing.parent_process():
        os._exit(1)
    return job

def hang(job):
    os.write(1, b"started\\n")
    time.sleep(600)

if __name__ == "__main__":
    workers.Workers.enabled = True
    workers.usable_cores = lambda: 2
    workers.start_method = lambda: sys.argv[1]
    batches = [[0, 1], [2, 3], [4, 5], [6]]
"""


@pytest.fixture(params=METHODS)
def start(request, tmp_path):
    """Starts the program with some more lines. Its working folder is `repository`."""
    (tmp_path / "repository").mkdir()

    def started(lines):
        program = tmp_path / "program.py"
        program.write_text(PROGRAM + textwrap.indent(textwrap.dedent(lines), "    "))
        command = [sys.executable, program, request.param]
        return subprocess.Popen(command, cwd=tmp_path / "repository", stdout=subprocess.PIPE, text=True)

    return started


def answer(process):
    output, _ = process.communicate(timeout=300)
    assert process.returncode == 0
    return json.loads(output)


def test_workers_conclude_what_one_process_does_and_then_end(start):
    lines = """
    texts = [corpus.spdx_entries()[name].text for name in ("MIT", "Apache-2.0", "ISC")]
    texts.append(texts[0] + "\\n\\nYou may not use it in banks.")
    packages = {str(n): [LicenseFile("LICENSE", f"Copyright {n} Zq\\n\\n{texts[n % 4]}", str(n))] for n in range(160)}
    backlog = Backlog(detection.THRESHOLD)
    backlog.add(dict(list(packages.items())[:3]), still_to_come=157)
    during = len(multiprocessing.active_children())
    backlog.add(dict(list(packages.items())[3:]))
    found = dict(backlog.conclusions())
    backlog.close()
    is_same = found == {key: detection.conclude(files) for key, files in packages.items()}
    print(json.dumps([is_same, found["3"].expression, during, len(multiprocessing.active_children())]))
    """
    assert answer(start(lines)) == [True, "MIT AND NOASSERTION", 1, 0]


def test_a_small_job_starts_no_process(start):
    lines = """
    backlog = Backlog(detection.THRESHOLD)
    backlog.add({str(n): [LicenseFile("LICENSE", "MIT License", str(n))] for n in range(50)})
    print(json.dumps([dict(backlog.conclusions())["7"].expression, len(multiprocessing.active_children())]))
    """
    assert answer(start(lines)) == ["MIT", 0]


def test_a_backlog_whose_worker_is_killed_is_finished_by_the_parent(start):
    lines = """
    def some(numbers):
        return {str(n): [LicenseFile("LICENSE", "MIT License", str(n))] for n in numbers}

    backlog = Backlog(detection.THRESHOLD)
    backlog.add(some(range(5)), still_to_come=1000)
    [worker] = multiprocessing.active_children()
    worker.kill()
    worker.join()
    backlog.add(some(range(5, 10)))
    print(json.dumps([conclusion.expression for _, conclusion in backlog.conclusions()]))
    backlog.close()
    """
    assert answer(start(lines)) == ["MIT"] * 10


def test_what_a_dead_worker_leaves_is_done_by_the_parent(start):
    assert answer(start("print(list(workers.Workers(2).map(die_in_a_worker, batches)))")) == list(range(7))


def test_a_worker_imports_nothing_from_the_working_folder(start, tmp_path):
    (tmp_path / "repository" / "multiprocessing.py").write_text("raise SystemExit(1)")
    lines = """
    ids = list(workers.Workers(2).map(process_id, batches))
    print(json.dumps([len(ids), os.getpid() in ids, os.path.basename(os.getcwd())]))
    """
    assert answer(start(lines)) == [7, False, "repository"]


def test_workers_end_when_their_parent_is_killed(start):
    process = start("list(workers.Workers(2).map(hang, batches))")
    assert [process.stdout.readline(), process.stdout.readline()] == ["started\n"] * 2
    process.kill()
    # The pipe stays open for as long as a worker has it.
    assert process.communicate(timeout=120)[0] == ""


def process_id(job):
    return os.getpid()


def test_the_library_starts_no_process():
    assert set(Workers(8).map(process_id, [[0], [1], [2]])) == {os.getpid()}


def test_the_work_is_done_where_no_process_can_be_started(monkeypatch):
    def refuse(*arguments):
        raise OSError("no semaphores")

    monkeypatch.setattr(Workers, "enabled", True)
    monkeypatch.setattr("licet.detection.workers.usable_cores", lambda: 2)
    monkeypatch.setattr("concurrent.futures.process.ProcessPoolExecutor", refuse)
    assert list(Workers(2).map(abs, [[-1, -2], [-3]])) == [1, 2, 3]
