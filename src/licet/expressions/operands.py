"""Reads what stands between two operators: an id, a name, a list of them, a license file's name or a sentence."""

import re

from licet.expressions.catalog import license_id
from licet.expressions.parsed import ParsedLicense, given_as_file, join_list, quoted, unidentified
from licet.expressions.tree import NOASSERTION, Operator

LONGEST_LIST = 16  # licenses in `A/B/C` or `A, B, C`

_NO_RIGHTS = ("unlicensed", "none", "proprietary", "commercial", "private", "closed source", "all rights reserved")
# npm's form: "SEE LICENSE IN terms.txt".
_SEE_LICENSE_IN = r"(?i)see licen[sc]e in (?P<path>.+)"
# "LICENSE.txt", "see COPYING" or "file: ./LICENSE", but neither "LicenseRef-a" nor "Licensed".
_LICENSE_FILE = r"(?i)(?:see |file:? ?)?(?!licenseref|licensed)(?P<path>(?:\./)?(?:licen[sc]e|copying)[\w.-]*)"

# "Version 2.0", "v3"
_VERSION = r"(?i)(?:version |v\.? ?)?\d"
# The last item of "MIT, third-party licenses", which the package's files spell out.
_LICENSES_OF_PARTS = r"(?i)(?:dependency|third[ -]party|bundled|vendored) licen[sc]es"

_MOST_WORDS_IN_A_NAME = 4
# The "License" of "Acme License", or the "v2.0" of "Acme v2.0".
_LAST_WORD_OF_A_NAME = r"(?i)licen[sc]e|[v\d.]+"
_QUALIFIERS = ("no", "not", "never", "without", "except", "unless", "only")


def read_license(text: str, slash: Operator) -> ParsedLicense:
    """Returns the license of a text that has no operator. `slash` is what `A/B` means."""
    spdx_id = license_id(text)
    if spdx_id:
        return ParsedLicense(spdx_id)
    if text.lower().rstrip(".") in _NO_RIGHTS:
        return unidentified(f"{quoted(text)} grants no rights", reserved=True)
    return (
        read_name_or_file(text)
        or _read_list(text, slash)
        or unidentified(f"{quoted(text)} names no license that licet knows")
    )


def read_name_or_file(text: str) -> ParsedLicense | None:
    """Returns the license that a whole text names, or the license file that it points at. None if it does neither."""
    from licet.expressions.names import named_license  # most runs meet only SPDX ids

    term = named_license(text)
    if term:
        return ParsedLicense(term)
    path = _license_file(text)
    if path is not None:
        return given_as_file(path)
    return None


def _license_file(text: str) -> str | None:
    if " OR " in text or " AND " in text:
        return None
    pointer = re.fullmatch(_SEE_LICENSE_IN, text) or re.fullmatch(_LICENSE_FILE, text)
    if pointer is None:
        return None
    return pointer["path"].strip("<>\"'")


def _read_list(text: str, slash: Operator) -> ParsedLicense | None:
    """Reads `A/B`, `A, B` or `A; B`. None unless at least one item is identified."""
    if "://" in text or len([item for item in re.split(r"[/,;]", text) if item.strip()]) > LONGEST_LIST:
        return None
    # Commas bind less tightly than the slash of "zlib/libpng".
    items = comma_items(text)
    if len(items) < 2:
        items = [item.strip() for item in text.split("/") if item.strip()]
    if len(items) < 2:
        return None
    if "," in text or ";" in text:
        slash = "and"
    named = [item for item in items if not re.fullmatch(_LICENSES_OF_PARTS, item)]
    licenses = [read_license(item, slash) for item in named]
    if all(license.tree == NOASSERTION for license in licenses):
        return None
    if len(named) < len(items):
        return join_list("and", licenses)._replace(mentions_parts=True)

    # The slash of "MIT w/ changes" offers no choice.
    may_be_a_sentence = " " in text and any(license.notes for license in licenses)
    if may_be_a_sentence:
        return join_list("and", licenses)
    return join_list(slash, licenses)


def comma_items(text: str) -> list[str]:
    """Returns the items of a list. The last comma of "MIT License, Apache License, Version 2.0" is inside a name."""
    items = [item.strip() for item in re.split(r"[,;]", text) if item.strip()]
    joined = items[:1]
    for item in items[1:]:
        if re.match(_VERSION, item) and read_name_or_file(f"{joined[-1]}, {item.partition('/')[0].strip()}"):
            joined[-1] += f", {item}"
        else:
            joined.append(item)
    return joined


def is_sentence(text: str) -> bool:
    """Whether a text reads like part of a sentence ("not MIT"), and not like a name ("Acme License")."""
    words = re.split(r"[ ,;:]+", text)
    if len(words) == 1 or _license_file(text) is not None:
        return False
    if len(words) > _MOST_WORDS_IN_A_NAME or not re.fullmatch(_LAST_WORD_OF_A_NAME, words[-1]):
        return True
    return any(word.lower() in _QUALIFIERS or license_id(word) for word in words)
