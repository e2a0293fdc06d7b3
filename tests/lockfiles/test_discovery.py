import json
import os

import pytest

from licet.fs.files import Folder
from licet.fs.git import Commit
from licet.lockfiles import FORMATS, discover, is_lockfile, lockfiles_among, read_lockfile
from tests.lockfiles.reading import as_bytes, routes
from tests.lockfiles.samples import SAMPLES

NEEDS = json.dumps({"dependencies": {"a": "1"}})
CRATE = '[package]\nname = "ui"\n[dependencies]\na = "1"\n'
PYPROJECT = '[project]\ndependencies = ["a"]\n'


def found(project, folder=""):
    lockfiles, notices, *_ = discover(Folder(str(project.root)), folder)
    return lockfiles, [(notice.code, str(notice.location)) for notice in notices]


@pytest.fixture(params=["repository", "plain folder"])
def write(request, project):
    return project.commit if request.param == "repository" else project.write


def test_every_format_is_found_and_has_a_sample(project, write):
    paths = sorted(f"a b/é/{name.replace('*', 'x')}" for row in FORMATS for name in row.lockfiles)
    write(dict.fromkeys(paths, ""))
    paths.remove("a b/é/package-lock.json")  # npm-shrinkwrap.json wins
    assert found(project) == (paths, [])
    assert {row.name for row in FORMATS} <= SAMPLES.keys()
    assert not any(map(is_lockfile, ["uv.lock.bak", "my-yarn.lock", "yarn.lock/notes", "pylock-toml"]))


def test_installed_folders_are_left_out_but_common_names_are_not(project, write):
    own = ["build/uv.lock", "env/go.mod", "target/Cargo.lock", "vendor/yarn.lock"]
    installed = [
        "node_modules/a/yarn.lock",
        "x/.venv/uv.lock",
        "py/src/a/uv.lock",
        "go/vendor/a/go.mod",
        "out/a/Cargo.lock",
    ]
    paths = [*own, *installed, "py/pyvenv.cfg", "go/vendor/modules.txt", "out/CACHEDIR.TAG"]
    write(dict.fromkeys(paths, ""))
    assert found(project) == (own, [])
    assert lockfiles_among(paths) == own
    assert found(project, "node_modules/a") == (["node_modules/a/yarn.lock"], [])
    assert lockfiles_among(paths, "py") == ["py/src/a/uv.lock"]


def test_a_folder_that_only_its_name_marks_as_vendored_gets_a_notice(project, write):
    write(dict.fromkeys(["third_party/a/go.mod", "third_party/b/go.mod", "third_party/c/setup.py"], ""))
    assert found(project) == ([], [("vendored-folder", "third_party")])
    assert found(project, "third_party")[0] == ["third_party/a/go.mod", "third_party/b/go.mod"]


def test_git_ignored_and_deleted_files_are_left_out(project):
    project.commit({".gitignore": "scratch/\nlib/package-lock.json\n", "gone/uv.lock": "", "lib/package.json": NEEDS})
    project.write(dict.fromkeys(["scratch/uv.lock", "new/uv.lock", "lib/package-lock.json"], ""))
    os.remove(project.root / "gone/uv.lock")
    assert found(project) == (["new/uv.lock"], [("no-lockfile", "lib/package.json")])
    assert "git-ignored" in discover(Folder(str(project.root)), "").notices[0].message
    assert found(project, "scratch") == (["scratch/uv.lock"], [])


def test_the_folder_is_walked_when_git_fails(project):
    project.write({".git": "gitdir: nowhere\n", "uv.lock": ""})
    assert found(project) == (["uv.lock"], [])


def test_other_repositories_get_a_notice(project):
    project.commit({".gitmodules": '[submodule "a"]\n\tpath = libs/a.js\n'})
    for folder in ("libs/a.js", "added", "untracked"):
        project.write({f"{folder}/uv.lock": ""})
        project.git("-C", folder, "init")
        project.git("-C", folder, "commit", "--allow-empty", "--message", "first")
    project.git("add", "libs/a.js", "added")
    assert found(project) == ([], [("nested-repository", path) for path in ("added", "libs/a.js", "untracked")])


@pytest.mark.parametrize(
    ("path", "text", "advice"),
    [
        ("package.json", NEEDS, "npm install"),
        ("package.json", "{", "npm install"),
        ("bun.lockb", b"\xff\x00", "--save-text-lockfile"),
        ("Cargo.toml", CRATE, "cargo generate-lockfile"),
        ("pyproject.toml", '[project]\ndynamic = ["dependencies"]', "uv lock"),
        ("pyproject.toml", "{% if name %}", "uv lock"),
        ("setup.py", "setup(install_requires=NEEDS)", "pylock.toml"),
        ("build.gradle.kts", "dependencies {}", "--write-locks"),
    ],
)
def test_a_file_that_cannot_be_judged_gets_advice(project, path, text, advice):
    project.write({f"app/{path}": text, "go.mod": ""})
    [notice] = discover(Folder(str(project.root)), "").notices
    assert notice.location.path == f"app/{path}"
    assert advice in notice.message


