"""Reads the parts of a JSON lockfile, and reports those that have the wrong shape."""

from typing import Any

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.parsing.json_lines import Array, Object, line_of, parse


def load(document: LockfileDocument, levels: int) -> Object:
    """A lockfile's top object. A repeated key would hide an entry, so it is reported."""
    value, repeated = parse(document.text, document.path, levels)
    if not isinstance(value, Object):
        raise document.error("the file is not a JSON object", 1)
    for line, key in repeated:
        document.report_repeated(line, key)
    return value


def version_of(document: LockfileDocument, lock: Object, key: str, known: tuple[object, ...]) -> Any:
    """The lockfile's version, which it must state and licet must know."""
    if key not in lock:
        raise document.error_for_missing(key)
    for version in known:
        if lock[key] in (version, str(version)):
            return version
    raise document.error_for_version(lock[key], ", ".join(map(str, known)), line_of(lock, key))


def section(document: LockfileDocument, parent: Object, key: str) -> Object:
    """An object of entries, which may be absent but not of another type."""
    value = parent.get(key)
    if isinstance(value, Object):
        return value
    if value:
        document.report_bad_entry(line_of(parent, key), f"{quoted(key)} is not an object")
    return Object()


def listed(document: LockfileDocument, parent: Object, key: str) -> list[tuple[Any, int]]:
    """The items of an array of entries, each with its line. The array may be absent but not of another type."""
    value = parent.get(key)
    if isinstance(value, Array):
        return list(zip(value, value.lines, strict=True))
    if value:
        document.report_bad_entry(line_of(parent, key), f"{quoted(key)} is not a list")
    return []
