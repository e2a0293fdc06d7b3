"""The store's record of which of its statements a registry gave under all the checks of `--verify`.

A statement is stored by package and source alone, and any run or release may replace it. So its confirmation is kept
apart: under a key for all that the lockfile pins of the package, with digests of what the registry said.
"""

import json
from hashlib import sha256

from licet.resolver.records import StoredStatement, StoreKey, encode_claims

# It changes whenever `--verify` gets a further check.
_EDITION = 1


def confirmation_key(key: StoreKey, pinned: object) -> str:
    """Returns the key in the store's metadata. `pinned` is the JSON value from `PackageSource.pinned`."""
    return f"confirmed {_EDITION} {key.purl} {_digest([key.source, pinned])}"


def encode_confirmation(statement: StoredStatement, *, with_files: bool) -> dict[str, str]:
    """Returns the JSON value that vouches for a statement, and `with_files` for its license files too."""
    record = {"claims": _digest(encode_claims(statement.declared.claims))}
    if with_files and statement.files is not None:
        files = sorted((file.path, file.sha256, file.role) for file in statement.files)
        record["files"] = _digest([files, statement.unread])
    return record


def confirmed_part(statement: StoredStatement, record: object) -> StoredStatement | None:
    """Returns as much of a statement as a record vouches for: all of it, only its claims, or None."""
    expected = encode_confirmation(statement, with_files=True)
    if not isinstance(record, dict) or record.get("claims") != expected["claims"]:
        return None
    if record != expected or statement.is_outdated:
        return StoredStatement(statement.declared)
    return statement


def _digest(value: object) -> str:
    return sha256(json.dumps(value).encode()).hexdigest()
