"""Drops what people write beside a license's name that adds no terms: a copyright line, or a pointer to the text."""

import re

from licet.expressions.names import named_license
from licet.expressions.phrases import LONGEST_NAME, unwrap

# ", see the LICENSE.txt file for details", or the same in parentheses.
_POINTER = (
    r"(?i)(?:[,;.:]| -+)? (?P<parenthesis>\()?(?:please )?(?:see|refer to|cf\.?) (?:the )?(?:included |bundled )?"
    r"(?:file )?[`'\"]?(?:\./)?(?:licen[sc]e|copying)(?:\.\w+)?[`'\"]?(?: file)?"
    r"(?: for (?:more |full |further |the )?(?:details|information|info|text))?\.?(?(parenthesis)\))\.?$"
)
# R's "MIT + file LICENSE", where the file holds only a year and a holder. After other licenses it adds restrictions.
_R_TEMPLATE = r"(?i)(?P<name>(?:MIT|BSD[ _-][23][ _-]clause)(?: licen[sc]e)?) \+ file LICEN[SC]E"
_SIGN = r"(?:copyright\b|©|\(c\))"
# ", Copyright (c) 2001-2020, Zq Inc."
_COPYRIGHT_AFTER = rf"(?i)(?P<name>.+?)(?:[,;.]| -+)? (?:{_SIGN} ?)+(?P<holder>.+)"
# "Copyright (c) 2015 Zq. MIT License"
_COPYRIGHT_BEFORE = rf"(?i)(?:{_SIGN} ?)+(?P<holder>.+?\w\w)[.;] (?P<name>.+)"

_MOST_WORDS_IN_A_HOLDER = 8
# "2001-2020", "2019-present" or a mail address.
_YEARS_OR_MAIL = r"\b(?:19|20)\d\d(?: ?- ?(?:\d{2,4}|present))?\b|<?[\w.+-]+@[\w.-]+>?"
_SMALL_WORDS = ("and", "by", "the", "of", "contributors", "authors", "developers", "others", "et", "al", "van", "de")
# Words that make a term or a license out of what looks like a holder: "Zq, No Commercial Use".
_NO_HOLDER = (
    r"(?i)\b(?:no|not|non\w*|only|use|for|with|without|except|all|parts?|portions?|purposes?|terms|clause|eula|trial"
    r"|commercial|proprietary|confidential|private|internal|personal|evaluation|unlicensed"
    r"|licen[sc]\w*|restrict\w*|prohibit\w*|forbid\w*|\w*gpl\w*|[a-z]{1,3}pl|busl|cc)\b"
)


def without_trailers(text: str) -> str:
    """Returns a text without its copyright line and its pointer: "MIT (see LICENSE), © 2020 Zq" gives "MIT"."""
    lowered = text.lower()
    if len(text) > LONGEST_NAME:
        return text
    if "+ file" in text:
        template = re.fullmatch(_R_TEMPLATE, text)
        if template:
            return template["name"]
    if "copyright" in lowered or "©" in text or "(c)" in lowered:
        text = _without_copyright(re.sub(_POINTER, "", text))
    if "licen" in lowered or "copying" in lowered:
        text = re.sub(_POINTER, "", text)
    return text


def _without_copyright(text: str) -> str:
    after_a_holder = _name_after_a_holder(text)
    if after_a_holder:
        return after_a_holder
    parts = re.fullmatch(_COPYRIGHT_BEFORE, text) or re.fullmatch(_COPYRIGHT_AFTER, text)
    if parts and _is_holder(parts["holder"]):
        return parts["name"]
    return text


def _name_after_a_holder(text: str) -> str | None:
    """Holders have commas too, so the licenses of "© 2010, Zq Inc., LGPL 2.1" start at the first name."""
    sign = re.match(rf"(?i)(?:{_SIGN} ?)+", text)
    if sign is None:
        return None
    for gap in re.finditer(r"(?:[,;.]| -+) ", text):
        rest = text[gap.end() :]
        first = rest.partition(", ")[0]
        if named_license(unwrap(first)) is None:
            continue
        # "MIT" and "The Apache Software Foundation" may be holders.
        if re.search(r"(?i)licen|gpl|\d", first) and _is_holder(text[sign.end() : gap.start()]):
            return rest
        return None
    return None


def _is_holder(text: str) -> bool:
    """Whether a text is years and a name, with no sentence after them."""
    text = re.sub(r"(?i)all rights reserved\.?$", "", text)
    has_year_or_mail = re.search(_YEARS_OR_MAIL, text) is not None
    text = re.sub(_YEARS_OR_MAIL, "", text).strip(" ,.")
    # A full stop ends the line, unless it follows an initial.
    if re.search(_NO_HOLDER, text) or re.search(r"\w\w\. |[;:(\d]", text):
        return False
    words = re.findall(r"[\w'-]+", text)
    if len(words) <= 1 and has_year_or_mail:  # such as a login in lower case
        return True
    is_name = all(word[0].isupper() or word in _SMALL_WORDS for word in words)
    return is_name and len(words) <= _MOST_WORDS_IN_A_HOLDER
