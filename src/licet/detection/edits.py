"""Grading the differences between a text and the license that it matches."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import accumulate

from licet.detection import vocabulary
from licet.detection.alignment import Gap
from licet.detection.grading import Grade
from licet.detection.prose import is_break
from licet.detection.restrictions import protects_credit, restricts
from licet.detection.template import Template
from licet.detection.words import FileText, split_words

_NAMEABLE = vocabulary.WORK | vocabulary.PARTIES
_RIGHTS = frozenset(("use", "copy", "modify", "merge", "publish", "distribute", "sublicense", "sell"))
_NEGATING_PREFIXES = ("un", "in", "ir", "non", "dis")
# Where a license leaves room for a name, these are no part of one.
_NO_NAME = re.compile(r"\b(?:not(?! be\b|$)|only|except|excluding|unless|for (?!the\b|use\b)[a-z]+)\b")
# Words that only make a grant plainer: "for any purpose, including commercial applications".
_WIDENING = re.compile(
    r"(?:(?:form|and|freely|for any purpose|with or without (?:fee|modifications?)"
    r"|including (?:for )?commercial (?:or for profit )?(?:use|purposes|applications))(?: |$))+"
)
# What is written, and what it replaces, in BSD licenses that are silent on modification, as the first ones are.
_WITHOUT_MODIFICATION = {"": "with or without modification", "fee": "modification"}
_YEAR = re.compile(r"(?:19|20)\d\d")
_FULL_STOP = re.compile(r"\.\s|\n\s*\n")
_GRANTING = frozenset(("granted", "grants", "grant", "permitted", "sell", "sublicense", "irrevocable", "charge"))
_GRANT_REACH = 14  # words from one of those
_CLAUSE = 8  # words
_LONGEST_NAME = 6  # words
_SLACK = 2  # words at either end of an inserted sentence that may have been aligned by chance


def rejoined(file: FileText, template: Template, gaps: list[Gap]) -> Iterator[Gap]:
    """The gaps, with each inserted sentence in one piece though a word or two of it were aligned by chance."""
    pieces: list[Gap] = []
    for gap in gaps:
        if pieces and (gap.dropped or gap.added.start - pieces[-1].added.stop > _SLACK):
            yield from _as_one_if_apart(file, template, pieces)
            pieces = []
        if pieces or _may_open_an_insertion(file, gap):
            pieces.append(gap)
        else:
            yield gap
    yield from _as_one_if_apart(file, template, pieces)


def _may_open_an_insertion(file: FileText, gap: Gap) -> bool:
    if gap.dropped or len(gap.added) > gap.free:
        return not gap.dropped
    return _follows_a_full_stop(file, gap.added.start) and any(_has_substance(file.words[at]) for at in gap.added)


def _follows_a_full_stop(file: FileText, word: int) -> bool:
    return bool(_FULL_STOP.search(file.plain, file.end_of(word - 1), file.start_of(word)))


def _as_one_if_apart(file: FileText, template: Template, pieces: list[Gap]) -> list[Gap]:
    if len(pieces) < 2:
        return pieces
    whole = pieces[0]._replace(added=range(pieces[0].added.start, pieces[-1].added.stop), before=pieces[-1].before)
    return [whole] if own_sentences(file, template, whole) else pieces


def own_sentences(file: FileText, template: Template, gap: Gap) -> range | None:
    """The words of an insertion that stands by itself, rather than inside one of the license's sentences."""
    start, stop, words = gap.added.start, gap.added.stop, file.words
    if start == stop:
        return None
    # An insertion that opens like the sentence after it is aligned as many words late.
    late = (step for step in range(min(_CLAUSE, start)) if words[start - step : start] == words[stop - step : stop])
    shifts = [range(start - step, stop - step) for step in late]
    slack = range(_SLACK + 1 if len(gap.added) > 2 * _SLACK else 0)
    for each in (*shifts, *(range(start - left, stop + right) for left in slack for right in slack)):
        if each.start > 0 and is_break(file, each.start) and is_break(file, each.stop):
            return each
    if len(gap.added) >= _CLAUSE // 2 and not gap.dropped:
        for each in shifts:
            if _follows_a_full_stop(file, each.start):
                return each
    return gap.added if len(gap.added) >= _CLAUSE + gap.free and _is_outside_the_terms(template, gap) else None


