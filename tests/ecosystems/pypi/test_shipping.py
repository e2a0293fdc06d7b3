"""What ships of a Python lockfile: markers, the project's extras and groups, workspace members and redirects."""

import json
import textwrap

import pytest

from licet.lockfiles import read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.shipping import Platform, Targets
from tests.lockfiles.reading import Files, lockfile_in, problems
from tests.support.registry import core_metadata

LINUX = (Platform("linux", "x64"),)
WINDOWS = "sys_platform == 'win32'"
OLD = "python_version < '3.11'"
INDEX = 'source = { registry = "https://pypi.example.test/simple" }'
PYPROJECT = f"""
[project]
name = "shop"
version = "2.0"
requires-python = ">=3.10"
dependencies = ["core", "old; {OLD}"]
optional-dependencies = {{ plots = ["plot"], all = ["shop[plots]"] }}
"""


def entries(header, **records):
    return "".join(f'[[{header}]]\nname = "{name}"\nversion = "1"\n{more}\n' for name, more in records.items())


def uv(**records):
    with_sources = {name: more if "source" in more else f"{INDEX}\n{more}" for name, more in records.items()}
    return "version = 1\n" + entries("package", **with_sources)


def poetry(version, **records):
    return entries("package", **records) + f'[metadata]\nlock-version = "{version}"\n'


TINT = f'dependencies.tint = {{ version = "*", markers = "{WINDOWS}" }}'
MAIN = 'groups = ["main"]\n'
DEFAULT = 'groups = ["default"]\n'
LOCKFILES = {
    "uv": {
        "uv.lock": uv(
            core=f'dependencies = [{{ name = "tint", marker = "{WINDOWS}" }}]',
            old="",
            plot="",
            shop='source = { virtual = "." }\n'
            f'dependencies = [{{ name = "core" }}, {{ name = "old", marker = "{OLD}" }}]\n'
            'optional-dependencies = { plots = [{ name = "plot" }], all = [{ name = "shop", extra = ["plots"] }] }',
            tint="",
        )
    },
    "poetry 2.0": {"poetry.lock": poetry("2.0", core=TINT, old="", plot="", tint="")},
    "poetry 2.1": {
        "poetry.lock": poetry(
            "2.1",
            core=MAIN + TINT,
            old=f'{MAIN}markers = "{OLD}"',
            plot=f"{MAIN}markers = \"extra == 'plots' or extra == 'all'\"",
            tint=f'{MAIN}markers = {{ main = "{WINDOWS}" }}',
        )
    },
    "pdm": {
        "pdm.lock": '[metadata]\nlock_version = "4.5.0"\nstrategy = ["inherit_metadata"]\n'
        + entries(
            "package",
            core=f'{DEFAULT}dependencies = ["tint; {WINDOWS}"]',
            old=f'{DEFAULT}marker = "{OLD}"',
            plot='groups = ["plots", "all"]',
            tint=f'{DEFAULT}marker = "{WINDOWS}"',
        )
    },
    "pylock": {
        "pylock.toml": 'lock-version = "1.0"\n'
        + entries(
            "packages",
            core="",
            old=f'marker = "{OLD}"',
            plot="marker = \"'plots' in extras or 'all' in extras\"",
            tint=f'marker = "{WINDOWS}"',
        )
    },
}


def read(files, **targets):
    return read_lockfile(Files(files), lockfile_in(files), Selection(Targets(**targets)))


def left_out(files, **targets):
    lockfile = read(files, **targets)
    assert problems(lockfile) == []
    return {package.name for package in lockfile.packages if package.not_shipped}


def installed(*names, python="3.12"):
    site = f".venv/lib/python{python}/site-packages"
    return {f"{site}/{name}-1.dist-info/METADATA": core_metadata(f"{name}@1", "MIT") for name in names}


