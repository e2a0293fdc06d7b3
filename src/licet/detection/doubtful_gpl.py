"""Turns into unclear text a part's GPL where the files leave open whether it binds those who ship the part."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator, Mapping, Sequence

from licet.detection.combining import base_of
from licet.detection.dependency import expression_of_files, lone_text
from licet.detection.matches import Findings, Match
from licet.detection.names import find_names
from licet.detection.sections import Section
from licet.detection.vocabulary import Phrases
from licet.expressions import Group, all_of, category, terms
from licet.expressions.families import members
from licet.model.licenses import Passage

# Beside a milder license: "the GPL and/or the MPL", "BSD/GPL", "BSD or GPL", "GPL and BSD for different components"
_SAYS_NOT_WHICH = re.compile(
    r"(?i)\band/or\b(?!\W+modif)|\bdual\b|(?:/|\bor\s+)GPL|\bfor\s+(?:different|various)\s+(?:components|parts)"
)
# What is under the GPL may not be in the package, or may have another license as well.
_HEDGES = Phrases(
    r"""
    not (?:included|bundled|shipped|distributed|part of) | optional | external (?:program|tool|command)s?
    (?:if|when) (?:linked|built|compiled) | was originally | (?:is|are) also (?:available|granted|offered)
    independent implementation | ^some of the (?:stand-?alone )?(?:binaries|tools|utilities) are
    # A heading, above an offer of source for whatever may be under the GPL.
    ^GPL licen[sc]ed (?:software|components)$
    """
)


def bare_gpl_files(own: Mapping[str, Findings]) -> list[Passage]:
    """Returns a passage for each of a part's files that holds the bare GPL, beside one with a milder license.

    That is mostly a choice, or is for the library's tools, but nothing says so.
    """
    tree = expression_of_files(own)
    if not isinstance(tree, Group) or tree.operator == "or":
        return []
    texts = {path: lone_text(findings) for path, findings in own.items() if findings.expression}
    milder = [path for path, license in texts.items() if _is_milder(license)]
    if not milder or not all(texts.values()):
        return []
    required = {base_of(part) for part in tree.parts if isinstance(part, str)}
    beside = f"{texts[milder[0]]} in {posixpath.basename(milder[0])}"
    return [
        Passage(path, 1, _stands_beside(license, beside))
        for path, license in texts.items()
        if _is_gpl(license) and license in required
    ]


def doubt_bare_gpl(sections: Sequence[Section], *, is_own_file: bool, is_list: bool) -> None:
    """Does as `bare_gpl_files` for the texts of one file that follow each other with no word between them.

    What follows the package's own license in `is_own_file` is never in doubt. In `is_list`, a list of many projects'
    licenses, only the LGPL is taken to belong with the GPL.
    """
    for run in _runs(sections):
        if is_own_file and run[0] is sections[0]:
            continue
        lesser = [license for section in run for license in section.texts if license.startswith("LGPL-")]
        milder = lesser
        if not is_list:
            milder = lesser + list(filter(_is_milder, run[0].texts))
        for section in run:
            is_gpl_alone = all(map(_is_gpl, section.licenses)) and _has_only_texts(section)
            if milder and is_gpl_alone:
                _withdraw_gpl(section, _stands_beside(min(section.licenses), min(milder)))


def doubt_qualified_gpl(section: Section) -> None:
    """Doubts a GPL that is for Bison's output, or whose own sentence leaves open whether it applies."""
    if any(" WITH Bison-" in term for match in section.matches for term in terms(match.expression or "")):
        _withdraw_gpl(section, "the GPL with Bison's exception, which frees a generated parser but not Bison itself")
    for match in section.matches:
        if match.matcher == "notice" and any(map(_is_gpl, terms(match.expression or ""))) and _is_hedged(match):
            _withdraw_gpl(section, match.text, only=match)


def _is_hedged(notice: Match) -> bool:
    sentence = " ".join(notice.text.split())
    if _HEDGES.search(sentence):
        return True
    named = [meaning for name in find_names(sentence) for term in name.terms for meaning in members(term) or (term,)]
    return any(map(_is_milder, named)) and bool(_SAYS_NOT_WHICH.search(sentence))


def _runs(sections: Sequence[Section]) -> Iterator[list[Section]]:
    run: list[Section] = []
    for section in sections:
        if run and not section.subject.is_bare:
            yield run
            run = []
        run.append(section)
    yield run


def _has_only_texts(section: Section) -> bool:
    return bool(section.texts) and all(match.matcher == "text" for match in section.matches if match.expression)


def _withdraw_gpl(section: Section, passage: str, only: Match | None = None) -> None:
    """Takes the GPL out of a section's matches, or out of `only` one, and puts a passage where it first stood."""
    kept = []
    withdrawn = []
    for match in section.matches:
        named = terms(match.expression or "")
        is_choice = isinstance(match.expression, Group) and match.expression.operator == "or"
        if is_choice or only not in (None, match) or not any(map(_is_gpl, named)):
            kept.append(match)
            continue
        withdrawn.append(match)
        others = [term for term in named if not _is_gpl(term) and not term.startswith("GFDL-")]
        if others:
            kept.append(match._replace(expression=all_of(others)))
    if not withdrawn:
        return
    section.matches = kept
    section.clues.append(withdrawn[0]._replace(matcher="unclear", rule="unclear:gpl", expression=None, text=passage))
    left = {base_of(term) for match in kept for term in terms(match.expression or "")}
    section.licenses &= left
    section.texts &= left


def _stands_beside(gpl: str, other: str) -> str:
    return f"{gpl} stands beside {other}, with no word on whether both apply"


def _is_gpl(license: str) -> bool:
    return license.startswith("GPL-")


def _is_milder(license: str) -> bool:
    return license.startswith("LGPL-") or category(license) in ("permissive", "weak-copyleft")
