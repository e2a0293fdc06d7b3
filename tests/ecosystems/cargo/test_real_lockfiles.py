"""Lockfiles that the real package managers write, from packages on loopback, against what those tools report."""

import json
import subprocess

from licet.fs.files import Folder
from licet.lockfiles import discover
from tests.lockfiles.reading import by_label, scopes
from tests.support import tool
from tests.support.real_lockfiles import git_repository, read, run
from tests.support.registry import crate_manifest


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
    assert discover(Folder(str(project.root)), "")[:2] == (["Cargo.lock"], [])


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
