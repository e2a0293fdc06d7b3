"""Bytes to text, and text to JSON or TOML, with errors that name the file, the line and the cause."""

import codecs
import json
import re
from typing import Any

from licet import limits
from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

RESTORE = "restore the file or generate it again"

# UTF-32 goes first, because its little-endian mark starts with that of UTF-16.
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CONFLICT_MARKER = r"^(?:<{7}|>{7})(?: |$)"  # <<<<<<< HEAD


class RepeatedKey(NamedTuple):
    """A key that a JSON object or YAML mapping already had, and the line of the repetition."""

    line: int
    key: str


def encoding_of(data: bytes) -> str:
    """Returns the encoding that a file's first bytes give away, or else UTF-8."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows in the zero byte beside each ASCII character.
    is_zero = [byte == 0 for byte in data[:4]]
    if is_zero == [False, True, False, True]:
        return "utf-16-le"
    if is_zero == [True, False, True, False]:
        return "utf-16-be"
    return "utf-8"


_SINGLE_BYTE_XML = rb"""(?i)<\?xml[^>]{0,99}encoding\s*=\s*["'](?:ISO-8859-1|windows-1252|latin1)["']"""


def decode(data: bytes, path: str) -> str:
    """Returns the text of the file at `path`, with no byte-order mark and with `\\n` ending each line.

    Raises FileError if the bytes are not valid in their encoding, or hold more values than licet parses.
    """
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        if re.match(_SINGLE_BYTE_XML, data):  # old POMs declare Latin-1, of which this is a superset
            return _normalized(data.decode("cp1252", "replace"))
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        message = f"the text is not valid {encoding.upper()}"
        raise FileError(message, at=Location(path, line), hint="save the file as UTF-8") from None
    _refuse_too_many_values(text, path)
    return _normalized(text)


def lenient_text(data: bytes) -> str:
    """Returns a file's text as `decode` does, but never fails: invalid bytes become U+FFFD."""
    return _normalized(data.decode(encoding_of(data), "replace"))


def _normalized(text: str) -> str:
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff")


def _refuse_too_many_values(text: str, path: str) -> None:
    """`{},` takes three bytes in a file and seventy in memory, so a limit on size alone does not bound a parser."""
    if len(text) <= limits.VALUES:
        return
    if text.count("{") + text.count("[") + text.count(",") > limits.VALUES:
        raise FileError(f"the file is over the limit of {limits.VALUES:,} values", at=Location(path), hint=RESTORE)


def line_at(text: str, offset: int) -> int:
    """Returns the number, from 1, of the line that holds the character at `offset`."""
    return text.count("\n", 0, offset) + 1


def refuse_conflict_markers(text: str, path: str) -> None:
    """Raises FileError, at the first marker, if the text has git's merge conflict markers."""
    marker = re.search(_CONFLICT_MARKER, text, re.MULTILINE)
    if marker:
        raise FileError(
            "the file has merge conflict markers",
            at=Location(path, line_at(text, marker.start())),
            hint="finish the merge, then run licet again",
        )


def parse_json(text: str, path: str) -> Any:
    """Returns the value of a JSON text. Raises FileError, with the cause and the line, if it has none."""
    _refuse_too_many_values(text, path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        is_cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        raise _syntax_error("JSON", text, Location(path, error.lineno), error.msg, is_cut_off) from None
    except (RecursionError, ValueError) as error:
        raise _limit_error("JSON", path, error) from None


def parse_toml(text: str, path: str) -> dict[str, Any]:
    """Returns the top table of a TOML text. Raises FileError, with the cause and the line, if it is invalid."""
    import tomli  # slow to import, and a run may read no TOML

    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        is_cut_off = error.pos >= len(text.rstrip())
        raise _syntax_error("TOML", text, Location(path, error.lineno), error.msg, is_cut_off) from None
    except (RecursionError, ValueError) as error:
        raise _limit_error("TOML", path, error) from None


def _syntax_error(syntax: str, text: str, at: Location, cause: str, is_cut_off: bool) -> FileError:
    refuse_conflict_markers(text, at.path)
    if not text.strip():
        return FileError("the file is empty", at=Location(at.path), hint=RESTORE)
    if is_cut_off:
        return FileError(f"the {syntax} is cut off ({cause})", at=at, hint=f"complete it, or {RESTORE}")
    return FileError(f"invalid {syntax} ({cause})", at=at, hint=f"correct that line, or {RESTORE}")


def _limit_error(syntax: str, path: str, error: RecursionError | ValueError) -> FileError:
    """For a text that runs into one of Python's own limits: on recursion, or on the digits of an integer."""
    if isinstance(error, RecursionError):
        return FileError(f"the {syntax} is nested too deeply", at=Location(path), hint=RESTORE)
    return FileError(f"the {syntax} holds a number that is too long", at=Location(path), hint=RESTORE)
