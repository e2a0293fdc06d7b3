"""Requirements files, pyproject.toml and setup.cfg, as far as the files themselves and an environment tell."""

import json
import random

import pytest

from tests.lockfiles.damage import is_silent, read_damaged
from tests.lockfiles.reading import as_bytes, by_label, origins, problems, read, required_at, routes, scopes
from tests.lockfiles.samples import SAMPLES
from tests.support.registry import core_metadata

SITE = ".venv/lib/python3.12/site-packages"
POLICY = {"licet.toml": 'allow = ["MIT"]\nunlisted = "deny"\n'}


def installed(label, *requires, license="MIT"):
    lines = [f"License-Expression: {license}", *(f"Requires-Dist: {each}" for each in requires)]
    return {f"{SITE}/{label.replace('-', '_').replace('@', '-')}.dist-info/METADATA": core_metadata(label, lines)}


def warnings(done):
    return " ".join(each["message"] for each in done.report["diagnostics"] if each["code"] == "unchecked")


def test_a_compiled_file_has_its_chains_lines_and_origins():
    lockfile = read(SAMPLES["requirements"])
    assert routes(lockfile) == {
        "zq-core@1.0": "runtime direct",
        "draw@1.0": "runtime direct",
        "fork@": "runtime direct",
        "tool@1.0": "runtime draw@1.0",
        "color@1.0": "runtime zq-core@1.0",
    }
    assert [package.location.line for package in lockfile.packages] == [1, 4, 6, 8, 14]
    assert origins(lockfile)["fork"] == ("git", "https://git.example.test/fork.git", "0a1b2c3", "lib")
    assert origins(lockfile)["tool"] == ("registry", "https://pypi.example.test/simple")
    assert [each.checksum for each in by_label(lockfile)["tool@1.0"].artifacts] == ["sha256:1", "sha256:2"]
    assert (lockfile.diagnostics, lockfile.versions_from) == ((), "the pins")


@pytest.mark.parametrize(
    ("line", "label", "origin"),
    [
        ("Zq.Lib [a, b] == 1.0 # note", "zq-lib@1.0", ("registry",)),
        ("zq (==1.0) ; python_version >= '3'", "zq@1.0", ("registry",)),
        ("zq===1.0", "zq@1.0", ("registry",)),
        ("zq==\\\n1.0", "zq@1.0", ("registry",)),
        ("-i=x\n-ihttps://a.example.test/s\nzq==1", "zq@1", ("registry", "https://a.example.test/s")),
        ("git+ssh://git@git.example.test/zq.git", "zq@", ("git", "ssh://git@git.example.test/zq.git")),
        ("zq@git+https://git.example.test/a@x/y", "zq@", ("git", "https://git.example.test/a", "x/y")),
        ("./wheels/zq-1.0-py3-none-any.whl", "zq@1.0", ("file", "./wheels/zq-1.0-py3-none-any.whl")),
        ("https://a.example.test/zq-1.0.zip#sha256=0", "zq@1.0", ("archive", "https://a.example.test/zq-1.0.zip")),
    ],
)
def test_the_forms_of_a_line(line, label, origin):
    [package] = read({"requirements.txt": line}).packages
    assert (package.label, tuple(filter(None, package.origin))) == (label, origin)


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("zq=1.0", "is no requirement"),
        ("zq==${VERSION}", "is no requirement"),
        ("-r gone.txt", "there is no file 'gone.txt'"),
        ("-r https://files.example.test/r.txt", "does not fetch"),
        ("--frobnicate", "does not know the option"),
        ("-f ./wheels", "may take any package"),
        ("https://files.example.test/main.zip", "does not name its package"),
        ("-e ./gone", "has no pyproject.toml"),
        ("zq>=1", "knows the version of zq"),
        ("zq==1", "knows the dependencies of zq"),
    ],
)
def test_what_cannot_be_told_is_unchecked_and_hides_nothing_else(line, words):
    lockfile = read({"requirements.txt": f"a==1  # via -r requirements.in\n{line}\n"})
    assert "a@1" in by_label(lockfile)
    assert problems(lockfile) == [("warning", "unchecked", "requirements.txt:2")]
    assert words in lockfile.diagnostics[0].message


