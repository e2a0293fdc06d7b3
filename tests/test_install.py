"""licet runs outside its checkout: installed from a wheel or a git URL, or through entrypoint.sh."""

import os
import re
import shutil
import signal
import subprocess
import sys
import time

import pytest
import tomli
from packaging.requirements import Requirement

from tests.support import REPOSITORY, Project, tool
from tests.support.installing import copy_checkout, pip_variables, wheelhouse
from tests.support.samples import npm, policy

DENIED = policy(allow=["MIT"]) | npm({"zq-chart@2.1.0": "GPL-3.0-only"})


@pytest.fixture
def checkout(tmp_path):
    folder = tmp_path / "a checkout"
    folder.mkdir()
    repository = Project(folder)
    copy_checkout(repository.root)
    return repository


@pytest.fixture
def start(project, checkout):
    """Starts entrypoint.sh in a project that has a denied dependency."""
    project.write(DENIED)

    def start(env=None, script=checkout.root / "entrypoint.sh"):
        return subprocess.Popen(
            [tool("bash"), script, "check", "--offline", "--format", "json"],
            cwd=project.root,
            env=project.environment(pip_variables() | {"LICET_PYTHON": sys.executable} | (env or {})),
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            start_new_session=True,
        )

    return start


def denies(process):
    """Asserts that stdout is the report alone, and returns stderr."""
    report, messages = process.communicate(timeout=120)
    assert (process.returncode, report[:1]) == (1, "{"), messages
    assert "zq-chart" in report
    return messages


def environments(checkout):
    return list(checkout.root.glob(".venvs/*"))


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_installed_outside_the_checkout(project, checkout, tmp_path, source):
    def python(*arguments):
        subprocess.run([sys.executable, "-m", *arguments], env=os.environ | pip_variables(), check=True)

    if source == "wheel":
        # By way of the source archive, so that a file missing from it shows too.
        python("build", "--no-isolation", "--outdir", tmp_path / "dist", checkout.root)
        (requirement,) = tmp_path.glob("dist/*.whl")
    else:
        checkout.commit()
        requirement = f"git+{checkout.root.as_uri()}"
    python("venv", "--without-pip", tmp_path / "venv")
    python("pip", "--python", tmp_path / "venv", "install", "--quiet", "--no-compile", requirement)
    shutil.rmtree(checkout.root)

    (licet,) = tmp_path.glob("venv/*/licet*")
    project.write(DENIED)
    done = subprocess.run(
        [licet, "check", "--offline"], cwd=project.root, env=project.environment(), capture_output=True
    )
    assert (done.returncode, b"zq-chart" in done.stdout) == (1, True), done.stderr


def test_entrypoint_sets_up_once_and_imports_nothing_from_the_working_folder(start, project, checkout, tmp_path):
    trap = f"open({str(tmp_path / 'ran')!r}, 'w')\n"
    project.write(dict.fromkeys(("venv.py", "pip.py", "ensurepip.py", "licet.py", "sitecustomize.py", "re.py"), trap))
    assert "setting up" in denies(start({"PYTHONPATH": str(project.root)}))
    assert not (tmp_path / "ran").exists()

    (tmp_path / "link").symlink_to(os.path.relpath(checkout.root / "entrypoint.sh", tmp_path))
    assert denies(start({"LICET_PYTHON": "false"}, script="../link")) == ""


def test_entrypoint_survives_concurrent_and_killed_set_ups(start, checkout):
    killed = start()
    while not list(checkout.root.glob(".venvs/*/pyvenv.cfg")):
        assert killed.poll() is None
        time.sleep(0.01)
    os.killpg(killed.pid, signal.SIGKILL)
    killed.communicate()

    for process in [start(), start()]:
        assert "setting up" in denies(process)
    assert len([folder for folder in environments(checkout) if "draft" not in folder.name]) == 1


