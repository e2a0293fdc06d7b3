"""Whether a difference inside a license's text changes what the license says."""

from __future__ import annotations

from difflib import SequenceMatcher

from licet.detection import vocabulary
from licet.detection.alignment import Gap
from licet.detection.prose import is_break
from licet.detection.template import Template
from licet.detection.words import Document

_NEUTRAL = vocabulary.FUNCTION_WORDS | vocabulary.WORK | vocabulary.PARTIES | vocabulary.WORDING
_NAMEABLE = vocabulary.WORK | vocabulary.PARTIES
_NEGATING_PREFIXES = ("un", "in", "ir", "non", "dis")
_CLAUSE = 8  # words; to leave out as many is to leave out a term
_SLACK = 2  # words at either end of an inserted sentence that may have been aligned by chance


def own_sentences(document: Document, gap: Gap) -> range | None:
    """The words of an insertion that stands by itself, rather than inside one of the license's sentences."""
    if not gap.added:
        return None
    slack = range(_SLACK + 1 if len(gap.added) > 2 * _SLACK else 1)
    starts = (gap.added.start - step for step in slack if is_break(document, gap.added.start - step))
    stops = (gap.added.stop + step for step in slack if is_break(document, gap.added.stop + step))
    start, stop = next(starts, None), next(stops, None)
    return None if start is None or stop is None else range(start, stop)


def changes_meaning(document: Document, template: Template, gap: Gap) -> bool:
    added = {at: word for at in gap.added if not _is_numbering(word := document.words[at])}
    dropped = [word for position in gap.dropped if not _is_numbering(word := template.words[position])]
    all_dropped = "".join(template.words[position] for position in gap.dropped)
    if "".join(document.words[at] for at in gap.added) == all_dropped:
        return False
    if vocabulary.RESTRICTION.search(" ".join(added.values())):
        return True
    foreign = [at for at, word in added.items() if word not in _NEUTRAL and not _is_respelling(word, dropped)]
    if _in_disclaimer(template, gap):
        foreign = [at for at in foreign if added[at] not in vocabulary.DISCLAIMER]
        return len(foreign) > (6 if _takes_a_name(template, gap, dropped) else 2) + gap.free
    lost = [word for word in dropped if not _is_respelling(word, list(added.values()))]
    if not vocabulary.OPERATIVE_WORDS.isdisjoint(lost) or sum(word not in _NEUTRAL for word in lost) >= _CLAUSE // 2:
        return True
    if len(gap.added) <= gap.free:
        return any(added[at] in ("not", "only", "except", "excluding", "unless") for at in foreign) or any(
            added[at] == "for" and at + 1 in foreign and document.as_written(at + 1).islower() for at in foreign
        )
    if any(added[at] in vocabulary.OPERATIVE_WORDS for at in foreign):
        return True
    if _takes_a_name(template, gap, dropped):
        foreign = [at for at in foreign if document.as_written(at).islower()]
        return len(foreign) > (2 if not _NAMEABLE.isdisjoint(dropped) else 0)
    return bool(foreign)


def _is_numbering(word: str) -> bool:
    return len(word) == 1 or word.isdigit()


def _is_respelling(word: str, others: list[str]) -> bool:
    """Whether a word is one of the others with a slip, another ending, or a space more or less."""
    if len(others) > _CLAUSE:
        return word in others
    if any(word == prefix + other or other == prefix + word for other in others for prefix in _NEGATING_PREFIXES):
        return False
    return any(
        word == other or (len(word) > 3 and SequenceMatcher(None, word, other).ratio() >= 0.8) for other in others
    )


def _in_disclaimer(template: Template, gap: Gap) -> bool:
    if gap.dropped:
        return all(template.in_disclaimer[position] for position in gap.dropped)
    return template.in_disclaimer[gap.after] and template.in_disclaimer[gap.before]


def _takes_a_name(template: Template, gap: Gap, dropped: list[str]) -> bool:
    """Whether the license speaks of the work or of its owner here, or has a name of its own here."""
    return bool(gap.free) or not _NAMEABLE.isdisjoint([template.words[gap.after], *dropped, template.words[gap.before]])
