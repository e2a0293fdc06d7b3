"""Identifies a license by its full name on the SPDX list, such as "Open Data Commons Open Database License v1.0"."""

from functools import cache

from licet.expressions.catalog import license_id, license_titles
from licet.expressions.name_tables import GENERIC_WORDS
from licet.expressions.words import is_number, key_words, may_be_a_list, with_short_forms
from licet.model.tuples import NamedTuple


class _Words(NamedTuple):
    """The key words of a name, by what they tell."""

    distinctive: frozenset[str]
    generic: frozenset[str]  # such as "public" and "software"
    numbers: tuple[str, ...]


def license_titled(text: str) -> str | None:
    """Returns the license that has this full name, in any letter case and with or without "The", or None."""
    title = text.lower()
    spdx_id = _ids_by_title().get(title) or _ids_by_title().get(title.removeprefix("the "))
    if spdx_id is None:
        return None
    return license_id(spdx_id)


def license_nearly_titled(text: str) -> str | None:
    """Returns the one license whose full name has the same key words in any order, or None.

    The text may leave out generic words, or the 1.0 of a license that has no other version. It may add nothing but
    words of the license's id.
    """
    words = _words_of(text)
    if not words.distinctive or not all(word in all_names() for word in words.distinctive):
        return None
    # The words of "CC BY-NC / CC BY-SA 4.0" are those of a third license.
    if "by" in words.distinctive and with_short_forms(key_words(text)).count("cc by") > 1:
        return None
    # Reducing all 700 names would take longer than judging a lockfile.
    candidates = _ids_by_title()
    for word in sorted(words.distinctive, key=len, reverse=True):
        candidates = {title: name for title, name in candidates.items() if word in title or word in name.lower()}
    namesakes = {}
    for title, spdx_id in candidates.items():
        if _title_words(title).distinctive == words.distinctive:
            namesakes[title] = license_id(spdx_id) or spdx_id
    if not namesakes and not may_be_a_list(text):
        return _by_id_and_title(words, candidates)

    has_one_version = len(set(namesakes.values())) == 1
    found = set()
    for title, license in namesakes.items():
        if _fits(words, _title_words(title), license, has_one_version):
            found.add(license)
    if len(found) != 1:
        return None
    # Two bare words, as in "FSF-Unlimited", are also written for the variants of a license.
    if len(words.distinctive) <= 2 and not words.numbers and "licen" not in text.lower():
        return None
    return found.pop()


def _by_id_and_title(words: _Words, candidates: dict[str, str]) -> str | None:
    """Reads all of a license's id or full name, with words of the other: "Sybase Watcom 1.0", "OCLC Research 2.0"."""
    found = set()
    for title, spdx_id in candidates.items():
        of_title, of_id = _title_words(title), _title_words(spdx_id)
        has_all_of_one = words.distinctive > of_id.distinctive or words.distinctive > of_title.distinctive
        adds_nothing = (
            words.distinctive <= of_id.distinctive | of_title.distinctive and words.generic <= of_title.generic
        )
        if has_all_of_one and adds_nothing and set(words.numbers) in (set(of_id.numbers), set(of_title.numbers)):
            found.add(license_id(spdx_id))
    if len(found) != 1:
        return None
    return found.pop()


def _fits(words: _Words, title: _Words, license: str, has_one_version: bool) -> bool:
    if not words.generic <= title.generic:
        return False
    # One word alone may be a company or a product with other licenses: "Intel License", "Zimbra".
    is_one_word = len(words.distinctive) == 1
    if words.numbers == title.numbers:
        if is_one_word and not words.numbers:
            return bool(words.generic) and words.generic == title.generic
        return True
    if not title.numbers:
        # Some full names lack the version that their id has, and a license with none in either is at its first.
        return not is_one_word and words.numbers == (_words_of(license).numbers or ("1",))
    if words.numbers or title.numbers != ("1",) or not has_one_version:
        return False
    return not is_one_word or (bool(words.generic) and words.generic == title.generic)


def _words_of(name: str) -> _Words:
    words = with_short_forms(key_words(name.replace("&", " and "))).split()
    return _Words(
        distinctive=frozenset(word for word in words if not is_number(word) and word not in GENERIC_WORDS),
        generic=frozenset(word for word in words if word in GENERIC_WORDS),
        numbers=tuple(word for word in words if is_number(word)),
    )


@cache
def _title_words(title: str) -> _Words:
    return _words_of(title)


@cache
def _ids_by_title() -> dict[str, str]:
    return {" ".join(title.lower().split()): spdx_id for spdx_id, title in license_titles().items()}


@cache
def all_names() -> str:
    """Returns every full name and id in one text, which tells at once that most words are in none."""
    return " ".join([*_ids_by_title(), *_ids_by_title().values()]).lower()
