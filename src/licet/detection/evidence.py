"""Keeps a package from being denied for text beside its license in which no sentence restricts anything.

In a package's own license file, a stretch of unknown terms is a license that licet does not know. The files of what it
bundles also hold descriptions, credits and FAQs, so there a denial needs a sentence that is a restriction.
"""

from __future__ import annotations

import re

from licet.detection.grading import Grade, Setting, grade_in_license
from licet.detection.matches import Match
from licet.detection.prose import sentences
from licet.detection.sections import Section
from licet.detection.words import FileText
from licet.expressions import NOASSERTION, Node, category, terms
from licet.expressions.families import members, narrows

_MOST_GRADED = 100_000  # characters
_LONGEST_LIST_ITEM = 15  # words
# "Copyright FAQ". A file with such a heading puts its license's terms into other words.
_FAQ_HEADING = re.compile(r"(?m)^[\w #*=-]{0,30}(?:\bFAQ|Frequently [Aa]sked [Qq]uestions)\W{0,30}$")
# What a restriction is about where an open license stands beside it. A long list has many sentences that only sound
# like one, such as "You cannot remove any notices".
_PLAIN_LIMIT = re.compile(
    r"""(?ix) \b(?:
      (?:non-?)?commerc\w+ | non-?profit | fees? | pa(?:y|id|yment) | purchas\w+ | subscription | royalties | revenue
    | proprietary | confidential | evaluation | trial | academic | educational | research | personal\ use | internal\w*
    | compet(?:e|es|ing|it\w+) | hosted | as\ a\ service | production | enterprise | military | weapons? | expires?
    | (?:not|never|no\ one\ may)\ (?!intended|designed)(?:\w+,?\ ){0,3}?
      (?:(?:re-?)?distribut|cop(?:y|ied)|modif|(?:re)?s(?:ell|old)|used?\b)\w*
    | only\ (?:\w+\ )?(?:used?|for|with) | use\ only | solely | prohibited | forbidden
    )\b"""
)
# "The article is copyright Zq Press, and it may not be sold": a sentence about something that is only referred to.
_ON_OTHER_MATTER = re.compile(
    r"(?i)\W*(?:note: )?(?:(?!software|code|and)\S+ ){0,3}"
    r"(?:articles?|papers?|books?|corpus|corpora|documentation|logos?)"
    r" (?:is|are|may)\b(?!.*\b(?:software|code|program|library|package)\b)"
)
# What shows an unknown license to be a closed one, whatever the grammar of its sentences.
_CLOSED_LICENSE = re.compile(
    r"(?i)(?<!may )reverse.engineer|decompil|(?:binary|object code) form only|non-?transferr?able"
)


def demand_evidence(section: Section, file_text: str, stated: Node | None) -> None:
    """Turns into unclear text a section's unknown terms that restrict nothing, and licenses that it only mentions.

    `stated` is what its whole file comes to.
    """
    mentions = [match for match in section.matches if _is_mere_mention(match)]
    mentions += [clue for clue in section.clues if _is_mild_either_way(clue, stated)]
    riders = [match for match in section.matches if match.matcher == "rider" and match.expression == NOASSERTION]
    unknown = [clue for clue in section.clues if clue.matcher == "terms"]
    if not riders and not unknown and not mentions:
        return
    is_explained = bool(section.texts) and bool(_FAQ_HEADING.search(file_text, 0, _MOST_GRADED))
    doubtful = {match for match in (*riders, *unknown) if is_explained or not _is_evidence(match, section)}
    doubtful.update(mentions)
    section.matches = [match for match in section.matches if match not in doubtful]
    section.clues = [clue for clue in section.clues if clue not in doubtful]
    for match in sorted(doubtful, key=lambda match: match.start):
        section.clues.append(match._replace(matcher="unclear", rule="unclear", expression=None, score=0.0))


def is_on_reading_matter(sentence: str) -> bool:
    """Returns whether a sentence is only about a paper, a book, documentation or a logo. A corpus may ship."""
    return bool(_ON_OTHER_MATTER.match(sentence)) and not re.search(r"(?i)\bcorp(?:us|ora)\b", sentence)


def _is_mild_either_way(clue: Match, stated: Node | None) -> bool:
    """Whether a name such as "the OFL" may mean a permissive license or weak copyleft, and nothing stricter."""
    if clue.rule != "notice:vague" or len(terms(clue.expression or "")) != 1:
        return False
    name = str(clue.expression)
    is_settled = any(narrows(license, name) for license in terms(stated or ""))
    return not is_settled and set(map(category, members(name))) == {"permissive", "weak-copyleft"}


def _is_mere_mention(match: Match) -> bool:
    """Whether a license is only named in passing. In a short line, such as "libzq: GPL-2.0", the name is a grant."""
    return match.rule == "notice:name" and len(match.text.split()) > _LONGEST_LIST_ITEM


def _is_evidence(match: Match, section: Section) -> bool:
    if len(match.text) > _MOST_GRADED:
        return False
    if match.rule == "rider:changed-text":
        return bool(_PLAIN_LIMIT.search(" ".join(match.text.split())))
    if not section.licenses and _CLOSED_LICENSE.search(match.text):
        return True
    for sentence in sentences(FileText(match.text), 0, len(match.text)):
        if _ON_OTHER_MATTER.match(sentence.text):
            continue
        is_plain = not section.licenses or _PLAIN_LIMIT.search(sentence.text)
        if is_plain and grade_in_license(sentence.text, Setting()) == Grade.RESTRICTION:
            return True
    return False
