"""Exceptions to a license that a sentence names. Those that are quoted in full are found as texts."""

import re

from licet.expressions.catalog import exception_id
from licet.expressions.names import named_exception
from licet.model.tuples import NamedTuple

# "with the GNU Classpath exception", "WITH Linux-syscall-note"
_ATTACHED = re.compile(
    r"(?i)(?:\b(?:with|plus|subject to)|\+|\bw/) ?(?:the |an? )?(?:gnu )?"
    r"(?P<name>(?:(?!with\b)[\w.']+[ -]){1,4}?exceptions?(?:,?[ -](?:version |v\.? ?)?\d\.\d)?|Linux-syscall-note)"
)
# Names that headers use, and that are neither SPDX's id nor made of its words.
_USUAL_NAMES = {
    r"GCC Runtime Library Exception,? \(?(?:version |v)?3\.1": "GCC-exception-3.1",
    r"Autoconf Configure Script Exception,? \(?(?:version |v)?3\.0": "Autoconf-exception-3.0",
    r"'?Class ?path'? exception": "Classpath-exception-2.0",
    r"Digia Qt LGPL Exception,? version 1\.1": "Digia-Qt-LGPL-exception-1.1",
    r"(?:Nokia Qt|Qt Company) LGPL Exception,? version 1\.[01]": "Qt-LGPL-exception-1.1",
    r"Universal FOSS Exception,? version 1\.0": "Universal-FOSS-exception-1.0",
    r"OpenJDK Assembly Exception": "OpenJDK-assembly-exception-1.0",
}
# A sentence of its own that adds an exception to the notice before it: "you are granted additional permissions
# described in ...", "Zq designates this particular file as subject to ...", "These rights are described in ...".
_GRANTS_AN_EXCEPTION = re.compile(
    r"(?i)\b(?:granted additional permissions?|designates this (?:particular )?file|rights are described in"
    r"|is also subject to)\b"
)
_WITHHOLDS = re.compile(r"(?i)\b(?:not|no|without|never|if|certain (?:source )?files)\b")


class NamedException(NamedTuple):
    """An SPDX exception, and where a sentence names it."""

    start: int
    end: int
    term: str


def attached_exception(text: str) -> NamedException | None:
    """Returns the exception in "X with the Y exception", or None."""
    for found in _ATTACHED.finditer(text):
        if text.endswith(("not ", "Not "), 0, found.start()):
            continue
        term = exception_id(found["name"]) or named_exception(found["name"]) or _by_usual_name(found["name"])
        if term:
            return NamedException(found.start(), found.end(), term)
    return None


def granted_exception(text: str) -> str | None:
    """Returns the exception that a sentence grants by its name alone, or None."""
    grant = _GRANTS_AN_EXCEPTION.search(text)
    if grant is None or _WITHHOLDS.search(text, 0, grant.end() + len(" as not")):
        return None
    return _by_usual_name(text[grant.end() :])


def _by_usual_name(text: str) -> str | None:
    for pattern, term in _USUAL_NAMES.items():
        if re.search(pattern, text, re.IGNORECASE):
            return term
    return None