def test_includes_keep_their_own_scope_and_constraints_only_pin():
    files = {
        "requirements/dev.txt": "-r base.txt\n-r ../more.in\n-c ../pins.txt\ntool\n",
        "requirements/base.txt": "-r dev.txt\ncore==1\n",
        "more.in": "more==1\n",
        "pins.txt": "tool==2\nunused==1\n",
    }
    assert scopes(read(files)) == {"core@1": "runtime", "more@1": "dev", "tool@2": "dev"}
    assert required_at(files, "core@1") == ("requirements/base.txt", "core==1")


@pytest.mark.parametrize(
    ("path", "scope"),
    [
        *((path, "dev") for path in ("dev-requirements.txt", "requirements_test.txt", "docs/requirements.txt")),
        *(
            (path, "runtime")
            for path in ("requirements-latest.txt", "devices/requirements.txt", "requirements/prod.txt")
        ),
    ],
)
def test_the_name_gives_the_scope(path, scope):
    assert scopes(read({path: "a==1"})) == {"a@1": scope}


def test_a_folder_brings_its_dependencies_and_the_extras_asked_for():
    pyproject = """
        [project]
        name = "shop"
        dependencies = ["core==1"]
        optional-dependencies = { all = ["shop[plots]"], plots = ["plot==1"], other = ["other==1"] }
    """
    lockfile = read({"docs/requirements.txt": "-e .[all]", "pyproject.toml": pyproject})
    assert scopes(lockfile) == {"core@1": "dev", "plot@1": "dev"}


def test_a_requirements_file_has_the_license_and_the_pythons_of_its_project():
    pyproject = '[project]\nname = "shop"\nlicense = "MIT"\nrequires-python = ">=3.12"'
    lockfile = read({"requirements/base.txt": "old==1; python_version < '3.11'", "pyproject.toml": pyproject})
    assert (lockfile.project, lockfile.own_license.claims[0].text) == ("shop", "MIT")
    assert "3.11" in lockfile.packages[0].not_shipped


def test_a_folder_for_another_platform_hides_no_package_of_its_name():
    files = {
        "requirements.txt": "zq @ ./zq ; os_name == 'java'\nzq==1\n",
        "zq/pyproject.toml": '[project]\nname = "zq"',
    }
    assert by_label(read(files)).keys() == {"zq@1"}


def test_the_sources_of_uv_redirect_requirements():
    pyproject = """
        project.dependencies = ["kit==1", "fork", "gpu==1", "plain==1"]
        [tool.uv]
        index = [{ name = "acme", url = "https://pypi.example.test/simple", explicit = true }]
        sources.kit.workspace = true
        sources.fork = { git = "https://git.example.test/fork.git", rev = "0a1b2c3" }
        sources.gpu.index = "acme"
    """
    assert origins(read({"pyproject.toml": pyproject})) == {
        "fork": ("git", "https://git.example.test/fork.git", "0a1b2c3"),
        "gpu": ("registry", "https://pypi.example.test/simple", "acme"),
        "plain": ("registry",),
    }


MANIFESTS = {
    "pyproject.toml": """
        [project]
        name = "shop"
        version = "2.0"
        license = "MIT"
        dependencies = [
            "web[fast]>=1",
        ]
        [dependency-groups]
        test = ["tool"]
    """,
    "poetry/pyproject.toml": """
        [tool.poetry]
        name = "shop"
        version = "2.0"
        [tool.poetry.dependencies]
        python = "^3.10"
        web = { version = "^1.0", extras = ["fast"] }
        [tool.poetry.group.test.dependencies]
        tool = "*"
    """,
    "setup.cfg": """
        [metadata]
        name = shop
        version = 2.0
        [options]
        python_requires = >=3.10
        install_requires =
            web[fast]>=1  # the framework
    """,
}
ENVIRONMENT = (
    installed("web@1.5", "deep>=2", "quick; extra == 'fast'", "slow; extra == 'slow'", "old; python_version < '3'")
    | installed("deep@2.1", license="GPL-3.0-only")
    | installed("quick@1")
    | installed("slow@1")
    | installed("tool@1")
)


