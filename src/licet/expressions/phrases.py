"""Rewrites the phrases in and around license names, so that the text can be split at its operators."""

import re

LONGEST_NAME = 200  # characters; a longer text is neither a name nor a short sentence around names

# What may stand around a name, or a choice of names, and says nothing more.
_WRAPPED = (
    r"(?i)(?:(?:spdx-license-identifier|licen[sc]e) ?::? ?)?"  # "License: MIT"
    r"(?:osi approved :: )?"  # "License :: OSI Approved :: MIT"
    r"(?:(?:released|distributed|available) under "  # "Released under MIT"
    r"|dual[ -]licen[sc]ed?:? (?:under )?"  # "Dual licensed under MIT or ISC"
    r"|your choice of |either )?"  # "Either MIT or ISC"
    r"(?:\[(?P<in_brackets>[^][]+)\]|<(?P<in_angles>[^<>]+)>|(?P<bare>.+?))"  # "[MIT]", "<MIT>" or "MIT"
    r"(?:,? at your (?:option|choice)| \(at your (?:option|choice)\))?"  # "MIT or ISC, at your option"
    r"[.;]?"
)
# What follows the version in "GPL 2 or later", "GPL 2 (or any newer version)" and "GPL-2.0-or-later".
_OR_LATER = (
    r"(?i),? (?P<parenthesis>\()?(?:or|and)[ -](?:\(at your option\) )?(?:any )?(?:later|newer|higher|above|greater)"
    r"(?: versions?)?\b(?(parenthesis)\))"
    r"|-or-later\b"
)
# The end of "GPL >= 2" and "GPL (>= 2)".
_AT_LEAST = r" ?(?P<parenthesis>\()?>= ?(?P<version>\d(?:\.\d)?)(?(parenthesis)\))$"
# "GPL v2 or v3" and "GPL-2/3", where the second version belongs to the same name.
_TWO_VERSIONS = (
    r"(?i)\b(?P<name>[AL]?GPL|Apache|[EM]PL)(?P<first>[ -]?v?\d(?:\.\d)?)(?P<separator> or |/)"
    r"(?P<second>v?\d(?:\.\d)?\+?)(?=$|\)| or | and )"
)
# An operator word inside a name, as in "Common Development and Distribution License".
_OPERATOR_IN_A_NAME = r"""(?i)library or lesser|development and distribution|notice and disclaimer|new"? or "?revised"""


def as_expression(text: str) -> str:
    """Returns a text in which each "and" or "or" stands between two names.

    "Dual licensed under MIT or GPL 2 or later." becomes "MIT or GPL 2+".
    """
    text = later_as_plus(_unwrap(text))
    text = re.sub(_TWO_VERSIONS, r"\g<name>\g<first>\g<separator>\g<name>-\g<second>", text)
    # Underscores keep such a name in one piece, and count as spaces when it is looked up.
    return re.sub(_OPERATOR_IN_A_NAME, lambda name: name.group().replace(" ", "_"), text)


def later_as_plus(text: str) -> str:
    """Returns a text with a plus sign for each way to say "or later": "GPL (>= 2)" becomes "GPL 2+"."""
    text = re.sub(_OR_LATER, "+", text)
    return re.sub(_AT_LEAST, r" \g<version>+", text)


def _unwrap(text: str) -> str:
    if len(text) > LONGEST_NAME:
        return text
    wrapped = re.fullmatch(_WRAPPED, text)
    if wrapped is None:
        return text
    return wrapped["in_brackets"] or wrapped["in_angles"] or wrapped["bare"]
