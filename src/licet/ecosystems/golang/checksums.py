"""Checks a module's zip against the checksum in go.sum."""

import re
from base64 import b64encode
from hashlib import sha256

from licet import limits
from licet.errors import Unavailable
from licet.fs.archives.zip import ZipArchive
from licet.fs.files import Tree

_MAX_MODULE_SIZE = 500 * limits.MIB  # Go's own limit
# An SBOM may give a checksum of another kind, which cannot be compared.
_GO_SUM_CHECKSUM = re.compile(r"h1:[A-Za-z0-9+/]{43}=")


def check_against_go_sum(archive: Tree, locked: str | None) -> None:
    """Raises Unavailable unless the archive has the files that the locked checksum stands for, if there is one."""
    if not locked or not _GO_SUM_CHECKSUM.fullmatch(locked):
        return
    if not isinstance(archive, ZipArchive) or _checksum(archive) != locked:
        raise Unavailable("its archive does not have the checksum in go.sum", "run `go mod download` to see why")


def _checksum(archive: ZipArchive) -> str:
    """Go's `h1:` is the SHA-256 of what `sha256sum` prints for the files, in the order of their names."""
    lines = [f"{digest}  {name}\n" for name, digest in sorted(archive.digests(_MAX_MODULE_SIZE))]
    return "h1:" + b64encode(sha256("".join(lines).encode("utf-8", "replace")).digest()).decode()
