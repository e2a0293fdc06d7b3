"""What no tag or license text accounts for: statements, and then whatever is left over as added terms."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from licet.detection import corpus, riders
from licet.detection.boilerplate import Boilerplate
from licet.detection.combining import ADDITIONS, base_of
from licet.detection.matches import Match, match_at, rider_at, stretched
from licet.detection.notices import split_vague
from licet.detection.prose import Sentence
from licet.detection.statements import TITLE_REACH, read_statements
from licet.detection.words import Document, Marks
from licet.expressions import terms
from licet.expressions.families import narrows

REACH = 600  # characters around a license in which code and READMEs are read for riders
_HEADER = 2000  # characters at the top of any file, which are read for restrictions


class Leftovers:
    """`found` holds the tags and texts, weak ones too. `is_license` says that the file is there to state a license."""

    def __init__(
        self, document: Document, prose: list[Sentence], found: list[Match], threshold: float, is_license: bool
    ) -> None:
        self._document, self._prose, self._found = document, prose, found
        self._threshold, self._is_license = threshold, is_license
        self._said = read_statements(document, prose, found, is_license)

    def read(self, inside: Marks, patterns: Mapping[str, str], thorough: bool) -> list[Match]:
        """All of the file's matches. `inside` marks the license texts, and `patterns` has their references."""
        found = _scoped([*self._found, *(part for said in self._said for match in said for part in split_vague(match))])
        sure = [match for match in found if match.expression and match.score >= self._threshold]
        bases = {base_of(term) for match in sure if match.expression for term in terms(match.expression)}
        boilerplate = Boilerplate(
            [pattern for term, pattern in patterns.items() if base_of(term) in bases],
            [text for name, entry in corpus.spdx_entries().items() if base_of(name) in bases for text in entry[1:]]
            if thorough
            else [],
        )
        spans = list(self._added_terms(sure, inside, boilerplate))
        if not spans and all(match.matcher in ("name", "introduction") for match in found):
            spans = self._unknown_license()
        found, weak_spans = self._without_echoes(found, bases)
        for start, end in _merged(sorted(spans + weak_spans), self._document):
            if sure:
                found.append(rider_at(self._document, start, end, "rider:added-text"))
            else:
                found.append(match_at(self._document, start, end, "terms", None, 0.0))
        return self._with_titles(found)

    def _added_terms(self, sure: list[Match], inside: Marks, boilerplate: Boilerplate) -> Iterator[tuple[int, int]]:
        near = Marks(len(self._document.text))
        for match in sure:
            near.add(match.start - REACH, match.end + REACH)
        descriptive = {sentence.paragraph for sentence in self._prose if riders.tells_provenance(sentence.text)}
        # A file that gathers several licenses is expected to say what each is for.
        is_collection = len({m.expression for m in sure if m.matcher == "text" or m.for_a_part} - set(ADDITIONS)) > 1
        for sentence, said in zip(self._prose, self._said, strict=True):
            if self._is_license or sentence.start in inside:
                is_statement = any(match.matcher != "name" for match in said)
                is_descriptive = sentence.start not in inside and (is_collection or sentence.paragraph in descriptive)
                is_term = riders.is_term_in_license(sentence.text, is_statement, is_descriptive)
            elif sentence.start in near:
                is_term = riders.is_term_near_license(sentence.text)
            else:
                is_term = sentence.start < _HEADER and riders.is_restriction(sentence.text)
            if is_term and not boilerplate.covers(sentence.text):
                yield sentence.start, sentence.end

    def _unknown_license(self) -> list[tuple[int, int]]:
        """A license file that speaks of terms, and neither names a license nor points at one, is itself the terms."""
        if not self._is_license:
            return []
        return [(each.start, each.end) for each in self._prose if riders.speaks_of_terms(each.text)]

    def _with_titles(self, found: list[Match]) -> list[Match]:
        """A text takes in its title, unless something that counts, such as a rider, stands between them."""
        kept: list[Match] = []
        for match in sorted(found, key=lambda match: match.start):
            title = kept[-1] if kept and match.matcher == "text" and kept[-1].rule == "name:title" else None
            named, term = str(title and title.expression), str(match.expression)
            if title and match.start - title.end < TITLE_REACH and (named == term or narrows(term, named)):
                kept[-1] = stretched(self._document, match, title.start, match.end)
            else:
                kept.append(match)
        return kept

    def _without_echoes(self, found: list[Match], bases: set[str]) -> tuple[list[Match], list[tuple[int, int]]]:
        """Drops the weak texts that are only a notice or a disclaimer. The others are terms of no known license."""
        notices = Marks(len(self._document.text))
        for match in found:
            if match.matcher == "notice":
                notices.add(match.start, match.end)
        kept, unknown = [], []
        for match in found:
            if match.matcher in ("text", "exception") and match.score < self._threshold:
                if (match.start + match.end) // 2 in notices or riders.is_disclaimer(match.text):
                    continue
                if base_of(str(match.expression)) not in bases:
                    unknown.append((match.start, match.end))
            kept.append(match)
        return kept, unknown


def _scoped(found: list[Match]) -> list[Match]:
    """In order. A text that follows "some files are under this license" covers those files alone."""
    found = sorted(found, key=lambda match: match.start)
    is_for_a_part = False
    for index, match in enumerate(found):
        if match.matcher == "text":
            found[index] = match._replace(for_a_part=is_for_a_part)
            is_for_a_part = False
        elif match.matcher in ("notice", "introduction"):
            is_for_a_part = match.for_a_part
    return found


def _merged(spans: list[tuple[int, int]], document: Document) -> list[tuple[int, int]]:
    merged: list[tuple[int, int]] = []
    for start, end in spans:
        if merged and (start <= merged[-1][1] or not document.plain[merged[-1][1] : start].strip()):
            merged[-1] = merged[-1][0], max(end, merged[-1][1])
        else:
            merged.append((start, end))
    return merged
