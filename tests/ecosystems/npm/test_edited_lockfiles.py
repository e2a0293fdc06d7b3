"""Lockfiles whose names, addresses and checksums were edited, installed by the real package managers."""

import base64
import hashlib
import json
import random
import re
import shutil
from typing import NamedTuple

import pytest

from tests.ecosystems.npm.managers import attempt, configure, install
from tests.support.samples import policy

SEED = 15
DENIED = "GPL-3.0-only"
ALLOWED = ["zq-a", "zq-b", "zq-c"]  # each is MIT at 1.0.0, and denied at 1.0.1


class Release(NamedTuple):
    name: str
    version: str
    address: str
    integrity: str


def release(registry, name, version, algorithm="sha512"):
    path = f"/npm/{name}/-/{name.rpartition('/')[2]}-{version}.tgz"
    digest = base64.b64encode(hashlib.new(algorithm, registry.pages[path]).digest()).decode()
    return Release(name, version, registry.url + path, f"{algorithm}-{digest}")


def npm_edits(text, name, bad):
    def edited(*dropped, **fields):
        lock = json.loads(text)
        record = lock["packages"][f"node_modules/{name}"]
        record |= fields
        for field in dropped:
            del record[field]
        return json.dumps(lock, indent=2)

    return [
        edited(resolved=bad.address, integrity=bad.integrity),
        edited("integrity", resolved=bad.address, inBundle=True),
        edited(integrity=bad.integrity),
        edited("resolved", "integrity", name=bad.name, version=bad.version),
        edited("integrity", resolved=f"npm:{bad.name}@{bad.version}"),
        edited("integrity", resolved=f"{bad.address}?/{name}/-/{name}-1.0.0.tgz"),
    ]


def pnpm_edits(text, name, bad):
    def edited(lines):
        return re.sub(rf"(?<=  {name}@1\.0\.0:\n    )resolution: .*", lines, text)

    pinned = f"resolution: {{integrity: {bad.integrity}}}"
    renamed = edited(f"{pinned}\n    name: {name}").replace(f"  {name}@1.0.0:", f"  '{bad.name}@{bad.version}':")
    return [
        edited(f"resolution: {{integrity: {bad.integrity}, tarball: {bad.address}}}"),
        edited(f"resolution: {{integrity: {bad.integrity}, tarball: '{bad.address.partition('/npm/')[2]}'}}"),
        edited(pinned),
        edited(f"{pinned}\n    name: '{bad.name}'\n    version: {bad.version}"),
        re.sub(rf"(      {name}:\n.*\n        version: ).*", rf"\1'{bad.name}@{bad.version}'", renamed),
    ]


def yarn_edits(text, name, bad):
    def edited(address, integrity):
        return re.sub(rf'resolved ".*/{name}-1\.0\.0.*\n  integrity .*', f'resolved "{address}"{integrity}', text)

    pinned = f"\n  integrity {bad.integrity}"
    own_address = re.search(rf"http.*/{name}-1\.0\.0\.tgz", text)[0]
    return [
        edited(bad.address, pinned),
        edited(bad.address, ""),
        edited(f"{bad.address}?/{name}/-/{name}-1.0.0.tgz", pinned),
        edited(own_address, pinned),
    ]


def berry_edits(text, name, bad):
    def edited(resolution):
        return re.sub(rf'resolution: "{name}@npm:1\.0\.0"\n  checksum: .*', f'resolution: "{resolution}"', text)

    return [
        edited(f"{bad.name}@npm:{bad.version}"),
        edited(f"{name}@npm:1.0.1"),
        edited(f"{name}@npm:1.0.0::__archiveUrl={bad.address}"),
        edited(f"{bad.name}@npm:{bad.version}::a=@workspace:b"),
    ]


@pytest.mark.parametrize(
    ("manager", "lockfile", "edits", "command"),
    [
        ("npm", "package-lock.json", npm_edits, ["ci"]),
        ("pnpm", "pnpm-lock.yaml", pnpm_edits, ["install", "--frozen-lockfile"]),
        ("yarn", "yarn.lock", yarn_edits, ["install", "--frozen-lockfile"]),
        ("berry", "yarn.lock", berry_edits, ["install"]),
    ],
)
def test_verify_never_allows_a_denied_package_that_gets_installed(project, serve, manager, lockfile, edits, command):
    registry = serve()
    for name in ALLOWED:
        registry.add_npm(f"{name}@1.0.0", "MIT")
    configure(project, registry)
    manifest = {"name": "shop", "version": "1.0.0", "dependencies": dict.fromkeys(ALLOWED, "^1.0.0")}
    project.write({"package.json": json.dumps(manifest), ".gitignore": "node_modules\n.yarn\n"})
    install(project, manager)
    base = project.commit(policy(allow=["MIT"]))
    text = (project.root / lockfile).read_text()
    for name in ALLOWED:
        for label in (f"{name}@1.0.1", f"@zq/{name}@1.0.0", f"{name}-gpl@3.0.0"):
            registry.add_npm(label, DENIED)

    chance = random.Random(SEED)
    installs = 0
    count = len(edits(text, "zq-a", release(registry, "zq-a", "1.0.1")))
    for position in range(count):
        name = chance.choice(ALLOWED)
        other = chance.choice([(name, "1.0.1"), (f"@zq/{name}", "1.0.0"), (f"{name}-gpl", "3.0.0")])
        edited = edits(text, name, release(registry, *other, chance.choice(["sha1", "sha512"])))[position]
        assert edited != text
        for folder in (project.root / "node_modules", project.home / ".cache" / "yarn"):  # as on a fresh machine
            shutil.rmtree(folder, ignore_errors=True)
        project.write({lockfile: edited})
        done = project.check("--verify", "--base", base, offline=False)
        attempt(project, manager, *command)

        installed = project.root / "node_modules" / name / "package.json"
        if installed.exists() and json.loads(installed.read_text())["license"] == DENIED:
            installs += 1
            verdicts = {package["verdict"] for package in done.report["packages"]}
            assert verdicts & {"denied", "review", "unresolved"}, edited
    assert installs >= 2
