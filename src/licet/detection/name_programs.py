"""Licenses that a notice names by way of a program: "under the same terms as Perl itself"."""

from __future__ import annotations

import re
from collections.abc import Iterator

from licet.detection.name_versions import Name
from licet.expressions.families import vague

PERL_TERMS = ("Artistic-1.0-Perl", "GPL-1.0-or-later")
# "under the same terms as Perl itself", which Perl's own notice spells out.
_SAME_AS_PERL = re.compile(
    r"(?i)\bsame (?:copyright and )?(?:licen[sc]e |licensing )?(?:terms|licen[sc]e)(?: and conditions)? as"
    r" (?:the |any version of )?perl(?: ?5)?\b(?! ?6)|(?<=under the )terms of perl itself"
)
_PERL_LICENSES = re.compile(r"(?i)artistic|gpl|general public")
# "the same license as Vim". Ruby's second license has changed, but its own has always been on offer.
_TERMS_OF_PROGRAMS = {
    "postgresql": "PostgreSQL", "python": vague("Python"), "ruby": "Ruby", "tcl": "TCL", "vim": "Vim", "zlib": "Zlib",
}  # fmt: skip
_SAME_AS = re.compile(
    r"(?i)(?:\bsame (?:licen[sc]e |licensing )?(?:terms?|licen[sc]e) (?:as|of)|(?:^|(?<=licen[sc]e: ))same as)"
    r" (?P<program>[\w-]+)"
)


def license_of_program(program: str) -> str | None:
    """Returns the license that is named after a program, or None."""
    return _TERMS_OF_PROGRAMS.get(program.lower())


def terms_of_programs(text: str) -> Iterator[Name]:
    """Yields the licenses of the programs whose terms a sentence borrows."""
    for found in _SAME_AS.finditer(text):
        term = license_of_program(found["program"])
        if term:
            yield Name(found.start(), found.end(), (term,))
    perl = _SAME_AS_PERL.search(text)
    if perl is None:
        return
    spelled_out = list(_PERL_LICENSES.finditer(text, perl.end()))
    if not spelled_out:
        yield Name(perl.start(), perl.end(), PERL_TERMS)
    elif not re.search(r"\d", text[spelled_out[0].start() :]):  # with versions, the sentence's own names count
        yield Name(perl.start(), spelled_out[-1].end(), PERL_TERMS)
