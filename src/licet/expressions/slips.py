"""Undoes what typing and markup do to a name: "**ApacheLicnese2.0**" is "Apache license 2.0"."""

import re
from functools import lru_cache

# Words that are long enough for one slip to leave no doubt. Only such a slip is mended, never a whole word.
_LONG_WORDS = (
    "license", "licence", "version", "apache", "mozilla", "eclipse", "general", "public", "lesser", "affero",
    "creative", "attribution", "software", "foundation", "distribution", "clause", "simplified", "international",
    "unlicense", "academic", "artistic", "classpath", "common", "commons", "dedication", "development", "documentation",
    "domain", "european", "exception", "library", "microsoft", "noncommercial", "permissive", "revised", "sharealike",
    "universal",
)  # fmt: skip
# Words of their own that are one letter away from those.
_NO_SLIPS = ("unlicensed", "licensee", "licenser", "licensed", "licenced", "reactive", "lessee", "lessor", "publicly")
_SHORTEST_SLIP = 5  # letters

# Patterns and their replacements, in the order in which they apply.
_REWRITES = {
    # "**MIT**", "`MIT`". A star on one side is license-checker's mark for a guess, and stays.
    r"(\*\*|`)(?P<name>[^*`]+)\1": r"\g<name>",
    r"&amp;": "&",
    r"&quot;": '"',
    r"&nbsp;|%20|[®™]|'s\b|(?<=\w)!": " ",
    # Markdown: "[MIT][1]", "[MIT](LICENSE)"
    r"\[(?P<name>[^][]+)\]\[[\w .-]*\]": r"\g<name>",
    r"\[(?P<name>[^][]+)\]\((?P<target>[^()]+)\)": r"\g<name> (\g<target>)",
    r"\(licen[sc]e(?:\.\w+)? \((?P<target>[^()]+)\)\)": r"(\g<target>)",
    # "Apache [2.0]", "MIT <LICENSE>"
    r" [\[<](?P<remark>[^][<>]+)[]>]": r" (\g<remark>)",
    # The GNU notice's own words: "as published by the Free Software Foundation; either version 2 of the License"
    r",? as published by the (?:free software foundation|fsf)|\beither (?=version)|(?<=\d) of the licen[sc]e": " ",
    # "Licence No. 1.0", "(Release 2.0)", "Licenseversion 2", "2.O"
    r"\b(?:no\.|number|release|edition)(?= ?\d)|(?<=licen[sc]e)(?=v)": " ",
    r"(?<=\d\.)o\b": "0",
    r"\bf(?:\*ck|\*\*k|\*\*\*|u\*k)": "fuck",
    r"\ba\.?k\.?a\b\.?": " ",
    # "GPL2plus", "GPLv2orLater", "GPL ≥ 2", ">=GPL-2"
    r"(?<=\d)[ _-]?(?:plus|or_?later|onwards?|& later)$": "+",
    r"(?<=\d)[ _-]or[ _-](?:alter|latter|late|lather|laters)$": "+",
    r"≥": ">=",
    r"^>= ?(?P<name>.+\d)$": r"\g<name>+",
    # "GNUGPLv3", "ApacheLicense2.0", "SimplifiedBSD"
    r"\bgnu(?=[al]?gpl)|(?-i:(?<=[a-z]{3})(?=[A-Z]))": " ",
    # Two letters swapped: "GLPv2", "AGLP 3", "LPGL 2.1"
    r"\b(?P<kind>[al]?)glp(?=[ -]?v?\d)": r"\g<kind>gpl",
    r"\blpgl(?=[ -]?v?\d)": "lgpl",
    # Only the BSD license counts its clauses: "BDS-3-Clause", "BASD 2-clause"
    r"\b(?:bds|sbd|b\wsd|bs\wd|bs[a-z]?|bd)(?=[ _-]?[234][ _-]?clause)": "bsd",
    # The letter O for a zero.
    r"\bcco\b": "cc0",
    # "Apache II", "GPL Three"
    r"(?<=\w) (?:ii|two)$": " 2",
    r"(?<=\w) (?:iii|three)$": " 3",
}


def respelled(name: str) -> str:
    """Returns a name without markup, with spaces between its words, and with single slips in long words mended."""
    for pattern, replacement in _REWRITES.items():
        name = re.sub(pattern, replacement, name, flags=re.IGNORECASE)
    name = re.sub(rf"[A-Za-z]{{{_SHORTEST_SLIP},}}", lambda word: _mended(word[0]), name)
    return " ".join(name.split())


@lru_cache(maxsize=1024)
def _mended(word: str) -> str:
    lowered = word.lower()
    if lowered in _LONG_WORDS or lowered in _NO_SLIPS:
        return word
    for known in _LONG_WORDS:
        if _is_one_slip(lowered, known):
            return known
    return word


def _is_one_slip(written: str, known: str) -> bool:
    """Whether one letter after the first is added, left out, changed, or swapped with the next."""
    if written[0] != known[0] or abs(len(written) - len(known)) > 1:
        return False
    same = 0
    while written[same : same + 1] == known[same : same + 1]:
        same += 1
    rest, known_rest = written[same:], known[same:]
    is_swapped = rest[:2] == known_rest[1::-1] and rest[2:] == known_rest[2:]
    return is_swapped or known_rest in (rest[1:], known_rest[:1] + rest) or rest[1:] == known_rest[1:]
