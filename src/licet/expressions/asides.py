"""Tells whether something beside a license's name adds no terms: a pointer, praise, an abbreviation or a link."""

import re

from licet.expressions.words import is_number, key_words

# The words of "OSI approved free software". There is no "for": "for open source" is a condition.
_PRAISE = {
    "a", "an", "the", "osi", "fsf", "dfsg", "approved", "certified", "compatible", "compliant", "open", "source",
    "opensource", "free", "software", "foss", "oss", "permissive", "standard", "current", "unmodified", "verbatim",
    "license", "licence", "spdx", "id", "identifier",
}  # fmt: skip
# The words of "see the included LICENSE.txt file in the project root for details".
_POINTER = {
    "a", "the", "this", "in", "at", "for", "to", "of", "please", "see", "refer", "cf", "read", "included", "enclosed",
    "attached", "accompanying", "license", "licence", "copying", "txt", "md", "rst", "html", "file", "text", "copy",
    "full", "complete", "more", "details", "information", "info", "project", "repository", "repo", "root", "top",
    "level", "directory", "folder", "package", "distribution", "source",
}  # fmt: skip

# The "APLv2" of "Apache License 2.0 (APLv2)".
_ABBREVIATION = r"""["']?(?P<letters>[A-Z]{1,5}L)(?:[ -]?[vV]?\.? ?(?P<version>\d[\d.]*))?["']?"""

# An address in its parts: "https://zq.example.test/docs/zq-license.html#top".
_ADDRESS = r"(?:https?://)?(?P<host>[^/?#]+)(?:/(?:[^?#]*/)?(?P<page>[^/?#]+))?/?(?:[?#].*)?"
# What a project calls the page with its copy of a license, besides its own name and the license's.
_NAME_OF_A_COPY = r"(?i)licen[sc]e(?!s)|copying|copyright"
_WORDS_OF_A_COPY = {"about", "copying", "copyright", "en", "htm", "html", "jsp", "md", "php", "rst", "shtml", "txt"}
# A steward's list of its licenses.
_LIST_OF_LICENSES = r"(?i).*[/.](?:apache|gnu|opensource|spdx)\.org/licenses(?:/|/licenses\.html)?"


def is_empty_remark(text: str) -> bool:
    """Whether a remark says nothing about the terms, as "see the LICENSE file" and "OSI approved" do."""
    return all(_is_praise_or_pointer(clause) for clause in re.split(r"[,;]", text.lower()))


def _is_praise_or_pointer(clause: str) -> bool:
    clause = re.sub(r"\bgpl(?=[ -]compatible)", "", clause)
    words = set(re.findall(r"""[^\s.:/"'`_-]+""", clause))
    # Alone, these tell which part the license is for: "MIT (source)".
    if words and words <= {"the", "source", "software"}:
        return False
    if words <= _PRAISE:
        return True
    return words <= _POINTER and not words.isdisjoint(("license", "licence", "copying", "details"))


def is_abbreviation(remark: str, name: str, version: str) -> bool:
    """Whether a remark shortens a name, as "BSL" does "Boost Software License". `version` is the name's key number."""
    parts = re.fullmatch(_ABBREVIATION, remark)
    if parts is None or key_words(parts["version"] or version) != version:
        return False
    in_order = ".*".join(parts["letters"])
    return re.match(rf"(?i)(?:the )?{in_order}", name) is not None


def is_link_to_a_copy(link: str, name: str) -> bool:
    """Whether an address is a home page, or is named like a project's copy of the license called `name`."""
    address = re.fullmatch(_ADDRESS, link)
    if address is None:
        return False
    page = address["page"]
    if page is None or re.fullmatch(_LIST_OF_LICENSES, link):
        return True
    if not re.search(_NAME_OF_A_COPY, page):
        return False
    of_the_host = [word for word in key_words(address["host"]).split() if not is_number(word)]
    return _WORDS_OF_A_COPY.union(of_the_host, key_words(name).split()).issuperset(key_words(page).split())
