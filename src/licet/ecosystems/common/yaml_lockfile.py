"""Reads the parts of a YAML lockfile, and reports those that have the wrong shape."""

import re

from licet.ecosystems.common.document import REGENERATE, LockfileDocument, quoted
from licet.errors import FileError, LockfileError
from licet.parsing import yaml_lines
from licet.parsing.yaml_lines import Mapping

# The next line that is neither empty nor a comment is no deeper than the field.
_END_OF_FIELD = r"(?=\n(?!(?: *(?:#.*)?\n)* {5}))"


def load_all(document: LockfileDocument, skipping: str | None = None) -> list[Mapping]:
    """Parses a lockfile, and returns the top mapping of each of its YAML documents that is not empty.

    `skipping` is a pattern for the lines of a field, four spaces deep, that the reader has no use for.
    A repeated key would hide an entry, so it is reported. Raises LockfileError if the file cannot be parsed.
    """
    text = document.text
    if skipping:
        text = re.sub(rf"\n{skipping}{_END_OF_FIELD}", _as_empty_lines, text)
    try:
        parsed = yaml_lines.parse(text, document.path)
    except FileError as error:
        raise LockfileError(error.message, at=error.at, hint=REGENERATE) from None
    for value, line in zip(parsed.documents, parsed.documents.lines, strict=True):
        if not isinstance(value, Mapping):
            raise document.error("the file is not a YAML mapping", line)
    for repeated in parsed.repeated_keys:
        document.report_repeated(repeated.line, repeated.key)
    return parsed.documents


def _as_empty_lines(lines: re.Match[str]) -> str:
    return "\n" * lines[0].count("\n")


def load(document: LockfileDocument) -> Mapping:
    """Parses a lockfile that must be a single YAML document, and returns its top mapping."""
    mappings = load_all(document)
    if len(mappings) != 1:
        raise document.error(f"the file holds {len(mappings)} YAML documents, not one")
    return mappings[0]


def section(document: LockfileDocument, parent: Mapping, key: str) -> Mapping:
    """Returns the mapping under `key`, or an empty one if there is none. A value of another type is reported."""
    value = parent.get(key)
    if isinstance(value, Mapping):
        return value
    if value:
        document.report_bad_entry(parent.lines[key], f"{quoted(key)} is not a mapping")
    return Mapping()
