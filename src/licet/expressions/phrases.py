"""Rewrites the phrases in and around license names, so that the text can be split at its operators."""

import re

LONGEST_NAME = 200  # characters; a longer text is neither a name nor a short sentence around names

# What may stand around a name, or a choice of names, and says nothing more.
_WRAPPED = (
    r"(?i)(?:(?:spdx(?:[ -](?:license|short))?(?:[ -]id(?:entifier)?)?|licen[sc]e(?: ?id)?) ?::? ?)?"  # "License: MIT"
    r"(?:osi approved :: )?"  # "License :: OSI Approved :: MIT"
    # "This project is released under", "All source code is under"
    r"(?:(?:(?:this |the |all )?(?:project|software|package|library|(?:source )?code|work|program|module) is )?"
    r"(?:(?:freely |made )?(?:released|(?:re)?distribut(?:ed|able)|available|provided|published|licen[sc]ed) )?under "
    r"(?:the terms (?:and conditions )?of )?(?:either (?:of )?|an? )?"
    r"|dual(?:[ -]licen[sc]ed?)?:? (?:under )?"  # "Dual licensed under MIT or ISC"
    r"|your choice of |either )?"  # "Either MIT or ISC"
    r"(?:\[(?P<in_brackets>[^][]+)\]|<(?P<in_angles>[^<>]+)>|(?P<bare>.+?))"  # "[MIT]", "<MIT>" or "MIT"
    r"(?: terms)?"
    r"(?:,? at your (?:option|choice)| \(at your (?:option|choice)\))?"  # "MIT or ISC, at your option"
    r"[.;]?"
)
# What follows the version in "GPL 2 or later", "GPL 2 (or any newer version)" and "GPL-2.0-or-later".
_OR_LATER = (
    r"(?i),? (?P<parenthesis>\()?(?:or|and)[ -](?:\(at your option\) )?(?:any |a )?"
    r"(?:later|newer|higher|above|greater|up|more recent|subsequent)(?: versions?)?\b(?(parenthesis)\))"
    r"|[-_]or[-_](?:later|newer|higher|above|greater)\b"
)
# The end of "GPL >= 2" and "GPL (>= 2)".
_AT_LEAST = r" ?(?P<parenthesis>\()?>= ?v?(?P<version>\d(?:\.\d)?)(?(parenthesis)\))$"
# "GPL v2 or v3", "GPL-2/3" and "Eclipse Public License 1.0 and 2.0", where the second version has the same name.
_TWO_VERSIONS = (
    r"(?i)(?P<name>(?:\b(?:lesser|library|affero) )?\b(?:[AL]?GPL|Apache|[EM]PL|CDDL|EUPL)"
    r"|^(?:(?!or |and )[a-z]+ )+licen[sc]e)"
    r"(?P<first>,?[ -]?(?:v\.? ?|versions? )?\d(?:\.\d)?)(?P<separator> or | and |/)"
    r"(?P<second>(?:v\.? ?|version )?\d(?:\.\d)?\+?)(?=$|\)| or | and )"
)
# An operator word inside a name, as in "Common Development and Distribution License".
_OPERATOR_IN_A_NAME = (
    r"(?i)library or lesser|development and distribution|notice and disclaimer|dedication and licen[sc]e"
    r"""|new"? or "?revised|original"? or "?old|bsd with advertising"""
)
# Other ways to write "with" before an exception: "w/ CPE", "+ Classpath Exception" and "(with Classpath exception)".
_OTHER_WITH = (
    r"(?i) (?P<parenthesis>\()?(?:with |w/ ?|\+ |plus )(?P<exception>(?:[\w.-]+ ){0,4}(?:exceptions?|cpe))"
    r"(?(parenthesis)\))$"
)
# The end of "GPLv2+CE", where the plus sign is no "or later", and of "GPL-2.0-CPE" and "GPLv2 (Classpath exception)".
_PLUS_CLASSPATH = (
    r"(?i)(?P<gpl>GPL[ -]?v?2(?:\.0)?)(?:\+|[ -](?P<parenthesis>\()?(?:with[ -])?)"
    r"(?:CP?E|class ?path(?:[ -]exception)?)(?(parenthesis)\))$"
)
# The plus sign of "CDDL + GPLv2", which Java's POMs write for "CDDL/GPLv2".
_CDDL_PLUS_GPL = r"(?i)^(?P<cddl>CDDL[ v\d.-]*?) ?\+ ?(?=GPL)"
# CPAN's "perl_5", "the same terms as Perl itself", and "The Perl 5 License (Artistic 1 & GPL 1)".
_AS_PERL = (
    r"(?i)(?:the )?(?:same (?:terms |licen[sc]e )?as )?perl(?:[ _]?5)?(?: itself| licen[sc]e)?"
    r"(?: \((?:artistic(?: 1)?|gpl(?: 1)?\+?| & | or |/){3}\))?"
)
# How Fedora and Debian write Perl's terms: "GPL+ or Artistic", "Artistic or GPL-1+".
_PERL_PAIR = r"(?i)GPL(?:[ v-]*1(?:\.0)?)?\+ or Artistic|Artistic or GPL(?:[ v-]*1(?:\.0)?)?\+"
# Typographic quotes and dashes that stand for the plain ones.
_PLAIN_SIGNS = str.maketrans("\u201c\u201d\u2018\u2019\u2010\u2011\u2013\u2014", "\"\"''----")


def as_expression(text: str) -> str:
    """Returns a text in which each "and" or "or" stands between two names.

    "Dual licensed under MIT or GPL 2 or later." becomes "MIT or GPL 2+".
    """
    text = later_as_plus(unwrap(text))
    is_perl = "perl" in text.lower() and re.fullmatch(_AS_PERL, text)
    if is_perl or ("artistic" in text.lower() and re.fullmatch(_PERL_PAIR, text)):
        return "Artistic-1.0-Perl or GPL-1.0+"
    if len(text) <= LONGEST_NAME and re.search(r"(?i)\+|exception|w/|classpath|cp?e\)?$", text):
        text = re.sub(_CDDL_PLUS_GPL, r"\g<cddl>/", text)
        text = re.sub(_PLUS_CLASSPATH, r"\g<gpl> with CPE", text)
        text = re.sub(_OTHER_WITH, r" with \g<exception>", text)
    if len(text) <= LONGEST_NAME:
        text = re.sub(_TWO_VERSIONS, r"\g<name>\g<first>\g<separator>\g<name>-\g<second>", text)
    # Underscores keep such a name in one piece, and count as spaces when it is looked up.
    return re.sub(_OPERATOR_IN_A_NAME, lambda name: name.group().replace(" ", "_"), text)


def later_as_plus(text: str) -> str:
    """Returns a text with a plus sign for each way to say "or later": "GPL (>= 2)" becomes "GPL 2+"."""
    # These tests spare most names the compiling of the patterns.
    if "or" in text.lower() or "and" in text.lower():
        text = re.sub(_OR_LATER, "+", text)
    if ">=" in text:
        text = re.sub(_AT_LEAST, r" \g<version>+", text)
    return text


def unwrap(text: str) -> str:
    """Returns a text without the words around its names: "Released under [MIT]." gives "MIT"."""
    if len(text) > LONGEST_NAME:
        return text
    text = text.translate(_PLAIN_SIGNS)
    wrapped = re.fullmatch(_WRAPPED, text)
    if wrapped is None:
        return text
    return wrapped["in_brackets"] or wrapped["in_angles"] or wrapped["bare"]
