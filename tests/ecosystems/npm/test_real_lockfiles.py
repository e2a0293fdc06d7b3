"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

import json
import re

import pytest

from licet.fs.files import Folder
from licet.lockfiles import discover
from tests.lockfiles.reading import by_label, routes
from tests.support import tool
from tests.support.real_lockfiles import git_repository, read, run
from tests.support.registry import npm_manifest, tarball
from tests.support.tools import npm_tool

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
    assert discover(Folder(str(project.root)), "")[:2] == ([path], [])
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
