import json

import pytest

from licet.errors import LicetError
from licet.github import runner
from licet.github.event import read_event
from licet.github.inputs import Inputs, read_inputs


def test_no_input_is_needed():
    assert read_inputs({"INPUT_FAIL_ON": ""}) == Inputs(
        paths=(".",),
        policy=None,
        org_policy=None,
        policy_token=None,
        policy_from_base=False,
        token=None,
        only_new=True,
        fail_on="deny",
        comment="on-findings",
        offline=False,
        verify=True,
        trusted_hosts=(),
        sarif_file=None,
        deep="changed",
        is_deep_given=False,
        name=None,
        approvers=(),
    )


@pytest.mark.parametrize("variable", ["INPUT_ONLY-NEW", "INPUT_ONLY_NEW"])
def test_both_spellings_of_a_name(variable):
    assert read_inputs({variable: " False\n"}).only_new is False


def test_a_path_with_a_space_is_one_path_if_it_exists(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "my api").mkdir()
    assert read_inputs({"INPUT_PATHS": "my api\r\n\nweb, cli docs\n"}).paths == ("my api", "web", "cli", "docs")


def test_approvers_are_logins_and_teams():
    given = {"INPUT_POLICY_FROM": "base", "INPUT_APPROVERS": "@zq-counsel, acme/legal\nzq-app[bot]"}
    assert read_inputs(given).approvers == ("zq-counsel", "acme/legal", "zq-app[bot]")


@pytest.mark.parametrize(
    ("policy_from", "approvers", "message"),
    [("", "zq-counsel", "add `policy-from: base`"), ("base", "acme/legal/eu", "cannot hold 'acme/legal/eu'")],
)
def test_approvers_that_could_never_count_are_an_error(policy_from, approvers, message):
    with pytest.raises(LicetError, match=message):
        read_inputs({"INPUT_POLICY_FROM": policy_from, "INPUT_APPROVERS": approvers})


def test_a_misspelled_input_is_an_error_in_the_workflow(project):
    done = project.licet("action", env={"INPUT_FAIL_ON": "denied"})
    assert done.returncode == 2
    assert done.stdout.startswith("::error ")
    assert "the input fail-on cannot be 'denied'; in the workflow, use one of deny, review, never" in done.stdout


@pytest.mark.parametrize("payload", ["", "[]", json.dumps({"pull_request": {"number": 1, "head": {"sha": "--all"}}})])
def test_a_pull_request_event_must_name_its_commits(tmp_path, payload):
    path = tmp_path / "event.json"
    path.write_text(payload)
    with pytest.raises(LicetError, match=r"event\.json"):
        read_event({"GITHUB_EVENT_NAME": "pull_request_target", "GITHUB_EVENT_PATH": str(path)})


def test_the_cache_key_follows_the_stores_content(tmp_path, monkeypatch):
    monkeypatch.setenv("LICET_CACHE_DIR", str(tmp_path))
    keys = [runner.store_key()]
    for content in ("one", "two", "two"):
        (tmp_path / "store").write_text(content)
        keys.append(runner.store_key())
    assert keys[0] == "" and keys[1] != keys[2] == keys[3]


def test_an_output_with_a_line_break_stays_one_output(tmp_path, monkeypatch):
    monkeypatch.setenv("GITHUB_OUTPUT", str(tmp_path / "output"))
    runner.set_outputs({"report": "a\nverdict=allowed"})
    opening, *value, closing = (tmp_path / "output").read_text().splitlines()
    assert (opening, value) == (f"report<<{closing}", ["a", "verdict=allowed"])