@pytest.mark.parametrize("name", LOCKFILES)
def test_ships_rules_out_platforms_pythons_and_extras(name):
    files = LOCKFILES[name] | {"pyproject.toml": PYPROJECT}
    assert read(files).version == "2.0"
    assert left_out(files) == set()
    assert left_out(files, platforms=LINUX) == {"tint"}
    assert left_out(files, platforms=(*LINUX, Platform("windows", "x64"))) == set()
    assert left_out(files, python=("3.12",)) == {"old"}
    assert left_out(files, python=("3.10", "3.12")) == set()
    assert left_out(files, features="default") == {"plot"}
    assert left_out(files, features=("all",)) == set()
    assert left_out(files | {"pyproject.toml": PYPROJECT.replace(">=3.10", ">=3.11")}) == {"old"}


@pytest.mark.parametrize("name", LOCKFILES)
def test_what_an_install_here_left_out_is_for_review_with_the_reason(project, name):
    done = project.write(LOCKFILES[name] | {"pyproject.toml": PYPROJECT} | installed("core")).check()
    assert done.returncode == 0, done.stdout
    notes = {package["name"]: package["note"] for package in done.packages.values() if package["verdict"] == "review"}
    assert notes.keys() == {"old", "plot", "tint"}
    assert "win32" in notes["tint"]
    assert "3.11" in notes["old"]
    assert "extra" in notes["plot"]


def test_what_the_installed_python_needs_is_still_missed(project):
    done = project.write(LOCKFILES["uv"] | {"pyproject.toml": PYPROJECT} | installed("core", python="3.10")).check()
    assert (done.returncode, done.packages["old@1"]["verdict"]) == (2, "unresolved")


def test_pipenvs_markers():
    lock = {"default": {"core": {"version": "==1"}, "tint": {"version": "==1", "markers": WINDOWS}}}
    assert left_out({"Pipfile.lock": json.dumps(lock)}, platforms=LINUX) == {"tint"}


def test_poetrys_own_tables_of_extras():
    pyproject = """
        [tool.poetry.dependencies]
        python = "^3.11"
        old = { version = "*", python = "<3.11" }
        tint = { version = "*", platform = "win32" }
        plot = { version = "*", optional = true }
        [tool.poetry.extras]
        plots = ["plot"]
    """
    files = {"poetry.lock": poetry("2.0", old="", plot="", tint=""), "pyproject.toml": pyproject}
    assert left_out(files, platforms=LINUX, features="default") == {"old", "plot", "tint"}
    assert left_out(files, features=("plots",)) == {"old"}


@pytest.mark.parametrize(
    "files",
    [
        {"poetry.lock": poetry("2.1", core=MAIN + TINT, tint=MAIN)},
        {"poetry.lock": poetry("2.1", core=MAIN + 'dependencies.tint = "*"', tint=f'{MAIN}markers = "{WINDOWS}"')},
        {
            "pylock.toml": 'lock-version = "1.0"\n'
            + entries("packages", core=f'marker = "{WINDOWS}"\ndependencies = [{{ name = "tint" }}]', tint="")
        },
    ],
)
def test_a_package_ships_if_the_installer_may_read_the_file_that_way(files):
    pyproject = {"pyproject.toml": '[project]\ndependencies = ["core"]'}
    assert "tint" not in left_out(files | pyproject, platforms=LINUX)


def test_a_package_that_only_a_group_still_needs_is_dev():
    shop = f"""
        source = {{ virtual = "." }}
        dependencies = [{{ name = "tint", marker = "{WINDOWS}" }}]
        dev-dependencies.dev = [{{ name = "tint" }}]
    """
    files = {"uv.lock": uv(shop=shop, tint="")}
    assert [package.scope for package in read(files).packages] == ["runtime"]
    assert [(each.scope, each.not_shipped) for each in read(files, platforms=LINUX).packages] == [("dev", None)]


