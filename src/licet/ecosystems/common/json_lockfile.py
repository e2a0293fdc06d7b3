"""Reads the parts of a JSON lockfile, and reports those that have the wrong shape."""

from typing import Any

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.parsing import json_lines
from licet.parsing.json_lines import Array, Object, line_of


def load(document: LockfileDocument, levels: int) -> Object:
    """Parses a lockfile, and returns its top object with lines for the outer `levels`.

    A repeated key would hide an entry, so it is reported.
    """
    parsed = json_lines.parse(document.text, document.path, levels)
    if not isinstance(parsed.value, Object):
        raise document.error("the file is not a JSON object", 1)
    for repeated in parsed.repeated_keys:
        document.report_repeated(repeated.line, repeated.key)
    return parsed.value


def version_of(document: LockfileDocument, lock: Object, key: str, known: tuple[object, ...]) -> Any:
    """Returns the one of the `known` versions that the lockfile states under `key`, as a number or as a string.

    Raises LockfileError if it states none, or another.
    """
    if key not in lock:
        raise document.error_for_missing(key)
    for version in known:
        if lock[key] in (version, str(version)):
            return version
    raise document.error_for_version(lock[key], ", ".join(map(str, known)), line_of(lock, key))


def section(document: LockfileDocument, parent: Object, key: str) -> Object:
    """Returns the object under `key`, or an empty one if there is none. A value of another type is reported."""
    value = parent.get(key)
    if isinstance(value, Object):
        return value
    if value:
        document.report_bad_entry(line_of(parent, key), f"{quoted(key)} is not an object")
    return Object()


def listed(document: LockfileDocument, parent: Object, key: str) -> list[tuple[Any, int]]:
    """Returns each item of the array under `key`, if there is one, with its line. Another type is reported."""
    value = parent.get(key)
    if isinstance(value, Array):
        return list(zip(value, value.lines, strict=True))
    if value:
        document.report_bad_entry(line_of(parent, key), f"{quoted(key)} is not a list")
    return []