@pytest.mark.parametrize(
    "files",
    [
        {"package.json": "{}", "pyproject.toml": '[tool.poetry.dependencies]\npython = "3"', "pom.xml": "<project/>"},
        {"uv.lock": 'name = "a-b"', "pyproject.toml": PYPROJECT, "requirements/all.txt": "-e .\nA_b==1 # c\n"},
        {"uv.lock": "", "docs/requirements-and-goals.md": "a"},
        {"yarn.lock": "", "package.json": '{"workspaces": {"packages": ["./a/**"]}}', "a/b/c/package.json": NEEDS},
        {"pnpm-lock.yaml": "importers:\n  a/b:\n", "a/b/package.json": NEEDS},
        {"uv.lock": 'source = { editable = "a/b" }', "a/b/pyproject.toml": PYPROJECT},
        {"Cargo.lock": '[[package]]\nname = "ui"\nversion = "1"\n', "Cargo.toml": "[workspace]", "a/Cargo.toml": CRATE},
    ],
)
def test_no_notice_for_members_or_for_manifests_without_dependencies(project, files):
    assert found(project.write(files))[1] == []


@pytest.mark.parametrize(
    "files",
    [
        {"yarn.lock": "", "package.json": '{"workspaces": ["*", "!web"]}', "web/package.json": NEEDS},
        {"package-lock.json": '{"packages": {"node_modules/web": {}}, "x": {"web": "1"}}', "web/package.json": NEEDS},
        {"pnpm-lock.yaml": "importers:\n  .:\n    dependencies:\n      web:\n", "web/package.json": NEEDS},
        {"Cargo.lock": '[[package]]\nname = "ui"\nsource = "registry+x"\n', "web/Cargo.toml": CRATE},
    ],
)
def test_a_lockfile_nearby_does_not_cover_another_project(project, files):
    assert found(project.write(files))[1] == [("no-lockfile", list(files)[-1])]


@pytest.mark.parametrize(
    ("files", "manifests"),
    [
        ({"uv.lock": 'name = "a"', "requirements.txt": "a\nb\n"}, ["requirements.txt"]),
        ({"uv.lock": 'name = "a"\nversion = "1"', "requirements.txt": "a==2"}, ["requirements.txt"]),
        ({"uv.lock": 'name = "a"\nversion = "1"', "requirements.txt": "a==1.0"}, []),
        ({"Pipfile.lock": '{"default": {"A": {"version": "==1"}}}', "requirements.txt": "a==1"}, []),
        ({"uv.lock": '[[package]]\nname = "web"\n', "web/pyproject.toml": PYPROJECT}, ["web/pyproject.toml"]),
        ({"setup.cfg": "[options]\ninstall_requires = a", "a/setup.cfg": "[flake8]"}, ["setup.cfg"]),
        ({"requirements/constraints.txt": "a==1", "requirements/empty.txt": "# none"}, []),
    ],
)
def test_python_files_are_judged_where_no_lockfile_covers_them(project, files, manifests):
    discovery = discover(Folder(str(project.write(files).root)), "")
    assert (discovery.manifests, discovery.notices) == (manifests, [])


def test_a_commit_reads_like_the_folder(project):
    project.commit({f"app/{path}": as_bytes(content) for path, content in SAMPLES["cargo"].items()})
    commit = Commit(str(project.root), "HEAD")
    [path] = lockfiles_among(commit.paths)
    assert routes(read_lockfile(commit, path)) == routes(read_lockfile(Folder(str(project.root)), path)) != {}


def test_a_workspace_pattern_ends_at_a_loop_of_links_and_at_the_repository(project):
    manifest = {"workspaces": ["**", "../*"], "devDependencies": {"tool": "^1.0.0"}}
    project.write({"yarn.lock": as_bytes(SAMPLES["yarn"]["yarn.lock"]), "package.json": json.dumps(manifest)})
    (project.home / "package.json").write_text(json.dumps({"dependencies": {"tool": "^1.0.0"}}))
    for name in ("a", "b"):
        (project.root / name).symlink_to(".")
    assert routes(read_lockfile(Folder(str(project.root)), "yarn.lock"))["tool@1.0.0"] == "dev direct"
