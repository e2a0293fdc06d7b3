"""pnpm's reader passes over some fields unparsed, which must change nothing."""

import pytest

from licet.ecosystems.npm import pnpm_lock
from licet.lockfiles import read_lockfile
from tests.lockfiles.reading import Files
from tests.support import shared

LOCK = """lockfileVersion: '9.0'
importers:
  .:
    dependencies:
      zq: {specifier: ^1, version: 1.0.0}
packages:
  zq@1.0.0:
FIELDS
    resolution: {integrity: sha512-a}
  zq-below@1.0.0:
    resolution: {integrity: sha512-b}
snapshots:
  zq@1.0.0:
    transitivePeerDependencies:
      - '@zq/peer'
    dependencies:
      zq-below: 1.0.0
  zq-below@1.0.0:
    transitivePeerDependencies:
      - zq-peer
"""
FIELDS = [
    "    engines: {node: '>=12'}\n    hasBin: true",
    "    peerDependencies:\n      '@zq/peer': ^1 || ^2\n      zq-peer: '*'",
    "    peerDependencies:\n      zq-peer: ^1\n      zq-other: npm:zq@1",
    "    hasBin: true\n    peerDependencies:\n      zq-peer: ^1\n\n# more\n      zq-other: ^1",
    "    peerDependenciesMeta:\n      zq-peer:\n        optional: true\n        other: true",
    "    deprecated: |-\n      Use another.\n    engines: {node: ^14}",
    "    deprecated: 'a\n    engines: {node: ''}\n     b'",
]


def packages(text):
    lockfile = read_lockfile(Files({"pnpm-lock.yaml": text}), "pnpm-lock.yaml")
    return [each._replace(via=each.via and each.via.labels()) for each in lockfile.packages], lockfile.diagnostics


def assert_same_as_when_all_is_parsed(text, monkeypatch):
    quick = packages(text)
    monkeypatch.setattr(pnpm_lock, "_UNUSED_FIELD", None)
    assert quick == packages(text)
    assert len(quick[0]) > 1


@pytest.mark.parametrize("fields", FIELDS)
def test_made_up_fields(fields, monkeypatch):
    assert_same_as_when_all_is_parsed(LOCK.replace("FIELDS", fields), monkeypatch)


@pytest.mark.parametrize("name", ["pnpm-v6-pinia", "pnpm-v9-pinia"])
def test_real_lockfiles(name, monkeypatch):
    assert_same_as_when_all_is_parsed(shared("lockfiles", name, "pnpm-lock.yaml").read_text("utf-8"), monkeypatch)
