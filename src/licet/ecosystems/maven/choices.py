"""Whether a POM says in words that its licenses are a choice."""

import re
from collections.abc import Sequence

from licet import limits
from licet.parsing.xml import Element

_LATER_VERSION = "|".join(
    [
        r"either (?:version|v\.?) ?\d",  # either version 2.1 of the License
        r"\bor,? \(?at your (?:option|choice)\)?,? any later",  # or (at your option) any later version
        r"\bor (?:any )?(?:later|newer|higher)",  # 2.1 or later
    ]
)
_CHOICE_OF_TWO = r"\b(?:dual(?:ly)?|double)[- ]?licen[cs]"  # dual-licensed
_CHOICE = "|".join(
    [
        r"\b(?:tri|triple)[- ]?licen[cs]",  # tri-licensed
        r"\b(?:may|can|free to) (?:freely )?(?:choose|select|pick|elect|decide)\b",  # you may choose which to apply
        r"\bat (?:your|the \w+'s) (?:option|choice|discretion)",  # MIT or Apache-2.0, at your option
        r"\byour choice of\b|\blicen[cs]e of your choice\b",  # under your choice of these licenses
        r"\b(?:under|of) either\b",  # under the terms of either the EPL or the LGPL
        r"\b(?:either|any one|any|one) of (?:the|these) (?:\w+ ){0,2}licen[cs]es",  # any of the following licenses
        r"\balternatively,? (?:[\w']+ ){0,8}under\b",  # alternatively, it may be used under the LGPL
        r"\balternative licen[cs]e",  # LGPL 2.1 (alternative license)
    ]
)
# With one of these, the words deny a choice, or may be about a part: "the parser files are dual-licensed".
_RESERVATION = (
    r"\b(?:not|no|cannot|(?<!-)only|except|some|parts?|portions?|files|classes|components?|bundle[ds]|includes?|included"
    r"|contains?|embed(?:s|ded)|shaded|third[- ]party|appl(?:y|ies) together|both apply)\b"
)
_SEVERAL_IN_ONE = r" (?:or|and) |[/+]"  # Dual license: CDDL or GPL


def offers_a_choice(licenses: Element, names: Sequence[str]) -> bool:
    """Returns whether the comments in a POM's `<licenses>`, or the `names` there, let the user pick one license."""
    if len(names) < 2:
        return False
    if all(name.lower().startswith("or ") for name in names[1:]):
        return True
    texts = list(licenses.comments)
    for license in licenses.all("license"):
        texts += [*license.comments, license.value("comments")]
    for name in names:
        name = re.sub(_LATER_VERSION, "", name.lower())
        # A name that lists several licenses speaks of those, and not of the other entries.
        if re.search(f"{_CHOICE_OF_TWO}|{_CHOICE}", name) and not re.search(_SEVERAL_IN_ONE, name):
            texts.append(name)

    words = " ".join(" ; ".join(texts).lower().split())
    if len(words) > limits.EXPRESSION or re.search(_RESERVATION, words):
        return False
    words = re.sub(_LATER_VERSION, "", words)
    if re.search(_CHOICE_OF_TWO, words):
        return len(names) == 2
    return bool(re.search(_CHOICE, words))
