"""The Action in a job that runs with debug logging."""

from tests.github.changes import ADDS_CHART, BASE
from tests.github.server import TOKEN, Fault


def test_runner_debug_turns_the_log_on_and_it_holds_no_token(workflow, github):
    workflow.pull_request(BASE, ADDS_CHART)
    quiet = workflow.run()
    github.faults.append(Fault("POST .*/check-runs", 502))
    verbose = workflow.run({"RUNNER_DEBUG": "1"})

    assert "licet: debug:" not in quiet.stderr
    for line in (
        f"event pull_request, checkout {workflow.sha}, base {workflow.base}",
        "npm zq-chart@2.1.0: lockfile -> declares 'GPL-3.0-only OR BUSL-1.1'",
        "GitHub: create the check run -> attempt 1 failed: status 502",
        "GitHub: create the check run -> done",
    ):
        assert f"licet: debug: {line}" in verbose.stderr.splitlines()
    assert TOKEN not in verbose.stdout + verbose.stderr
    assert (verbose.returncode, verbose.stdout) == (quiet.returncode, quiet.stdout)
