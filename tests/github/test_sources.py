"""The Action and registries."""

import json
import shutil

import pytest

from tests.github.changes import ADDS_ALLOWED, BASE, OLD, blocked
from tests.support import REPOSITORY
from tests.support.registry import Registry
from tests.support.samples import npm


@pytest.fixture
def registry():
    with Registry() as registry:
        registry.add_npm("zq-fine@1.0.0", "GPL-3.0-only")
        yield registry


def test_a_lockfile_that_misstates_a_license_is_caught_by_default(workflow, registry):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    done = workflow.run(registry.environment(), offline="false")

    assert blocked(done) == ["zq-fine"]
    assert all("zq-fine" in path for path in registry.asked)
    assert done.step_outputs["store-key"].startswith("licet-store-")


@pytest.mark.parametrize("inputs", [{"offline": "true"}, {"offline": "false", "verify": "false"}])
def test_without_verify_the_lockfile_is_believed_and_github_still_reached(workflow, github, registry, inputs):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    done = workflow.run(registry.environment(), deep="none", **inputs)
    assert (done.returncode, done.report["diagnostics"], registry.asked, len(github.check_runs)) == (0, [], [], 1)


def test_a_host_that_only_the_lockfile_names_is_asked_once_trusted(workflow, registry):
    files = npm(OLD | {"zq-fine@1.0.0": None})
    lockfile = json.loads(files["package-lock.json"])
    lockfile["packages"]["node_modules/zq-fine"]["resolved"] = f"{registry.url}/npm/zq-fine/-/zq-fine-1.0.0.tgz"
    workflow.pull_request(BASE, files | {"package-lock.json": json.dumps(lockfile)})

    done = workflow.run(offline="false")
    assert (done.returncode, done.outputs["unresolved"], registry.asked) == (2, "1", [])
    done = workflow.run(offline="false", trusted_hosts=f"other.example.test\n{registry.host}")
    assert (done.returncode, done.outputs["denied"]) == (1, "1")


def test_sarif_has_the_finding_among_packages_that_the_change_leaves_alone(workflow, registry):
    workflow.pull_request(BASE | npm({"zq-fine@1.0.0": None}), {"README.md": "Reworded."})
    assert (workflow.run(registry.environment(), offline="false").returncode, registry.asked) == (0, [])

    assert workflow.run(registry.environment(), offline="false", sarif_file="licet.sarif").returncode == 0
    (run,) = json.loads((workflow.workspace / "licet.sarif").read_bytes())["runs"]
    assert [(each["ruleId"], each["baselineState"]) for each in run["results"]] == [("license-denied", "unchanged")]


@pytest.mark.parametrize(
    ("deep", "read"), [("none", []), ("changed", ["zq-new"]), ("", ["zq-new"]), ("all", ["zq-new", "zq-old"])]
)
def test_the_deep_input_chooses_whose_license_files_are_read(workflow, deep, read):
    workflow.pull_request(BASE | npm({"zq-old@1.0.0": "MIT"}), npm({"zq-new@1.0.0": "MIT", "zq-old@1.0.0": "MIT"}))
    for name in ("zq-new", "zq-old"):
        folder = workflow.workspace / "node_modules" / name
        folder.mkdir(parents=True)
        (folder / "package.json").write_text(json.dumps({"name": name, "version": "1.0.0", "license": "MIT"}))
        shutil.copy(REPOSITORY / "LICENSE", folder)

    packages = workflow.run(deep=deep).report["packages"]
    assert sorted(package["name"] for package in packages if "Apache-2.0" in package["expression"]) == read


@pytest.mark.parametrize(
    ("deep", "policy", "codes"),
    [("", "", []), ("changed", "", ["license-files-unread"]), ("", "deep = true\n", ["license-files-unread"])],
)
def test_offline_the_default_does_without_files_that_are_not_installed(workflow, deep, policy, codes):
    rules = {"licet.toml": f'{policy}allow = ["MIT"]\n'}
    workflow.pull_request(npm({}) | rules, npm({"zq-new@1.0.0": "MIT"}))
    done = workflow.run(deep=deep, offline="true")
    assert (done.returncode, [each["code"] for each in done.report["diagnostics"]]) == (0, codes)


def test_the_comment_has_the_version_that_passes(workflow, github, registry):
    registry.add_npm("zq-fine@0.9.0", "ISC")
    workflow.pull_request(BASE, ADDS_ALLOWED)
    workflow.run(registry.environment(), offline="false")
    assert "npm install --save-exact zq-fine@0.9.0" in github.comments[0]["body"]


def test_a_pull_request_takes_no_confirmation_from_the_store(workflow, registry):
    workflow.pull_request(BASE, ADDS_ALLOWED)
    first = workflow.run(registry.environment(), offline="false")
    registry.add_npm("zq-fine@1.0.0", "ISC")
    assert blocked(workflow.run(registry.environment(), after=first, offline="false")) == []
