"""Compares the checksums of lockfiles and registries with a file's bytes, and with each other.

A checksum is `sha512-qL+w==` (SRI), `sha256:0a1b`, `sha256=0a1b` or bare hex, or several of those with spaces between.
Anything else, such as Go's `h1:` or a digest of the wrong length, says nothing and is passed over.
"""

import re
from collections.abc import Iterable

from licet.model.tuples import NamedTuple

_DIGEST_BYTES = {"sha1": 20, "sha224": 28, "sha256": 32, "sha384": 48, "sha512": 64}
_SRI = r"(?P<algorithm>\w+)-(?P<base64>[A-Za-z0-9+/]+)=*(?:\?.*)?"  # `sha512-qL+w==`, with options after a `?`
_HEX = r"(?:(?P<algorithm>\w+)[:=])?(?P<hex>[0-9a-fA-F]+)"  # `sha256:0a1b`, or `0a1b`


class Digest(NamedTuple):
    """One hash of a file."""

    algorithm: str  # as hashlib names it
    hex: str  # in lower case


def digests(*checksums: str | None) -> set[Digest]:
    """Returns the hashes in these checksums that can be compared."""
    words = [word for checksum in checksums for word in (checksum or "").split()]
    return {digest for digest in map(_digest, words) if digest}


def _digest(word: str) -> Digest | None:
    from binascii import a2b_base64  # most runs compare no checksum

    sri = re.fullmatch(_SRI, word)
    plain = re.fullmatch(_HEX, word)
    if sri:
        named = sri["algorithm"]
        try:
            value = a2b_base64(sri["base64"] + "==").hex()
        except ValueError:
            return None
    elif plain:
        named = plain["algorithm"] or ""
        value = plain["hex"].lower()
    else:
        return None
    for algorithm, size in _DIGEST_BYTES.items():
        if len(value) == 2 * size and named.lower() in (algorithm, ""):
            return Digest(algorithm, value)
    return None


def matches(data: bytes, checksums: Iterable[str | None]) -> bool:
    """Returns whether the bytes have every hash in these checksums. So they do if there is none."""
    import hashlib  # slow to import

    for digest in digests(*checksums):
        if hashlib.new(digest.algorithm, data, usedforsecurity=False).hexdigest() != digest.hex:
            return False
    return True


def compare(locked: Iterable[str | None], published: Iterable[str | None]) -> bool | None:
    """Returns whether every locked hash is among the published ones.

    None if that cannot be told: none is contradicted, but one has an algorithm that no published hash has.
    """
    known = digests(*published)
    algorithms = {digest.algorithm for digest in known}
    others = digests(*locked) - known
    if any(digest.algorithm in algorithms for digest in others):
        return False
    if others:
        return None
    return True
