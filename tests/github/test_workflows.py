"""action.yml, the project's workflows and the documented ones, held to their schemas and to zizmor."""

import re
import shutil
import subprocess

import pytest
import yaml

from tests.support import REPOSITORY
from tests.support.tools import python_tool

METADATA = yaml.safe_load((REPOSITORY / "action.yml").read_text())


@pytest.fixture
def workflows(tmp_path):
    """Every workflow as a file, with a commit id for the documents' placeholder."""
    folder = shutil.copytree(REPOSITORY / ".github/workflows", tmp_path / ".github/workflows")
    for page in [REPOSITORY / "README.md", *REPOSITORY.glob("docs/*.md")]:
        for number, block in enumerate(re.findall(r"```yaml\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)):
            if "\njobs:" in block:
                pinned = re.sub(r"OWNER/licet@\S+", "OWNER/licet@" + "1a" * 20, block)
                (folder / f"{page.stem}-{number}.yml").write_text(pinned)
    assert (folder / "action-0.yml").exists()
    return sorted(folder.iterdir())


def passes(*command):
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_schemas(workflows):
    check = python_tool("check-jsonschema==0.38.2")
    passes(check, "--builtin-schema", "vendor.github-actions", REPOSITORY / "action.yml")
    passes(check, "--builtin-schema", "vendor.github-workflows", *workflows)


def test_zizmor(workflows):
    passes(python_tool("zizmor==1.30.1"), "--offline", "--strict-collection", REPOSITORY / "action.yml", *workflows)


def test_workflows_use_only_inputs_that_exist(workflows):
    jobs = [job for path in workflows for job in yaml.safe_load(path.read_text())["jobs"].values()]
    steps = [step for job in jobs for step in job["steps"] if step.get("uses", "").startswith(("$/", "OWNER/licet"))]
    used = {name for step in steps for name in step.get("with", {})}
    assert used and used <= METADATA["inputs"].keys()


def test_every_input_reaches_licet_and_every_name_is_documented():
    (step,) = [step for step in METADATA["runs"]["steps"] if "run" in step]
    for name in METADATA["inputs"]:
        assert step["env"]["INPUT_" + name.upper().replace("-", "_")] == f"${{{{ inputs.{name} }}}}"

    rows = re.findall(r"(?m)^\| (`.*?) \|", (REPOSITORY / "docs/action.md").read_text(encoding="utf-8"))
    assert set(re.findall("`(.*?)`", " ".join(rows))) >= {*METADATA["inputs"], *METADATA["outputs"]}