def test_entrypoint_follows_the_pins_and_leaves_nothing_of_a_failed_set_up(start, checkout):
    denies(start())
    before = environments(checkout)
    with open(checkout.root / "requirements/action.txt", "a") as pins:
        print(f"zq-missing==1.0 --hash=sha256:{'0' * 64}", file=pins)
    process = start()
    report, messages = process.communicate()

    assert (process.returncode, report) == (2, "")
    assert "licet: error: cannot install" in messages
    assert environments(checkout) == before


def test_entrypoint_falls_back_to_the_cache_and_replaces_an_environment_whose_python_is_gone(start, project, checkout):
    checkout.write({".venvs": "Not a folder: permissions would not stop root."})
    denies(start())
    (python,) = project.home.glob(".cache/licet/*/bin/python")
    python.unlink()
    python.symlink_to("uninstalled")
    assert "setting up" in denies(start())


def test_entrypoint_takes_only_the_index_from_the_jobs_pip_variables(start, tmp_path):
    (tmp_path / "theirs.txt").write_text("urllib3==1.0\nzq-missing\n")
    theirs = dict.fromkeys(("PIP_CONSTRAINT", "PIP_REQUIREMENT"), str(tmp_path / "theirs.txt"))
    theirs |= dict.fromkeys(("PIP_TARGET", "PIP_ROOT", "PIP_PREFIX"), str(tmp_path / "elsewhere"))
    theirs |= dict.fromkeys(("PIP_USER", "PIP_DRY_RUN", "PIP_REQUIRE_VIRTUALENV"), "1")
    theirs |= {"PIP_NO_BINARY": ":all:", "PIP_PLATFORM": "win32", "PIP_PYTHON": "missing"}
    denies(start(theirs))
    assert not (tmp_path / "elsewhere").exists()


def test_a_second_job_needs_no_index_and_takes_no_wheel_that_was_tampered_with(start, checkout, tmp_path):
    kept = {"LICET_WHEEL_DIR": str(tmp_path / "kept")}
    no_index = kept | {"PIP_FIND_LINKS": ""}

    def next_job(variables):
        shutil.rmtree(checkout.root / ".venvs", ignore_errors=True)  # as the runner does
        return start(variables)

    denies(next_job(kept))
    denies(next_job(no_index))

    (wheel,) = tmp_path.glob("kept/*/idna-*.whl")
    wheel.write_bytes(wheel.read_bytes() + b"\0")  # still a valid zip
    process = next_job(kept | {"PIP_FIND_LINKS": wheel.parent.as_uri()})
    assert ("DO NOT MATCH THE HASHES" in process.communicate()[1], process.returncode) == (True, 2)
    denies(next_job(kept))
    assert wheel.read_bytes() == (wheelhouse() / wheel.name).read_bytes()


def test_the_action_installs_the_runtime_pins_each_with_a_hash():
    runtime = (REPOSITORY / "requirements/runtime.txt").read_text().splitlines()
    hashed = re.findall(r"(?m)^(\S.*) \\\n +--hash=sha256:", (REPOSITORY / "requirements/action.txt").read_text())
    assert hashed == [pin for pin in runtime if not pin.startswith(("cryptography==", "pycparser=="))]
    assert any(re.fullmatch(r"pygithub==[\d.]+", pin) for pin in hashed)  # on every platform


@pytest.mark.parametrize(
    ("system", "machine", "expected"),
    [("darwin", "x86_64", False), ("darwin", "arm64", True), ("linux", "x86_64", True)],
)
def test_only_an_intel_mac_does_without_pygithub_and_so_without_cryptography(system, machine, expected):
    declared = tomli.loads((REPOSITORY / "pyproject.toml").read_text())["project"]["dependencies"]
    (pygithub,) = [Requirement(line) for line in declared if line.startswith("PyGithub")]
    assert pygithub.marker.evaluate({"sys_platform": system, "platform_machine": machine}) is expected


def test_entrypoint_without_python_says_so(start):
    process = start({"LICET_PYTHON": "false"})
    assert "found no Python 3.10 or newer" in process.communicate()[1]
    assert process.returncode == 2