WORKSPACE = {
    "pyproject.toml": '[project]\nname = "shop"\nlicense = "AGPL-3.0-only"\ndependencies = ["core"]',
    "libs/kit/pyproject.toml": '[project]\nname = "kit"\nlicense = "MIT"\ndependencies = ["copy"]',
    "uv.lock": uv(
        copy="",
        core="",
        kit='source = { editable = "libs/kit" }\ndependencies = [{ name = "copy" }]',
        shop='source = { virtual = "." }\ndependencies = [{ name = "core" }]\n'
        'dev-dependencies.docs = [{ name = "doc" }]',
        doc="",
    )
    + '[manifest]\nmembers = ["kit", "shop"]\n',
}


def test_each_member_is_judged_against_its_own_license(project):
    copy = {".venv/lib/python3.12/site-packages/copy-1.dist-info/METADATA": core_metadata("copy@1", "AGPL-3.0-only")}
    done = project.write(WORKSPACE | installed("core", "doc") | copy).check()
    assert (done.packages["copy@1"]["members"], done.packages["copy@1"]["verdict"]) == (["libs/kit"], "denied")
    assert done.packages["core@1"]["members"] == ["."]
    assert project.check("libs/kit").packages.keys() == {"copy@1"}


def test_the_note_names_the_command_that_installs_a_member_or_a_group(project):
    done = project.write(WORKSPACE | installed("core")).check()
    assert done.returncode == 0
    assert "`uv sync --all-packages`" in done.packages["copy@1"]["note"]
    assert "`uv sync --all-packages --all-groups`" in done.packages["doc@1"]["note"]
    assert done.packages["doc@1"]["unresolved"]["reason"].startswith("a plain install leaves it out")


def test_a_members_dependency_that_is_not_locked_is_reported():
    manifest = WORKSPACE["libs/kit/pyproject.toml"].replace('"copy"', '"copy", "added"')
    lockfile = read(WORKSPACE | {"libs/kit/pyproject.toml": manifest})
    assert problems(lockfile) == [("warning", "outdated-lockfile", "libs/kit/pyproject.toml")]


REDIRECTED = {
    "uv.lock": uv(
        core='dependencies = [{ name = "fork" }]',
        fork='source = { directory = "forks/fork" }',
        shop='source = { virtual = "." }\ndependencies = [{ name = "core" }]',
    ),
    "poetry.lock": poetry(
        "2.0", core='dependencies.fork = "*"', fork='source = {type = "directory", url = "forks/fork"}'
    ),
    "pdm.lock": '[metadata]\nlock_version = "4.5.0"\n'
    + entries("package", core='dependencies = ["fork"]', fork='path = "forks/fork"'),
}


@pytest.mark.parametrize("lockfile", REDIRECTED)
@pytest.mark.parametrize(("license", "verdicts"), [("GPL-3.0-only", ["denied"]), ("MIT", [])])
def test_a_third_partys_package_in_a_folder_is_judged_from_it(project, lockfile, license, verdicts):
    files = {
        lockfile: textwrap.dedent(REDIRECTED[lockfile]),
        "pyproject.toml": '[project]\nname = "shop"\nlicense = "MIT"\ndependencies = ["core"]',
        "forks/fork/pyproject.toml": f'[project]\nname = "fork"\nlicense = "{license}"',
    }
    done = project.write(files | installed("core")).check()
    assert [each["verdict"] for each in done.packages.values() if each["name"] == "fork"] == verdicts


def test_a_redirect_that_states_no_license_is_unchecked():
    lockfile = read({"uv.lock": REDIRECTED["uv.lock"], "forks/fork/setup.py": ""})
    assert problems(lockfile) == [("warning", "unchecked", "uv.lock:8")]


def test_only_the_wheels_for_platforms_that_ship_are_recorded():
    names = ["a-1-cp312-abi3-win_amd64.whl", "a-1-cp312-abi3-manylinux2014_x86_64.whl"]
    wheels = "".join(f'    {{ url = "https://files.example.test/{name}", hash = "sha256:1" }},\n' for name in names)
    files = {"uv.lock": uv(a=f"wheels = [\n{wheels}]")}
    assert len(read(files).packages[0].artifacts) == 2
    assert read(files, platforms=LINUX).packages[0].artifacts == (
        (f"https://files.example.test/{names[1]}", "sha256:1"),
    )
