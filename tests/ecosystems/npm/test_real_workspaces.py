"""One workspace with platform builds, a bundle and a redirected package, as each real package manager installs it."""

import json
import shutil

import pytest

from licet.ecosystems.common import public_hosts
from tests.ecosystems.npm.managers import configure, install
from tests.support.bench import node_module
from tests.support.samples import policy

MEMBERS = "packages: ['packages/*']\n"
LAYOUTS = {
    "npm": ("npm", {}),
    "pnpm 7": ("pnpm7", {"pnpm-workspace.yaml": MEMBERS}),
    "pnpm": ("pnpm", {"pnpm-workspace.yaml": MEMBERS}),
    "pnpm hoisted": ("pnpm", {"pnpm-workspace.yaml": MEMBERS + "nodeLinker: hoisted\n"}),
    "pnpm global store": ("pnpm", {"pnpm-workspace.yaml": MEMBERS + "enableGlobalVirtualStore: true\n"}),
    "yarn": ("yarn", {}),
    "berry limits": ("berry", {".yarnrc.yml": "nmHoistingLimits: workspaces\nenableGlobalCache: false\n"}),
    "bun hoisted": ("bun", {"bunfig.toml": '[install]\nlinker = "hoisted"\n'}),
    "bun global store": ("bun", {"bunfig.toml": '[install]\nlinker = "isolated"\nglobalStore = true\n'}),
}
APP, SDK = "packages/app", "packages/sdk"


def workspace(project, registry, manager):
    for label in ("zq-leaf@1.0.0", "zq-leaf@2.0.0", "zq-inner@1.1.0", "zq-red@1.0.0"):
        registry.add_npm(label, "ISC")
    registry.add_npm("zq-aix@1.0.0", "MIT", os=["aix"], cpu=["ppc64"])
    registry.add_npm(
        "@zq/top@1.0.0",
        "MIT",
        node_module("zq-inner@1.0.0", "Zlib"),
        dependencies={"zq-leaf": "1.0.0", "zq-inner": "^1.0.0", "zq-red": "1"},
        optionalDependencies={"zq-aix": "1"},
        bundleDependencies=["zq-inner"],
    )
    configure(project, registry)
    root = {"name": "shop", "version": "3.0.0", "private": True, "workspaces": ["packages/*"]}
    if manager == "npm":
        root |= {"dependencies": {"zq-red": "file:vendor/red"}, "overrides": {"zq-red": "$zq-red"}}
    else:
        root |= {"resolutions": {"zq-red": "file:./vendor/red"}}
    link = "1.0.0" if manager in ("npm", "yarn") else "workspace:*"
    manifests = {
        "package.json": root,
        "vendor/red/package.json": {"name": "zq-red", "version": "1.0.1", "license": "0BSD"},
        f"{APP}/package.json": {"name": "app", "version": "1.0.0", "dependencies": {"sdk": link, "zq-leaf": "2"}},
        f"{SDK}/package.json": {"name": "sdk", "version": "1.0.0", "dependencies": {"@zq/top": "1"}},
    }
    project.write({path: json.dumps(manifest) for path, manifest in manifests.items()})
    return manifests


def summary(done):
    return {label: (each["verdict"], each["expression"]) for label, each in done.packages.items()}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_an_installed_workspace_is_judged_offline(project, serve, layout):
    manager, settings = LAYOUTS[layout]
    manifests = workspace(project, serve(), manager)
    install(project.write(settings), manager)
    shutil.rmtree(project.root / ".yarn" / "cache", ignore_errors=True)
    app = manifests[f"{APP}/package.json"] | {"devDependencies": {"zq-added": "1"}}
    new = {"name": "new", "dependencies": {"zq-other": "1"}}
    project.write({f"{APP}/package.json": json.dumps(app), "packages/new/package.json": json.dumps(new)})

    done = project.check()
    found = summary(done)
    assert done.returncode == 0, done.stdout
    assert found.pop("zq-aix@1.0.0")[0] == ("allowed" if manager == "npm" else "review")
    if manager in ("yarn", "berry"):  # which lock the registry's version
        assert found.pop("zq-inner@1.1.0") == ("allowed", "ISC")
    if manager != "berry":  # which installs only that
        assert found.pop("zq-inner@1.0.0") == ("allowed", "Zlib")
    assert found == {
        "@zq/top@1.0.0": ("allowed", "MIT"),
        "zq-leaf@1.0.0": ("allowed", "ISC"),
        "zq-leaf@2.0.0": ("allowed", "ISC"),
        "zq-red@1.0.1": ("allowed", "0BSD"),
    }
    assert (done.packages["zq-leaf@1.0.0"]["members"], done.packages["zq-leaf@2.0.0"]["members"]) == ([APP, SDK], [APP])
    warnings = [(each["code"], each["message"].split()[0]) for each in done.report["diagnostics"]]
    assert sorted(warnings) == [("outdated-lockfile", "'zq-added'"), ("outdated-lockfile", "'zq-other'")]


