"""`SPDX-License-Identifier` tags."""

from __future__ import annotations

import re
from collections.abc import Iterator

from licet.detection.matches import CLUE_SCORE, Match, match_at
from licet.detection.words import FileText
from licet.expressions import NOASSERTION, Node, license_id, parse, terms
from licet.expressions.catalog import exception_id

_TAG = re.compile(r"SPDX[- ]Licen[sc]e[- ]Identifier[ \t]*:[ \t]*([\w(][^\r\n]*)", re.IGNORECASE)
# What closes the comment, string or table cell that the tag stands in.
_CLOSER = re.compile(r"""\*[/)]|--+[>}\]]|-\}|[#%]>|[#%]\}|["'`<|\\;]|\s[*#/]""")


def find_tags(document: FileText) -> Iterator[Match]:
    """A tag with an id that SPDX does not list has the expression None."""
    for found in _TAG.finditer(document.text):
        before = document.text[max(0, found.start() - 200) : found.start()].rpartition("\n")[2]
        value = _CLOSER.split(found[1], maxsplit=1)[0].rstrip(" \t.,")
        tree = _read(value)
        # Code that writes tags, and prose about them, quote the tag.
        is_quoted = before.count("`") % 2 == 1 or bool(re.search(r"""[=(,+]\s*\w?["'][^"']*$""", before))
        rule = "tag:quoted" if is_quoted else "tag" if tree else "tag:unknown-id"
        score = 1.0 if rule == "tag" else CLUE_SCORE
        yield match_at(document, found.start(), found.start(1) + len(value), "tag", tree, score, rule)


def _read(value: str) -> Node | None:
    words = (word for word in re.findall(r"[^\s()]+", value) if word.upper() not in ("AND", "OR", "WITH"))
    if not all(license_id(word) or exception_id(word) for word in words):
        return None
    tree = parse(value).tree
    return None if NOASSERTION in terms(tree) else tree
