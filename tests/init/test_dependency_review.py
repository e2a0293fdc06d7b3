import pytest
import tomli

from tests.support.exports import verdicts
from tests.support.samples import npm

WORKFLOW = ".github/workflows/review.yml"
CONFIG = ".github/dependency-review-config.yml"


def workflow(*inputs):
    start = "on: pull_request\njobs:\n  review:\n    steps:\n      - uses: actions/dependency-review-action@v4\n"
    return {WORKFLOW: start + "        with:\n" + "".join(f"          {line}\n" for line in inputs)}


def imported(project, files, *arguments):
    done = project.write(files).licet("init", "--offline", *arguments)
    assert done.returncode == 0, done.stderr
    done.policy = tomli.loads((project.root / "licet.toml").read_text())
    return done


def test_an_allow_list_keeps_its_verdicts(project):
    cases = {
        "zq-listed@1.0.0": ("MIT OR AGPL-3.0-only", "allowed"),
        "zq-range@1.0.0": ("LGPL-3.0-only", "allowed"),
        "zq-dropped@1.0.0": ("ISC AND Zlib", "denied"),
        "zq-custom@1.0.0": ("LicenseRef-zq", "denied"),
        "zq-missing@1.0.0": ("UNKNOWN", "review"),
        "@zq/exempt@2.0.0": ("AGPL-3.0-only", "skipped"),
        "zq-dev@1.0.0": ("AGPL-3.0-only", "skipped"),
    }
    project.write(npm({label: license for label, (license, _) in cases.items()}, dev=["zq-dev"]))
    inputs = workflow(
        "allow-licenses: MIT, LGPL-2.1-or-later, ISC AND Zlib, LicenseRef-clearlydefined-OTHER",
        "allow-dependencies-licenses: pkg:npm/%40zq/exempt@1.0.0, pkg:npm/*, pkg:pip/zq",
        "fail-on-severity: high",
        "deny-packages: pkg:npm/zq-banned",
    )
    done = imported(project, inputs)
    assert verdicts(project) == {label: verdict for label, (_, verdict) in cases.items()}
    named = (":7: 'ISC AND Zlib'", ":7: LicenseRef-clearly", "'pkg:npm/*'", "pip", ":9: fail-on-sev", ":10: deny-pack")
    assert [name for name in named if name not in done.stdout] == []


def test_a_deny_list_says_that_verdicts_change(project):
    project.write(npm({"zq-a@1.0.0": "MIT OR GPL-3.0", "zq-b@1.0.0": "MIT AND GPL-3.0", "zq-c@1.0.0": "AGPL-3.0"}))
    done = imported(project, workflow("deny-licenses: GPL-3.0"))
    assert list(verdicts(project).values()) == ["allowed", "denied", "allowed"]
    assert f"{WORKFLOW}:7: verdicts change" in done.stdout
    assert "allowed as imported: AGPL-3.0-only: zq-c 1.0.0" in done.stdout


def test_an_inline_key_replaces_the_files(project):
    config = "allow_licenses:\n  - ISC\nfail_on_scopes: [runtime, development]\nwarn_only: true\n"
    inputs = workflow(f"config-file: ./{CONFIG}", "allow-licenses: MIT", "comment-summary-in-pr: on-failure")
    done = imported(project, inputs | {CONFIG: config})
    assert (done.policy["allow"], done.policy["dev"]) == (["MIT"], "check")
    assert "with:\n            fail-on: never\n            comment: on-findings\n" in done.stdout
    assert "Not carried over" not in done.stdout


def test_a_second_configuration_is_named_and_can_be_chosen(project):
    files = {"deny.toml": '[licenses]\nallow = ["MIT"]', CONFIG: "allow-licenses: [ISC]"}
    first = imported(project, files)
    assert first.policy["allow"] == ["MIT"]
    assert f"licet init --force --from {CONFIG}" in first.stdout
    assert imported(project, {}, "--force", "--from", CONFIG).policy["allow"] == ["ISC"]


def test_a_file_in_another_repository_is_not_fetched(project):
    done = imported(project, workflow("config-file: zq/policies/review.yml@main", "allow-licenses: MIT"))
    assert f"{WORKFLOW}:7: config-file: it is not in this repository" in done.stdout


@pytest.mark.parametrize(
    ("files", "error"),
    [
        (workflow("allow-licenses: [MIT"), f"{WORKFLOW}:8: invalid YAML"),
        (workflow("allow-licenses: { a: b }"), f"{WORKFLOW}:7: allow-licenses has the wrong form"),
        (workflow("allow-licenses: MIT", "allow_licenses: ISC"), f"{WORKFLOW}:8: allow-licenses is given twice"),
        (workflow("deny-licenses: ${{ vars.DENIED }}"), f"{WORKFLOW}:7: no entry of deny-licenses"),
        (workflow("config-file: gone.yml"), f"{WORKFLOW}:7: there is no config-file gone.yml"),
        (workflow("config-file: ../outside.yml"), "leads out of the repository"),
        ({CONFIG: "a: &a [x, x]\nb: [*a, *a]\n"}, f"{CONFIG}:2: licet reads no YAML alias"),
        ({CONFIG: "[" * 100_000}, f"{CONFIG}:1: the YAML is nested too deeply"),
        ({CONFIG: "a: b\nc: \x00"}, f"{CONFIG}:2: invalid YAML"),
    ],
    ids=["syntax", "form", "twice", "expression", "gone", "outside", "alias", "deep", "control"],
)
def test_a_faulty_configuration_is_named_and_nothing_written(project, files, error):
    done = project.write(files).licet("init")
    assert done.returncode == 2
    assert error in done.stderr
    assert not (project.root / "licet.toml").exists()