def grade_of_edit(file: FileText, template: Template, gap: Gap) -> Grade:
    """Grades the words that a text adds, drops or replaces at one place of a license."""
    written = file.words[gap.added.start : gap.added.stop]
    offered = template.words[gap.after + 1 : gap.before]
    dropped = [template.words[position] for position in gap.dropped]
    if "".join(written) == "".join(dropped) or (len(dropped) < 2 and _is_spaced_otherwise(written, offered)):
        return Grade.HARMLESS
    if "not" in dropped and "".join(written) == "".join(dropped).replace("not", "nt"):
        return Grade.HARMLESS  # "don't"
    added = " ".join(written)
    if not dropped and _WIDENING.fullmatch(added):
        return Grade.HARMLESS
    if dropped == ["permitted"] and added in ("granted", "hereby granted", "allowed"):
        return Grade.HARMLESS
    if vocabulary.LIMITING_WORDS.search(added) and not protects_credit(added):
        return Grade.RESTRICTION
    if set(dropped) <= set(written) and _repeats_a_clause_on_names(file, template, gap):
        return Grade.HARMLESS
    is_on_endorsing = "endorse" in template.words[gap.before : gap.before + _CLAUSE]
    if _is_negated(written, dropped, offered) and not _in_disclaimer(template, gap) and not is_on_endorsing:
        return Grade.RESTRICTION
    if "foundation" in dropped and (vocabulary.PARTIES | vocabulary.FUNCTION_WORDS).issuperset(written):
        return Grade.HARMLESS  # "the author" in the place of an organization's name
    if not dropped and template.words[gap.after] in _RIGHTS and _RIGHTS.issuperset(written):
        return Grade.HARMLESS  # one more right in the list of rights
    new_words = _new_words(file, gap, offered, dropped)
    if _in_disclaimer(template, gap) or _is_outside_the_terms(template, gap):
        return _grade_outside_the_terms(template, gap, new_words, dropped)
    if not _changes_the_terms(file, template, gap, new_words, dropped):
        return Grade.HARMLESS
    if " ".join(dropped) == _WITHOUT_MODIFICATION.get(added):
        return Grade.UNCLEAR
    if restricts(added):
        return Grade.RESTRICTION
    is_name = bool(new_words) and not any(word.islower() for word in new_words) and len(dropped) < _CLAUSE // 2
    if is_name and _takes_a_name(template, gap, dropped):
        return Grade.HARMLESS
    if _is_in_a_list_of_names(template, gap) and not vocabulary.TERM_WORDS.search(" ".join(written + dropped)):
        return Grade.HARMLESS
    if _is_in_a_grant(template, gap) and not is_name and len(dropped) < _CLAUSE:
        return Grade.RESTRICTION
    return Grade.UNCLEAR


def _repeats_a_clause_on_names(file: FileText, template: Template, gap: Gap) -> bool:
    """Whether "Neither the name of Zq ..." is said once more, for another holder."""
    written = file.words[gap.added.start : gap.added.stop]
    if "endorse" not in written or "endorse" not in template.words:
        return False
    known = {*template.words, "may"}
    others = [file.as_written(at) for at in gap.added if file.words[at] not in known and _has_substance(file.words[at])]
    common_words = sum(not word.istitle() for word in others)
    return common_words <= written.count("endorse") and not vocabulary.TERM_WORDS.search(" ".join(others))


def _new_words(file: FileText, gap: Gap, offered: list[str], dropped: list[str]) -> list[str]:
    """Returns the added words, as written, that mean something and respell none of the license's."""
    known = dropped
    if len(offered) <= _CLAUSE:
        known = offered
    return [
        file.as_written(at)
        for at in gap.added
        if _has_substance(file.words[at]) and not _is_respelling(file.words[at], known)
    ]


def _grade_outside_the_terms(template: Template, gap: Gap, new_words: list[str], dropped: list[str]) -> Grade:
    """Grades an edit to a disclaimer, a title or an appendix, which projects reword freely."""
    allowance = gap.free + _SLACK
    if _takes_a_name(template, gap, dropped):
        allowance = gap.free + _LONGEST_NAME
    if sum(word.lower() not in vocabulary.DISCLAIMER for word in new_words) > allowance:
        return Grade.UNCLEAR
    return Grade.HARMLESS


