"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

import json
import re
import subprocess

import pytest

from licet.files import Folder
from licet.lockfiles import discover, read_lockfile, requirement_location
from tests.lockfiles.reading import by_label, routes, scopes, text_at
from tests.support import tool
from tests.support.registry import Registry, crate_manifest, npm_manifest, tarball, wheel, zipped
from tests.support.tools import npm_tool, python_tool


@pytest.fixture
def registry():
    with Registry() as server:
        yield server


def run(project, *command, env=None, cwd="."):
    done = subprocess.run(
        command, cwd=project.root / cwd, env=project.environment(env), capture_output=True, text=True, timeout=120
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def read(project, path):
    """The lockfile, which must raise no doubt and must point at the lines that name its packages."""
    tree = Folder(str(project.root))
    lockfile = read_lockfile(tree, path)
    assert [diagnostic for diagnostic in lockfile.diagnostics if diagnostic.level != "notice"] == []
    for package in lockfile.packages:
        assert package.name in text_at(tree, package.location).replace("zq-nick", "@zq/real")
        if package.required_by:
            assert package.required_by.name in text_at(tree, requirement_location(tree, package.required_by))
    return lockfile


def git_repository(project, files):
    """A repository beside the project: its URL and its commit."""
    folder = project.home / "repository"
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    for command in (["init"], ["add", "."], ["commit", "--message", "first"]):
        project.git("-C", folder, *command)
    return folder.as_uri(), project.git("-C", folder, "rev-parse", "HEAD")


NODE_ROUTES = {
    "zq-core@1.0.0": "runtime direct",
    "zq-util@1.0.0": "runtime zq-core@1.0.0",
    "zq-fast@1.0.0": "runtime zq-core@1.0.0",
    "@zq/real@2.0.0": "runtime direct",
    "zq-draw@1.0.0": "runtime direct",
    "zq-tool@1.0.0": "dev direct",
    "zq-util@2.0.0": "dev zq-tool@1.0.0",
    "zq-lint@1.0.0": "dev direct",
}


@pytest.fixture
def node_project(project, registry):
    """A workspace with an alias, an optional dependency, two versions of one name, a tarball on disk and one by URL."""
    registry.add_npm("zq-core@1.0.0", "MIT", dependencies={"zq-util": "^1"}, optionalDependencies={"zq-fast": "1"})
    registry.add_npm("zq-tool@1.0.0", "ISC", dependencies={"zq-util": "^2", "zq-fast": "^1"})
    for label in (
        "zq-util@1.0.0",
        "zq-util@2.0.0",
        "zq-fast@1.0.0",
        "@zq/real@2.0.0",
        "zq-draw@1.0.0",
        "zq-lint@1.0.0",
    ):
        registry.add_npm(label, "Zlib")
    packed = {
        name: tarball({"package/package.json": json.dumps(npm_manifest(f"{name}@3.0.0", "0BSD"))})
        for name in ("zq-packed", "zq-remote")
    }
    registry.pages["/files/zq-remote.tgz"] = packed["zq-remote"]
    wanted = {"zq-core": "^1.0.0", "zq-nick": "npm:@zq/real@^2", "zq-packed": "file:./zq-packed.tgz"}
    wanted["zq-remote"] = f"{registry.url}/files/zq-remote.tgz"
    root = {"name": "shop", "private": True, "workspaces": ["packages/*"], "dependencies": wanted}
    member = npm_manifest("ui@0.1.0", None, dependencies={"zq-draw": "1"}, devDependencies={"zq-lint": "1"})
    return project.write(
        {
            "package.json": json.dumps(root | {"devDependencies": {"zq-tool": "1.0.0"}}, indent=2),
            "packages/ui/package.json": json.dumps(member, indent=2),
            "pnpm-workspace.yaml": "packages:\n  - packages/*\nupdateNotifier: false\n",
            "zq-packed.tgz": packed["zq-packed"],
            ".npmrc": f"registry={registry.url}/npm/\nupdate-notifier=false\naudit=false\nfund=false\n",
        }
    )


def check_node_lockfile(project, registry, path):
    lockfile = read(project, path)
    from_registry = lockfile._replace(packages=[each for each in lockfile.packages if each.origin.kind == "registry"])
    assert routes(from_registry) == NODE_ROUTES
    assert {package.origin.url for package in from_registry.packages} <= {None, f"{registry.url}/npm"}
    others = {
        each.name: (each.origin.kind, each.origin.url.removeprefix("./"), each.direct)
        for each in lockfile.packages
        if each.origin.kind != "registry"
    }
    assert others == {
        "zq-packed": ("file", "zq-packed.tgz", True),
        "zq-remote": ("archive", f"{registry.url}/files/zq-remote.tgz", True),
    }
    assert discover(Folder(str(project.root)), "") == ([path], [])
    return lockfile


@pytest.mark.parametrize("version", ["2", "3"])
def test_npm_agrees_with_npm_query(node_project, registry, version):
    run(node_project, tool("npm"), "install", "--lockfile-version", version)
    lockfile = check_node_lockfile(node_project, registry, "package-lock.json")
    installed = json.loads(run(node_project, tool("npm"), "query", "*:not(.workspace)"))
    assert {
        label: (each.scope == "dev", each.declared.claims[0].text, each.installed_at)
        for label, each in by_label(lockfile).items()
    } == {
        each["pkgid"].replace("zq-nick@npm:", ""): (each["dev"], each["license"], (each["location"],))
        for each in installed
        if each["location"]
    }


def test_npm_version_1_and_its_sboms(node_project):
    url, commit = git_repository(node_project, {"package.json": json.dumps(npm_manifest("zq-git@1.0.0", "MIT"))})
    wanted = {"dependencies": {"zq-core": "1", "zq-git": f"git+{url}"}, "devDependencies": {"zq-tool": "1"}}
    node_project.write({"package.json": json.dumps(npm_manifest("shop@1.0.0", None, **wanted), indent=2)})
    run(node_project, tool("npm"), "install", "--lockfile-version", "1")
    expected = {label: route for label, route in NODE_ROUTES.items() if re.match("zq-(core|util|fast|tool)", label)}
    lockfile = read(node_project, "package-lock.json")
    assert routes(lockfile) == expected | {f"zq-git@git+{url}#{commit}": "runtime direct"}
    assert [each.origin[:3] for each in lockfile.packages if each.name == "zq-git"] == [("git", url, commit)]
    for kind in ("cyclonedx", "spdx"):
        node_project.write({"sbom.json": run(node_project, tool("npm"), "sbom", "--sbom-format", kind)})
        lockfile = read(node_project, "sbom.json")
        assert routes(lockfile) == expected | {"zq-git@1.0.0": "runtime direct"}
        assert by_label(lockfile)["zq-tool@1.0.0"].declared.claims[0].text == "ISC"


@pytest.mark.parametrize("spec", ["pnpm@8.15.9", "pnpm@10.34.9", "pnpm@12.26.0"])
def test_pnpm(node_project, registry, spec):
    run(node_project, npm_tool(spec), "install", "--lockfile-only")
    check_node_lockfile(node_project, registry, "pnpm-lock.yaml")


def test_yarn_classic(node_project, registry):
    node_project.write({".yarnrc": f'registry "{registry.url}/npm/"\ndisable-self-update-check true\n'})
    run(node_project, npm_tool("yarn@1.22.22"), "install", "--non-interactive")
    check_node_lockfile(node_project, registry, "yarn.lock")


def test_yarn_berry(node_project, registry):
    settings = f"npmRegistryServer: {registry.url}/npm\nunsafeHttpWhitelist: [127.0.0.1]\nenableTelemetry: false\n"
    node_project.write({".yarnrc.yml": settings, "yarn.lock": ""})
    run(node_project, npm_tool("@yarnpkg/cli-dist@4.18.1", "yarn"), "install", "--mode", "update-lockfile")
    check_node_lockfile(node_project, registry, "yarn.lock")


def test_bun(node_project, registry):
    run(node_project, npm_tool("bun@1.4.4"), "install", "--lockfile-only", env={"DO_NOT_TRACK": "1"})
    check_node_lockfile(node_project, registry, "bun.lock")


def test_cargo_agrees_with_cargo_metadata(project):
    url, commit = git_repository(project, {"Cargo.toml": crate_manifest("zq-git@0.2.0", "MIT"), "src/lib.rs": ""})
    needs = {"zq-core@1.0.0": 'zq-util = "1"', "zq-test@1.0.0": 'zq-util = "1"\nzq-mock = "1"'}
    for label in (*needs, "zq-util@1.0.0", "zq-mock@1.0.0", "zq-gen@1.0.0", "zq-rand@0.8.5", "zq-rand@0.9.1"):
        manifest = crate_manifest(label, "MIT", f"[dependencies]\n{needs.get(label, '')}")
        files = {"Cargo.toml": manifest, "src/lib.rs": "", ".cargo-checksum.json": '{"files": {}}'}
        project.write({f"vendor/{label}/{name}": text for name, text in files.items()})
    root = f"""
        [workspace]
        members = ["crates/*"]
        dependencies.core = {{ package = "zq-core", version = "1" }}
        [dependencies]
        zq-rand = "0.8"
        zq-git = {{ git = "{url}" }}
        [dev-dependencies]
        new-rand = {{ package = "zq-rand", version = "0.9" }}
        [target.'cfg(windows)'.build-dependencies]
        zq-gen = "1"
    """
    member = '[dependencies]\ncore.workspace = true\n[dev-dependencies.zq-test]\nversion = "1"\n'
    project.write(
        {
            "Cargo.toml": crate_manifest("shop@0.1.0", None, root),
            "crates/ui/Cargo.toml": crate_manifest("ui@0.1.0", None, member),
            ".cargo/config.toml": '[source.crates-io]\nreplace-with = "v"\n[source.v]\ndirectory = "vendor"\n',
            **dict.fromkeys(["src/lib.rs", "crates/ui/src/lib.rs"], ""),
        }
    )
    # rustup's proxy needs the real home folder; the toolchain's own programs do not.
    sysroot = subprocess.run([tool("rustc"), "--print", "sysroot"], capture_output=True, text=True).stdout.strip()
    command = [f"{sysroot}/bin/cargo", "metadata", "--format-version", "1"]
    metadata = json.loads(run(project, *command, env={"RUSTC": f"{sysroot}/bin/rustc"}))
    lockfile = read(project, "Cargo.lock")
    assert scopes(lockfile) == cargo_scopes(metadata)
    assert set(scopes(lockfile).values()) == {"runtime", "build", "dev"}
    assert by_label(lockfile)["zq-git@0.2.0"].origin[:3] == ("git", url, commit)
    assert discover(Folder(str(project.root)), "") == (["Cargo.lock"], [])


def cargo_scopes(metadata):
    edges = {node["id"]: node["deps"] for node in metadata["resolve"]["nodes"]}
    labels = {each["id"]: f"{each['name']}@{each['version']}" for each in metadata["packages"] if each["source"]}
    found = {}
    for scope, kinds in (("dev", {None, "build", "dev"}), ("build", {None, "build"}), ("runtime", {None})):
        reached = list(metadata["workspace_members"])
        for package in reached:
            reached += [each["pkg"] for each in edges[package] if kinds & {kind["kind"] for kind in each["dep_kinds"]}]
        found |= {labels[package]: scope for package in reached if package in labels}
    return found


PYTHON_ROUTES = {
    "zq-core@1.0": "runtime direct",
    "zq-util@1.0": "runtime zq-core@1.0",
    "zq-plot@1.0": "runtime direct",
    "zq-packed@3.0": "runtime direct",
    "zq-tool@1.0": "dev direct",
    "zq-color@1.0": "dev zq-core@1.0",
}


@pytest.fixture
def python_project(project, registry):
    """A project with an extra of its own, a wheel on disk, and an extra of a runtime package that only dev asks for."""
    core = ["Requires-Dist: ZQ_Util", "Provides-Extra: color", 'Requires-Dist: zq-color; extra == "color"']
    registry.add_wheel("zq-core@1.0", core)
    registry.add_wheel("zq-tool@1.0", ["Requires-Dist: zq-core[color]"])
    for label in ("zq-util@1.0", "zq-plot@1.0", "zq-color@1.0"):
        registry.add_wheel(label, "MIT")
    packed = project.root / "zq_packed-3.0-py3-none-any.whl"
    manifest = f"""
        [project]
        name = "shop"
        version = "1.0"
        requires-python = ">=3.10"
        dependencies = ["zq-core", "zq-packed @ {packed.as_uri()}"]
        optional-dependencies.plots = ["zq-plot"]
        [dependency-groups]
        dev = ["zq-tool"]
        [[tool.poetry.source]]
        name = "local"
        url = "{registry.url}/simple"
        [[tool.uv.index]]
        url = "{registry.url}/simple"
        default = true
        [[tool.pdm.source]]
        name = "pypi"
        url = "{registry.url}/simple"
    """
    return project.write({"pyproject.toml": manifest, packed.name: wheel("zq-packed@3.0", "MIT")})


def check_python_lockfile(project, path):
    lockfile = read(project, path)
    found = routes(lockfile)
    # The extra is reached through the tool that asks for it.
    assert found == PYTHON_ROUTES | {"zq-color@1.0": "dev zq-tool@1.0 zq-core@1.0"}
    assert {package.name for package in lockfile.packages if package.origin.kind == "file"} == {"zq-packed"}
    return lockfile


def test_poetry_agrees_with_poetry_show(python_project, registry):
    def poetry(*arguments):
        settings = {"POETRY_KEYRING_ENABLED": "false", "POETRY_VIRTUALENVS_CREATE": "false"}
        return run(python_project, python_tool("poetry==2.5.1"), *arguments, env=settings)

    poetry("lock")
    lockfile = check_python_lockfile(python_project, "poetry.lock")
    shown = json.loads(poetry("show", "--only", "main", "--format", "json"))
    runtime = {label for label, scope in scopes(lockfile).items() if scope == "runtime"}
    assert runtime == {f"{each['name']}@{each['version'].split()[0]}" for each in shown}
    assert by_label(lockfile)["zq-core@1.0"].origin == ("registry", f"{registry.url}/simple", None, None, "local")
    # Without the groups that Poetry worked out, as version 2.0 has it, the walk must find the same.
    text = (python_project.root / "poetry.lock").read_text()
    python_project.write({"poetry.lock": re.sub(r"(?m)^groups = .*\n", "", text).replace('"2.1"', '"2.0"')})
    check_python_lockfile(python_project, "poetry.lock")


def test_uv_and_its_pylock(python_project, registry):
    def uv(*arguments):
        return run(python_project, tool("uv"), *arguments, env={"UV_PYTHON_DOWNLOADS": "never"})

    uv("lock")
    lockfile = check_python_lockfile(python_project, "uv.lock")
    exported = re.findall(r"(?m)^(\S+)==(\S+)", uv("export", "--no-dev", "--all-extras", "--no-hashes"))
    runtime = {each.label for each in lockfile.packages if each.scope == "runtime" and each.origin.kind == "registry"}
    assert runtime == {f"{name}@{version}" for name, version in exported}
    uv("export", "--all-extras", "--output-file", "pylock.toml")
    pylock = read(python_project, "pylock.toml")
    assert {(each.label, each.origin) for each in pylock.packages} == {
        (each.label, each.origin) for each in lockfile.packages
    }


def test_pdm_and_its_pylock(python_project):
    def pdm(*arguments):
        return run(
            python_project,
            python_tool("pdm==2.29.4", also=["hishel<2"]),
            *arguments,
            env={"PDM_CHECK_UPDATE": "false", "PDM_USE_VENV": "false"},
        )

    pdm("lock", "--group", ":all")
    lockfile = check_python_lockfile(python_project, "pdm.lock")
    pdm("export", "--format", "pylock", "--output", "pylock.toml")
    assert scopes(read(python_project, "pylock.toml")) == scopes(lockfile)


def test_go_agrees_with_go_list(project, registry):
    def publish(path, version, needs=""):
        files = {"go.mod": f"module {path}\ngo 1.21\n", "lib.go": "package lib\n"}
        if needs:
            files = {
                "go.mod": f"{files['go.mod']}require {needs} v1.0.0\n",
                "lib.go": f'package lib\nimport _ "{needs}"\n',
            }
        registry.pages[f"/{path}/@v/{version}.info"] = {"Version": version}
        registry.pages[f"/{path}/@v/{version}.mod"] = files["go.mod"]
        registry.pages[f"/{path}/@v/{version}.zip"] = zipped(
            {f"{path}@{version}/{name}": text for name, text in files.items()}
        )

    publish("example.test/core", "v1.2.0", needs="example.test/util")
    publish("example.test/util", "v1.0.0")
    publish("example.test/fork", "v1.1.0")
    names = ("core", "old", "own")
    requirements = "".join(f"require example.test/{name} v1.2.0\n" for name in names)
    replacements = "replace example.test/old => example.test/fork v1.1.0\nreplace example.test/own => ./own\n"
    project.write(
        {
            "go.mod": f"module example.test/shop\ngo 1.21\n{requirements}{replacements}",
            "main.go": "package main\n" + "".join(f'import _ "example.test/{name}"\n' for name in names),
            "own/go.mod": "module example.test/own\ngo 1.21\n",
            "own/lib.go": "package lib\n",
        }
    )
    settings = {"GOPROXY": registry.url, "GOSUMDB": "off", "GOTOOLCHAIN": "local", "GOFLAGS": "-modcacherw"}
    run(project, tool("go"), "mod", "tidy", env=settings)
    row = "{{if .Version}}{{.Path}}@{{.Version}} {{$direct}} {{.Sum}}{{end}}"
    template = "{{$direct := not .Indirect}}{{with or .Replace .}}" + row + "{{end}}"
    listed = run(project, tool("go"), "list", "-m", "-f", template, "all", env=settings)
    packages = read(project, "go.mod").packages
    assert len(packages) == 3
    assert {f"{each.label} {str(each.direct).lower()} {each.checksum}" for each in packages} == set(listed.splitlines())