@pytest.mark.parametrize("manager", ["npm", "pnpm"])
def test_an_install_without_a_lockfile_is_judged(project, serve, manager):
    workspace(project, serve(), manager)
    install(project.write({"pnpm-workspace.yaml": MEMBERS}), manager)
    locked = project.check()
    for name in ("package-lock.json", "pnpm-lock.yaml"):
        (project.root / name).unlink(missing_ok=True)
    done = project.check()
    expected = {label: found for label, found in summary(locked).items() if label != "zq-aix@1.0.0"}
    if manager == "pnpm":  # which copies the folder into its store, where nothing tells it from a release
        assert done.packages["zq-red@1.0.1"]["licenses"][0]["source"] == "installed"
    assert (summary(done), done.report["diagnostics"]) == (expected, [])
    assert done.packages["zq-leaf@1.0.0"]["members"] == [APP, SDK]


def test_pnpm_bundles_are_downloaded_once_and_recorded(project, serve):
    registry = serve()
    workspace(project, registry, "pnpm")
    install(project.write({"pnpm-workspace.yaml": MEMBERS} | policy(deny=["Zlib"])), "pnpm", "--lockfile-only")
    assert "bundles 'zq-inner'" in project.licet("check", "--offline").stderr
    assert summary(project.check("--verify", offline=False))["zq-inner@1.0.0"] == ("denied", "Zlib")
    assert registry.asked.count("/npm/@zq/top/-/top-1.0.0.tgz") == 1
    assert project.licet("lock").returncode == 0
    elsewhere = {"LICET_CACHE_DIR": str(project.home / "another")}
    assert summary(project.check(env=elsewhere))["zq-inner@1.0.0"] == ("denied", "Zlib")
    assert project.licet("lock", "--check", "--offline", env=elsewhere).returncode == 0


def test_a_move_from_yarn_1_to_4_changes_no_package(project, serve):
    registry = serve()
    registry.add_npm("@zq/a@1.0.0", "MIT")
    configure(project, registry)
    project.write({"package.json": '{"name": "shop", "dependencies": {"@zq/a": "1"}}', ".gitignore": "node_modules\n"})
    install(project, "yarn")
    lockfile = project.root / "yarn.lock"
    lockfile.write_text(lockfile.read_text().replace(f"{registry.url}/npm/", public_hosts.download_server("npm")))
    base = project.commit()
    before = project.check().packages["@zq/a@1.0.0"]
    lockfile.write_text("")
    install(project, "berry")
    after = project.check("--base", base).packages["@zq/a@1.0.0"]
    assert (after["change"], after["purl"]) == ("unchanged", before["purl"])


def test_a_name_that_the_archive_does_not_bundle_after_all_is_noted(project, serve):
    registry = serve()
    registry.add_npm("zq@1.0.0", "MIT", dependencies={"zq-inner": "1"}, bundleDependencies=["zq-inner"])
    configure(project, registry)
    install(project.write({"package.json": '{"dependencies": {"zq": "1"}}'}), "pnpm")
    [notice] = project.check().report["diagnostics"]
    assert (notice["code"], "'zq-inner'" in notice["message"]) == ("not-bundled", True)
