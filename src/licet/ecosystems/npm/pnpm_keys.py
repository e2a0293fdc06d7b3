"""The keys of a pnpm-lock.yaml, which say what pnpm fetches from a registry.

| version | key                                                  |
| 5       | `/@zq/a/1.0.0_peer@2.0.0`                            |
| 6       | `/@zq/a@1.0.0(peer@2.0.0)`                           |
| 9       | `@zq/a@1.0.0`, in a snapshot with `(peer@2.0.0)` too |

Before version 9, another registry's host may precede the first slash, and any other package has its address for a key.
"""

import re
from collections.abc import Container

from licet.ecosystems.npm.package_json import split_label

# What follows the host in `/@zq/a/1.0.0_peer@2.0.0` and `npm.example.test/a@1.0.0`.
_OLD_KEY = re.compile(r"/(?P<name>(?:@[^/@]+/)?[^/@]+)[/@](?P<version>\d+\.\d+\.\d[^/_]*)(?:_.*)?")


def without_peers(key: str) -> str:
    """`a@1.0.0(peer@2.0.0)` gives `a@1.0.0`."""
    if not key.endswith(")"):
        return key
    package_key, _, _ = key.partition("(")
    return package_key


def key_among(keys: Container[str], name: str, reference: str) -> str | None:
    """Returns the key that a dependency leads to, in any version. An alias has the whole key for its reference."""
    newest = f"{name}@{reference}"
    if newest in keys:
        return newest
    for key in (f"/{newest}", f"/{name}/{reference}", reference):
        if key in keys:
            return key
    return None


def release_in(key: str, lockfile_version: str) -> tuple[str, str] | None:
    """Returns the name in a key, and its version or address. None for an old key that is only an address."""
    key = without_peers(key)
    if lockfile_version == "9":
        return split_label(key.removeprefix("/"))
    _host, slash, path = key.partition("/")
    release = _OLD_KEY.fullmatch(slash + path)
    if release:
        return release["name"], release["version"]
    if key.startswith("/"):
        return split_label(path)
    return None
