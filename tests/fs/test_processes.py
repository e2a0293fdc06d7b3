import os
import sys

import pytest

from licet.fs.processes import run_program


@pytest.fixture(autouse=True, params=["posix_spawn", "subprocess"])
def way_to_start(request, monkeypatch):
    if request.param == "subprocess":
        monkeypatch.delattr(os, "posix_spawnp", raising=False)


def python(code, timeout=60, **variables):
    return run_program([sys.executable, "-S", "-c", code], {**os.environ, **variables}, timeout)


def test_the_exit_code_and_both_streams_come_back_though_each_overflows_its_pipe():
    code = "import sys; sys.stderr.write('e' * 300_000); sys.stdout.write('o' * 300_000); sys.exit(3)"
    assert python(code) == (3, b"o" * 300_000, b"e" * 300_000)


def test_a_program_gets_the_variables_and_no_input():
    code = "import os, sys; sys.stdout.write(os.environ['ZQ'] + sys.stdin.read())"
    assert python(code, ZQ="given").stdout == b"given"


@pytest.mark.parametrize("code", ["import time; time.sleep(600)", "while True: print(flush=True)"])
def test_a_program_that_does_not_end_is_stopped(code):
    with pytest.raises(TimeoutError):
        python(code, timeout=0.2)


def test_a_missing_program_is_an_error_that_leaves_no_pipe_open():
    def lowest_free_descriptors():
        pair = os.pipe()
        for descriptor in pair:
            os.close(descriptor)
        return pair

    before = lowest_free_descriptors()
    with pytest.raises(FileNotFoundError):
        run_program(["zq-no-such-program"], os.environ, 60)
    assert lowest_free_descriptors() == before
