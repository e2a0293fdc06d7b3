"""Edits a Cargo.lock, has the real Cargo fetch it from loopback, and asks `--verify --base` about what arrived."""

import json
import random
import re
import shutil

import tomli

from tests.ecosystems.cargo.projects import CRATES, GPL, cargo, policy
from tests.support.registry import crate_manifest

ROUNDS = 16


def edits(private_index, checksums):
    """Each edit is a list of what to replace, and with what, in Cargo.lock and Cargo.toml."""
    ok = checksums["ok"]
    from_private = [
        (CRATES, private_index),
        ('zq-lib = "', 'zq-lib.registry = "acme"\nzq-lib.version = "'),
    ]
    renamed = [('"zq-lib"', '"zq-gpl"'), ("zq-lib =", "zq-gpl =")]
    newer = [('"1.0.0"', '"1.1.0"')]
    return [
        [*renamed, (ok, checksums["gpl"])],
        [*newer, (ok, checksums["newer"])],
        [*from_private, (ok, checksums["private"])],
        [*renamed, (f'checksum = "{ok}"', "")],
        renamed,
        newer,
        from_private,
        [(ok, checksums["gpl"])],
        [(f'source = "{CRATES}"', "")],
    ]


def fetched_licenses(project):
    manifests = project.home.glob(".cargo/registry/src/*/*/Cargo.toml")
    packages = [tomli.loads(manifest.read_text())["package"] for manifest in manifests]
    return {f"{package['name']}@{package['version']}": package["license"] for package in packages}


def test_a_denied_crate_that_cargo_fetches_is_never_allowed(project, serve):
    mirror, private = serve(), serve()
    checksums = {
        "ok": mirror.add_crate("zq-lib@1.0.0", "MIT"),
        "newer": mirror.add_crate("zq-lib@1.1.0", GPL),
        "gpl": mirror.add_crate("zq-gpl@1.0.0", GPL),
        "private": private.add_crate("zq-lib@1.0.0", GPL),
    }
    private_index = f"sparse+{private.url}/cargo/"
    files = {
        "Cargo.toml": crate_manifest("shop@0.1.0", "MIT", '[dependencies]\nzq-lib = "1"\n'),
        "Cargo.lock": 'version = 4\n\n[[package]]\nname = "shop"\nversion = "0.1.0"\ndependencies = ["zq-lib"]\n\n'
        f'[[package]]\nname = "zq-lib"\nversion = "1.0.0"\nsource = "{CRATES}"\nchecksum = "{checksums["ok"]}"\n',
    }
    config = (
        f'[source.crates-io]\nreplace-with = "mirror"\n[source.mirror]\nregistry = "sparse+{mirror.url}/cargo/"\n'
        f'[registries.acme]\nindex = "{private_index}"\n'
    )
    base = project.commit(files | policy() | {"src/lib.rs": "", "../home/.cargo/config.toml": config})

    rng = random.Random(15)
    choices = edits(private_index, checksums)
    denied_fetches = 0
    for number in range(ROUNDS):
        edited = dict(files)
        replacements = choices[number % len(choices)]
        if number >= len(choices):
            replacements = [pair for edit in rng.sample(choices, 2) for pair in edit if rng.random() < 0.9]
        for old, new in replacements:
            edited = {name: text.replace(old, new) for name, text in edited.items()}
        project.write(edited)
        shutil.rmtree(project.home / ".cargo/registry", ignore_errors=True)
        if cargo(project, "fetch", "--locked").returncode != 0:
            continue
        denied = [label for label, license in fetched_licenses(project).items() if license == GPL]
        if not denied:
            continue
        denied_fetches += 1

        # The change also claims in licet.lock that every crate is MIT.
        claims = {f"pkg:cargo/{label}": {"declared": [{"license": "MIT"}]} for label in denied}
        project.write({"licet.lock": json.dumps({"version": 1, "lockfiles": {"Cargo.lock": claims}})})
        done = project.check("--verify", "--base", base, offline=False)
        verdicts = {done.packages[label]["verdict"] for label in denied}
        assert (verdicts, done.returncode) == ({"denied"}, 1), re.sub(r"\s+", " ", edited["Cargo.lock"])
    assert denied_fetches >= 3
