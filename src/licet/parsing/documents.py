"""Bytes to text, and text to JSON or TOML, with errors that name the file, the line and the cause."""

import codecs
import json
import re
from typing import Any

from licet import limits
from licet.errors import FileError
from licet.model.diagnostics import Location

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_RESTORE = "restore the file or generate it again"


def encoding_of(data: bytes) -> str:
    """The encoding that a byte-order mark, or the zero bytes of unmarked UTF-16, give away; else UTF-8."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    if len(data) >= 4:
        if data[0] and data[2] and not data[1] and not data[3]:
            return "utf-16-le"
        if data[1] and data[3] and not data[0] and not data[2]:
            return "utf-16-be"
    return "utf-8"


def decode(data: bytes, path: str) -> str:
    """The file's text, with no byte-order mark and with `\\n` ending each line."""
    encoding = encoding_of(data)
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data[: error.start].decode(encoding, "replace").count("\n") + 1
        raise FileError(
            f"the text is not valid {encoding.upper()}", at=Location(path, line), hint="save the file as UTF-8"
        ) from None
    _refuse_countless_values(text, path)
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.lstrip("\ufeff")


def _refuse_countless_values(text: str, path: str) -> None:
    """`{},` takes three bytes in a file and seventy in memory, so a limit on size alone does not bound a parser."""
    if len(text) > limits.VALUES and sum(map(text.count, "{[,")) > limits.VALUES:
        raise FileError(f"the file is over the limit of {limits.VALUES:,} values", at=Location(path), hint=_RESTORE)


def line_at(text: str, offset: int) -> int:
    return text.count("\n", 0, offset) + 1


def refuse_conflict_markers(text: str, path: str) -> None:
    if marker := re.search(r"^(?:<{7}|>{7})(?: |$)", text, re.MULTILINE):
        raise FileError(
            "the file has merge conflict markers",
            at=Location(path, line_at(text, marker.start())),
            hint="finish the merge, then run licet again",
        )


def parse_json(text: str, path: str) -> Any:
    _refuse_countless_values(text, path)
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        cut_off = error.pos >= len(text.rstrip()) or error.msg.startswith("Unterminated")
        raise _malformed("JSON", text, Location(path, error.lineno), error.msg, cut_off) from None
    except (RecursionError, ValueError) as error:
        raise _too_much("JSON", path, error) from None


def parse_toml(text: str, path: str) -> dict[str, Any]:
    import tomli

    try:
        return tomli.loads(text)
    except tomli.TOMLDecodeError as error:
        cut_off = error.pos >= len(text.rstrip())
        raise _malformed("TOML", text, Location(path, error.lineno), error.msg, cut_off) from None
    except (RecursionError, ValueError) as error:
        raise _too_much("TOML", path, error) from None


def _malformed(syntax: str, text: str, at: Location, cause: str, cut_off: bool) -> FileError:
    refuse_conflict_markers(text, at.path)
    if not text.strip():
        return FileError("the file is empty", at=Location(at.path), hint=_RESTORE)
    if cut_off:
        return FileError(f"the {syntax} is cut off ({cause})", at=at, hint=f"complete it, or {_RESTORE}")
    return FileError(f"invalid {syntax} ({cause})", at=at, hint=f"correct that line, or {_RESTORE}")


def _too_much(syntax: str, path: str, error: Exception) -> FileError:
    cause = "is nested too deeply" if isinstance(error, RecursionError) else "holds a number that is too long"
    return FileError(f"the {syntax} {cause}", at=Location(path), hint=_RESTORE)


def lenient_text(data: bytes) -> str:
    text = data.decode(encoding_of(data), "replace").lstrip("\ufeff")
    return text.replace("\r\n", "\n").replace("\r", "\n")