def _changes_the_terms(file: FileText, template: Template, gap: Gap, new_words: list[str], dropped: list[str]) -> bool:
    written = file.words[gap.added.start : gap.added.stop]
    if _loses_a_term([word for word in dropped if not _is_respelling(word, written)], written, template, gap):
        return True
    if len(written) <= gap.free:
        return bool(_NO_NAME.search(" ".join(map(file.as_written, gap.added))))
    if _takes_a_name(template, gap, dropped) and vocabulary.OPERATIVE_WORDS.isdisjoint(map(str.lower, new_words)):
        common_words = sum(word.islower() for word in new_words)
        if _NAMEABLE.isdisjoint(dropped):
            return common_words > 0
        return common_words > _SLACK
    return any(word.lower() not in vocabulary.SIGNPOSTS for word in new_words) or (
        bool(new_words) and _is_in_a_grant(template, gap)
    )


def _is_in_a_list_of_names(template: Template, gap: Gap) -> bool:
    """Returns whether the license names its holders here: "Neither the name of Zq nor ...", "Copyright 2020 Zq"."""
    before = template.words[max(0, gap.after - _LONGEST_NAME) : gap.after + 1]
    return len(gap.added) <= _CLAUSE and any(
        word in ("neither", "name", "names") or _YEAR.fullmatch(word) for word in before
    )


def _is_in_a_grant(template: Template, gap: Gap) -> bool:
    """Returns whether the license gives its rights around here, so that a change can only take some away."""
    before = template.words[max(0, gap.after - _GRANT_REACH) : gap.after + 1]
    after = template.words[gap.after : gap.before + _GRANT_REACH]
    has_ended = "provided" in before or "conditions" in before
    return not _GRANTING.isdisjoint(after) or not (has_ended or _GRANTING.isdisjoint(before))


def _is_spaced_otherwise(written: Sequence[str], offered: Sequence[str]) -> bool:
    """As "sub license" for "sublicense", and "andor" for "and/or"."""
    joined = "".join(written)
    return any(joined in accumulate(offered[skip : skip + 3]) for skip in range(min(len(offered), _CLAUSE)))


def _is_negated(written: list[str], dropped: list[str], offered: list[str]) -> bool:
    if written == ["with"] and "without" in offered:
        return True
    return not dropped and written in (["not"], ["no"], ["never"], ["only"]) and written[0] not in offered


def _loses_a_term(lost: list[str], written: list[str], template: Template, gap: Gap) -> bool:
    following = template.words[gap.before]
    if not vocabulary.OPERATIVE_WORDS.isdisjoint(lost) or ("with" in lost and following == "without"):
        return True
    if "source" in lost and "binary" in (*lost, following):
        return True
    substance = sum(map(_has_substance, lost))
    # A word that is harmless by itself is not in the place of another: "any contributor" for "any person".
    is_replaced = substance > 0 and not gap.free and not vocabulary.FUNCTION_WORDS.issuperset(written)
    return is_replaced or substance >= _CLAUSE // 2


def _has_substance(word: str) -> bool:
    return len(word) > 1 and not word.isdigit() and word not in vocabulary.NEUTRAL


def _is_respelling(word: str, others: list[str]) -> bool:
    """Whether a word is one of the others with a slip or another ending."""
    if word in others or len(others) > _CLAUSE:
        return word in others
    if any(word == prefix + other or other == prefix + word for other in others for prefix in _NEGATING_PREFIXES):
        return False
    if any(_differs_by_first_letter(word, other) for other in others):
        return True
    if len(word) < 4:
        return False
    return any(word[0] == other[0] and SequenceMatcher(None, word, other).ratio() >= 0.8 for other in others)


def _differs_by_first_letter(one: str, other: str) -> bool:
    """As "btaining" does from "obtaining". "Never" and "ever" are two words."""
    shorter, longer = sorted((one, other), key=len)
    if longer[1:] != shorter and split_words(longer[1:]) != [shorter]:
        return False
    return len(shorter) >= _CLAUSE or (len(longer) > 3 and longer not in vocabulary.OPERATIVE_WORDS)


def _in_disclaimer(template: Template, gap: Gap) -> bool:
    if gap.dropped:
        return all(template.in_disclaimer[position] for position in gap.dropped)
    return template.in_disclaimer[gap.after] and template.in_disclaimer[gap.before]


def _is_outside_the_terms(template: Template, gap: Gap) -> bool:
    """In a title, a preamble or an appendix, which a text may lack altogether."""
    needed = template.needed_before
    return needed[gap.before + 1] == 0 or needed[gap.after] == needed[-1]


def _takes_a_name(template: Template, gap: Gap, dropped: list[str]) -> bool:
    """Whether the license speaks of the work or of its owner here, or has a name of its own here."""
    return bool(gap.free) or not _NAMEABLE.isdisjoint([template.words[gap.after], *dropped, template.words[gap.before]])
