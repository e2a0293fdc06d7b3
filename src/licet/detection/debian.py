"""Debian's machine-readable copyright format: paragraphs of `Files:`, `Copyright:` and `License:` fields."""

import re
from collections.abc import Iterator

from licet.expressions import Node, all_of, any_of, license_id
from licet.expressions.families import is_vague
from licet.expressions.names import named_exception, named_license
from licet.expressions.tree import join_term
from licet.model.tuples import NamedTuple

_FILES_FIELD = re.compile(r"(?m)^Files:.*\n(?:[ \t].*\n)*(?:Copyright|License|Comment):")
_FORMAT_FIELD = re.compile(r"Format(?:-Specification)?:\s.*(?:copyright-format|dep5|CopyrightFormat)")
# A field goes on in the lines that are indented.
_FIELD = re.compile(r"(?m)^(?P<name>[A-Z][A-Za-z-]+):(?P<value>.*)(?P<more>(?:\n[ \t]+\S.*)*)")
# Fields of paths, addresses and names.
_BOOKKEEPING = re.compile(r"Format.*|Files.*|Upstream-.*|Source|Name|Maintainer|Authors?|Copyright")
# A line of such a field that says more than that is left to be read.
_SAYS_MORE = re.compile(
    r"""(?<![\w/.*-])
        (?: not? | only | use | is | may | must | shall | cannot | except | unless | under | licen[sc]e\w* | [al]?gpl\w*
          | domain | permission | prohibit\w* | forbid\w* | restrict\w* | proprietary | confidential | evaluation
          | (?:non-?)?commercial\w* | (?:re)?sale | sell | sold | fees? | pay\w* | expire\w* )
        (?![\w/*-]|\.\w)  # not in a path""",
    re.IGNORECASE | re.VERBOSE,
)
# Short names that mean one license in this format, and more or nothing elsewhere.
_SHORT_NAMES = {"expat": "MIT", "artistic": "Artistic-1.0-Perl", "cc0": "CC0-1.0"}
# A packager's own name for a text is not the license that it starts with: "MIT-Zq", "BSD-4-clause-Zq".
_OWN_NAME = re.compile(r"(?<!\S)(?:MIT|ISC|BSD-\d-[Cc]lause|Apache-2\.0)-[^\s,]+")
# "GPL-2+", "GFDL-NIV-1.3"
_VERSIONED_NAME = re.compile(r"(?P<family>[A-Za-z]+)(?:-NIV)?-(?P<major>\d)(?P<minor>\.\d)?(?P<later>\+?)")


class LicenseField(NamedTuple):
    """The first line of a `License:` field. `for_a_part` says that its paragraph covers only some of the files."""

    start: int
    end: int
    expression: Node
    for_a_part: bool


def is_debian_copyright(text: str) -> bool:
    """Whether a text is in the format. Older files have its paragraphs without its `Format:` line."""
    if "\nLicense:" not in text:
        return False
    return bool(_FORMAT_FIELD.match(text) or _FILES_FIELD.search(text))


def without_bookkeeping(text: str) -> str:
    """Returns the text with the paths and names in its fields blanked, and each license's name set apart."""
    return _FIELD.sub(_field_as_read, text)


def _field_as_read(field: re.Match[str]) -> str:
    if field["name"] == "License" and field["value"].strip():
        value = _OWN_NAME.sub(_blank_if_unknown, field["value"])
        return f"License:{value}" + re.sub(r"\A\n[ \t]", "\n\n", field["more"])
    if not _BOOKKEEPING.fullmatch(field["name"]):
        return field[0]
    lines = []
    for line in field[0].split("\n"):
        if _SAYS_MORE.search(line):
            lines.append(line)
        else:
            lines.append(" " * len(line))
    return "\n".join(lines)


def _blank_if_unknown(name: re.Match[str]) -> str:
    if _term(name[0]):
        return name[0]
    return ".".ljust(len(name[0]))


def license_fields(text: str) -> Iterator[LicenseField]:
    """Yields the `License:` fields whose every name is one exact license. The text under the others decides."""
    for_a_part = False
    end_of_previous = 0
    for field in _FIELD.finditer(text):
        if text.count("\n", end_of_previous, field.start()) > 1:  # a new paragraph
            for_a_part = False
        end_of_previous = field.end()
        if field["name"] == "Files":
            for_a_part = "*" not in (field["value"] + field["more"]).split()
        elif field["name"] == "License":
            expression = _expression(field["value"])
            if expression:
                end = field.start("value") + len(field["value"].rstrip())
                yield LicenseField(field.start(), end, expression, for_a_part)


def _expression(value: str) -> Node | None:
    """`and` binds more tightly than `or`, unless a comma stands before it: "A or B, and C"."""
    for operator, join in ((r",\s*or\s", any_of), (r",\s*and\s", all_of), (r"\sor\s", any_of), (r"\sand\s", all_of)):
        operands = re.split(operator, value, flags=re.IGNORECASE)
        if len(operands) > 1:
            parts = [part for part in map(_expression, operands) if part]
            if len(parts) < len(operands):
                return None
            return join(parts)
    return _term(value.strip())


def _term(text: str) -> str | None:
    name, _, addition = text.partition(" with ")
    license = _SHORT_NAMES.get(name.lower()) or _versioned_license(name) or named_license(name)
    if license is None or is_vague(license):
        return None
    # An exception that is not known by its name is known by its text, or not at all.
    return join_term(license, named_exception(addition)) if addition else license


def _versioned_license(name: str) -> str | None:
    parts = _VERSIONED_NAME.fullmatch(name)
    if parts is None:
        return None
    return license_id(f"{parts['family']}-{parts['major']}{parts['minor'] or '.0'}{parts['later']}")