@pytest.mark.parametrize("path", MANIFESTS)
def test_the_environment_has_the_versions(project, path):
    name = path.rpartition("/")[2]
    done = project.write({name: as_bytes(MANIFESTS[path])} | ENVIRONMENT | POLICY).check()
    assert done.returncode == 1
    assert done.packages.keys() - {"tool@1"} == {"web@1.5", "deep@2.1", "quick@1"}
    assert done.packages["deep@2.1"]["via"] == ["web@1.5"]
    assert name == "setup.cfg" or done.packages["tool@1"]["scope"] == "dev"
    assert done.report["projects"][0]["versions_from"] == "the installed environment"
    assert required_at({name: MANIFESTS[path].replace(">=1", "==1").replace("^1.0", "1")}, "web@1")[1].count("web") == 1


@pytest.mark.parametrize("path", MANIFESTS)
def test_a_damaged_manifest_gives_a_result_or_a_message(path):
    rng = random.Random(path)
    data = as_bytes(MANIFESTS[path]).replace(b">=1", b"==1")
    refused = set()
    for _ in range(300):
        start = rng.randrange(len(data))
        damaged = data[:start] + bytes([rng.choice(b"\"'[]{}=;@#/ \n\0")]) + data[start + rng.choice([0, 1, 20]) :]
        refused.add(read_damaged({path: damaged}) is None)
    assert refused == {True, False}


def test_an_installed_version_that_does_not_meet_the_requirement_is_not_used(project):
    done = project.write({"requirements.txt": "web==1.5\ntool>=2\n"} | ENVIRONMENT).check()
    assert "tool@1" not in done.packages
    assert "knows the version of tool" in warnings(done)


def test_a_requirements_file_in_a_subfolder_has_the_projects_environment(project):
    done = project.write({"requirements/base.txt": "quick\n"} | ENVIRONMENT).check()
    assert (done.packages["quick@1"]["verdict"], warnings(done)) == ("allowed", "")


def test_a_git_dependency_is_the_commit_that_was_installed(project):
    commit = {"commit_id": "0" * 40, "requested_revision": "main"}
    record = json.dumps({"url": "https://git.example.test/web.git", "vcs_info": commit})
    files = {
        f"{SITE}/web-1.5.dist-info/direct_url.json": record,
        "requirements.txt": "git+https://git.example.test/web.git@main",
    }
    done = project.write(ENVIRONMENT | POLICY | files).check()
    assert {label: each["verdict"] for label, each in done.packages.items()} == {
        "web@": "allowed",
        "deep@2.1": "denied",
    }


def test_ships_rules_out_pins(project):
    ships = {"licet.toml": '[ships]\nplatforms = ["linux-x64"]\nfeatures = "default"'}
    pyproject = (
        '[project]\ndependencies = ["tool", "tint==1; os_name == \'nt\'"]\noptional-dependencies.a = ["b==1", "c"]'
    )
    done = project.write({"pyproject.toml": pyproject} | ENVIRONMENT | ships).check()
    assert {label for label, each in done.packages.items() if each["verdict"] == "skipped"} == {"tint@1", "b@1"}
    assert (done.returncode, warnings(done)) == (0, "")


@pytest.mark.parametrize(
    ("text", "is_judged"),
    [("zq-core==1.0\ntool>=0.5\n-e .\n", False), ("zq-core==1.1\n", True), ("-i https://a.example.test\ntool", True)],
)
def test_a_file_that_differs_from_the_lockfile_is_judged_too(project, text, is_judged):
    project.write({path: as_bytes(content) for path, content in SAMPLES["uv"].items()} | {"requirements.txt": text})
    assert ("requirements.txt" in [each["lockfile"] for each in project.check().report["projects"]]) is is_judged


def test_dependencies_that_setuptools_takes_from_a_file_are_judged_once(project):
    pyproject = (
        '[project]\ndynamic = ["dependencies"]\n[tool.setuptools.dynamic]\ndependencies.file = "requirements.txt"\n'
    )
    project.write({"requirements.txt": "quick\n"} | ENVIRONMENT)
    for more, path in [("", "requirements.txt"), ('[dependency-groups]\ndev = ["tool"]', "pyproject.toml")]:
        done = project.write({"pyproject.toml": pyproject + more}).check()
        assert [each["lockfile"] for each in done.report["projects"]] == [path]
        assert "quick@1" in done.packages


def test_dependencies_that_a_build_computes_are_unchecked():
    assert not is_silent(read({"pyproject.toml": '[project]\ndynamic = ["dependencies"]'}))
