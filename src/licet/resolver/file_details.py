"""What the store keeps of a package's license files besides their paths and texts.

Release 0.1.0 kept no such details, and looked into no subfolders, so a list without them is outdated.
"""

from typing import Any

from licet.resolver.records import StoredStatement, expect


def details_key(purl: str, source: str) -> str:
    """Returns the key of a package's details in the store's metadata."""
    return f"files {purl} {source}"


def encode_details(statement: StoredStatement) -> dict[str, Any]:
    """Returns the details of a statement's files as a JSON object."""
    files = {file.path: [file.role, *file.other_sha256s] for file in statement.files or ()}
    return {"files": files, "unread": statement.unread}


def with_details(statement: StoredStatement, value: object) -> StoredStatement:
    """Returns a statement with what `encode_details` made of it, or marked as outdated if that is missing."""
    record = expect(value or {}, dict)
    details = expect(record.get("files", {}), dict)
    files = []
    is_outdated = not record
    for file in statement.files or ():
        if file.path in details:
            role, *other_sha256s = details[file.path]
            files.append(file._replace(role=role, other_sha256s=tuple(other_sha256s)))
        else:
            from licet.ecosystems.common.own_license_files import license_file  # hashlib is slow to import

            is_outdated = True
            from_text = license_file(file.path, file.text.encode("utf-8", "replace"))
            files.append(file._replace(other_sha256s=(from_text.sha256, *from_text.other_sha256s)))
    return statement._replace(files=tuple(files), unread=record.get("unread"), is_outdated=is_outdated)
