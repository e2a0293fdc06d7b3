"""Fields that state a license for programs to read: `SPDX-License-Identifier`, and Debian's `License`."""

from __future__ import annotations

import re
from collections.abc import Iterator

from licet.detection.debian import license_fields
from licet.detection.matches import CLUE_SCORE, NOTICE_SCORE, Match, match_at
from licet.detection.name_versions import as_in_notice_below
from licet.detection.words import FileText
from licet.expressions import NOASSERTION, Node, license_id, parse, terms
from licet.expressions.catalog import exception_id
from licet.expressions.families import is_vague
from licet.expressions.names import named_license

# Also with the usual slips: "SPDX Licence Identifer: MIT".
_TAG = re.compile(r"SPDX[- _]Lin?cen[sc]e[- _]Identifi?ers?[ \t]*:[ \t]*(?P<value>[\w(][^\r\n]*)", re.IGNORECASE)
# What closes the comment, string or table cell that the tag stands in.
_CLOSER = re.compile(r"""\*+[/)]|--+[>}\]]|-\}|[#%]>|[#%]\}|["'`<|\\;]|\s[*#/]""")
# A string that is still open where the tag starts: `header = "// ` or `echo "`.
_OPEN_STRING = re.compile(r"""(?:[=(,+]\s*\w?|\b(?:echo|printf?|puts|grep)\s+)["'][^"']*$""")
_LONGEST_LINE = 200  # characters before a tag that are searched for a quote


def find_tags(file: FileText) -> Iterator[Match]:
    """Yields a match for each field. A tag that names no exact license is a clue with the expression None."""
    for tag in _TAG.finditer(file.text):
        value = _CLOSER.split(tag["value"], maxsplit=1)[0].rstrip(" \t.,")
        expression = _expression(value)
        if _is_quoted(file.text, tag.start()):
            rule, score = "tag:quoted", CLUE_SCORE
        elif expression is None:
            rule, score = "tag:unknown-id", CLUE_SCORE
        else:
            rule, score = "tag", 1.0
        yield match_at(file, tag.start(), tag.start("value") + len(value), "tag", expression, score, rule)
    if file.is_debian_copyright:
        yield from _debian_notices(file)


def _debian_notices(file: FileText) -> Iterator[Match]:
    """They are notices, not tags: a field speaks for its own paragraph, and settles nothing for the others."""
    for field in license_fields(file.text):
        expression = as_in_notice_below(field.expression, file.plain, field.end)
        match = match_at(file, field.start, field.end, "notice", expression, NOTICE_SCORE, "notice:debian")
        yield match._replace(for_a_part=field.for_a_part)


def _is_quoted(text: str, offset: int) -> bool:
    """Code that writes tags, and prose about them, quote the tag."""
    before = text[max(0, offset - _LONGEST_LINE) : offset].rpartition("\n")[2]
    return before.count("`") % 2 == 1 or bool(_OPEN_STRING.search(before))


def _expression(value: str) -> Node | None:
    words = [word for word in re.findall(r"[^\s()]+", value) if word.upper() not in ("AND", "OR", "WITH")]
    if all(license_id(word) or exception_id(word) for word in words):
        tree = parse(value).tree
        return None if NOASSERTION in terms(tree) else tree
    # A name in the place of its id: "Apache 2.0".
    license = named_license(value)
    if license is None or is_vague(license):
        return None
    return license
