"""The Action with a policy in a private repository."""

import pytest

from tests.github.changes import ADDS_CHART, BASE, blocked

ALLOWS_ALL = {"licet.toml": 'unlisted = "allow"\n'}
STRICT = {"rules/org.toml": 'deny = ["GPL-*", "BUSL-1.1"]\nunlisted = "allow"\n'}


@pytest.fixture
def address(workflow, github):
    """A policy on the default branch of the private repository, which the pull request tries to loosen too."""
    workflow.pull_request(BASE | STRICT, ADDS_CHART | ALLOWS_ALL | {"rules/org.toml": ALLOWS_ALL["licet.toml"]})
    return f"git+{github.git_url}@{workflow.base}#rules/org.toml"


@pytest.mark.parametrize("name", ["policy", "org_policy"])
def test_the_workflows_token_reads_it(workflow, address, name):
    assert workflow.run().returncode == 0
    workflow.check_out_privately()
    assert blocked(workflow.run(**{name: address})) == ["zq-chart"]


def test_a_policy_that_cannot_be_had_fails_the_check(workflow, github, address):
    done = workflow.run(org_policy=address, policy_token="zq-wrong-token")
    assert (done.returncode, github.check_runs[-1]["conclusion"]) == (2, "failure")
    assert "zq-wrong-token" not in done.stdout + done.stderr + github.comments[0]["body"]


@pytest.mark.usefixtures("address")
def test_one_in_the_repository_itself_is_read_from_the_base(workflow):
    assert blocked(workflow.run(org_policy="rules/org.toml")) == ["zq-chart"]
