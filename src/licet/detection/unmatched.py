"""The text that no tag or license text accounts for: its statements about licenses, and a grade for the rest."""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Mapping

from licet.detection import corpus, harmless
from licet.detection.agreements import is_contract, is_legal_text
from licet.detection.boilerplate import Boilerplate
from licet.detection.combining import ADDITIONS, base_of
from licet.detection.graded_spans import GradedSpan, merged
from licet.detection.grading import Grade, Place, Setting, grade_in_code, grade_in_license
from licet.detection.implied_notices import TITLE_REACH
from licet.detection.matches import Match, match_at, rider_at, stretched
from licet.detection.names import find_names
from licet.detection.notice_grants import without_unknown_name
from licet.detection.notices import split_vague
from licet.detection.prose import Sentence, header_end, is_code, opening_comments_end
from licet.detection.statements import read_statements
from licet.detection.summaries import restates_a_license
from licet.detection.unknown_licenses import unknown_license_in
from licet.detection.words import LINK, FileText, Marks
from licet.expressions import Node, category, terms
from licet.expressions.families import narrows
from licet.model.tuples import NamedTuple

REACH = 600  # characters around a license in which code and READMEs are read for terms
_SHORTEST_LICENSE = 3  # sentences of terms that make a header a license of its own
_SHORTEST_SECOND_LICENSE = 10  # and that do so beside a known license
_SHORTEST_NEAR_MISS = 10  # words
_LONGEST_OPTION = 1200  # characters
_PERMISSIVE = ("permissive", "public-domain")
_SPEAKS_OF_TERMS = re.compile(r"(?i)\b(?:agree\w*|terms|conditions|you|permission|licensees?|must|shall|may|rights?)\b")
_GRANTS = re.compile(r"(?i)\b(?:granted|grants|permitted|may|can|free(?:ly)?)\b")
_INSTEAD = re.compile(r"Alternat\w+ly,\s+(?:the\s+contents\s+of\s+)?this\s+(?:file|software|program|library)\s+may\b")
_BOUND_BY_LICENSE = re.compile(r"(?i)\bexcept in (?:compliance|accordance) with (?:the|this) licen[sc]e")
# https://example.test/legal/eula.html, https://example.test/commercial-license
_LINK_TO_A_CONTRACT = re.compile(
    r"(?i)https?://\S{1,200}?(?<![a-z])(?:eulas?|(?:commercial|enterprise)[-_/]?(?:licen[sc]e|terms)"
    r"|(?<!contributor.)licen[sc]e[-_]?agreement|licen[sc]es?/(?:commercial|enterprise))(?![a-z])"
)


class GradedMatches(NamedTuple):
    """All of a file's matches, with those for its riders, unknown terms and unclear text."""

    matches: list[Match]
    has_other_terms: bool  # some text has the wording of a license, be it harmless, and matched none


class UnmatchedText:
    """A file's sentences outside its tags and license texts.

    `found` holds those tags and texts, weak ones too. `is_license` says that the file is there to state a license.
    """

    def __init__(
        self, file: FileText, prose: list[Sentence], found: list[Match], threshold: float, is_license: bool
    ) -> None:
        self._file = file
        self._prose = prose
        self._threshold = threshold
        self._is_license = is_license
        self._statements = read_statements(file, prose, found, is_license)
        stated = [part for matches in self._statements for match in matches for part in split_vague(match)]
        self._found = _with_scopes([*found, *stated])
        self._licenses = [
            match for match in self._found if match.expression and match.score >= threshold and match.matcher != "rider"
        ]
        self._bases = {base_of(term) for match in self._licenses for term in terms(match.expression or "")}
        # A file that gathers several licenses is expected to say what each is for.
        gathered = [match for match in self._licenses if match.matcher == "text" or match.for_a_part]
        self._is_collection = len([match for match in gathered if match.expression not in ADDITIONS]) > 1
        self._header = self._header_of_unknown_terms()

    def read(self, inside: Marks, patterns: Mapping[str, str], thorough: bool) -> GradedMatches:
        """Returns the file's matches. `inside` marks the license texts, and `patterns` has their references.

        `thorough` also compares sentences with SPDX's wording of the file's licenses, which is slow to load.
        """
        spans = self._graded_sentences(inside, self._boilerplate(patterns, thorough))
        if self._is_unknown_license(spans):
            spans = [span._replace(grade=Grade.RESTRICTION) for span in spans]
        elif not self._is_license and not self._names_a_license() and _GRANTS.search(self._text_of(spans)):
            spans = [span._replace(grade=max(span.grade, Grade.UNCLEAR)) for span in spans]
        found, near_misses = self._without_echoes()
        spans = self._without_declined_option(spans + near_misses) + self._unknown_agreement()
        for span in merged(spans, self._file):
            if span.grade == Grade.UNCLEAR:
                found.append(match_at(self._file, span.start, span.end, "unclear", None, 0.0))
            elif span.grade == Grade.RESTRICTION and self._licenses:
                found.append(rider_at(self._file, span.start, span.end, "rider:added-text"))
            elif span.grade == Grade.RESTRICTION:
                found.append(match_at(self._file, span.start, span.end, "terms", None, 0.0))
        return GradedMatches(self._with_titles(found), has_other_terms=bool(spans))

    def _boilerplate(self, patterns: Mapping[str, str], thorough: bool) -> Boilerplate:
        own_patterns = [pattern for term, pattern in patterns.items() if base_of(term) in self._bases]
        if not thorough:
            return Boilerplate(own_patterns)
        entries = [entry for name, entry in corpus.spdx_entries().items() if base_of(name) in self._bases]
        return Boilerplate(own_patterns, [text for entry in entries for text in (entry.text, entry.header)])

    def _graded_sentences(self, inside: Marks, boilerplate: Boilerplate) -> list[GradedSpan]:
        """Returns the sentences that are more than harmless."""
        spans = []
        context = zip(self._prose, self._statements, self._settings(inside), self._places(), strict=True)
        for sentence, matches, setting, place in context:
            text = _as_graded(sentence.text, matches)
            if self._is_license or setting.is_inserted:
                grade = grade_in_license(text, setting)
            elif is_code(text):
                continue
            else:
                grade = grade_in_code(text, setting, place)
            if grade == Grade.HARMLESS or restates_a_license(sentence.text, self._bases):
                continue
            if not boilerplate.covers(sentence.text, grade == Grade.RESTRICTION):
                spans.append(GradedSpan(sentence.start, sentence.end, grade))
        return spans

    def _places(self) -> list[Place]:
        """Returns where each sentence stands, which matters in a file that is no license file."""
        near = Marks(len(self._file.text))
        near.add(0, header_end(self._file))
        for match in self._licenses:
            near.add(match.start - REACH, match.end + REACH)
        legal_end = 0
        if self._header and is_legal_text(_joined(self._header)):
            legal_end = self._header[-1].end
        places = []
        for sentence in self._prose:
            if sentence.start < legal_end:
                places.append(Place.IN_LEGAL_TEXT)
            elif sentence.start in near:
                places.append(Place.NEAR_LICENSE)
            else:
                places.append(Place.ELSEWHERE)
        return places

    def _header_of_unknown_terms(self) -> list[Sentence]:
        """Returns the sentences of the opening comments, in a source file that grants no known license."""
        if self._is_license or self._names_a_license():
            return []
        end = opening_comments_end(self._file)
        return [sentence for sentence in self._prose if sentence.start < end]

    def _unknown_agreement(self) -> list[GradedSpan]:
        """Returns a header that is a contract or the notice of an unknown license, or its links to a contract."""
        text = _joined(self._header)
        named = [match.expression for match in self._found if match.matcher == "name" and match.expression]
        is_notice = _BOUND_BY_LICENSE.search(text) and not any(map(_is_permissive, named))
        if text and (is_notice or is_contract(text)):
            return [GradedSpan(self._header[0].start, self._header[-1].end, Grade.RESTRICTION)]
        return [
            GradedSpan(sentence.start, sentence.end, Grade.UNCLEAR)
            for sentence in self._header
            if _LINK_TO_A_CONTRACT.search(self._file.text, sentence.start, sentence.end)
        ]

    def _settings(self, inside: Marks) -> list[Setting]:
        """Returns what the text around each sentence says about it."""
        descriptive = {sentence.paragraph for sentence in self._prose if harmless.tells_provenance(sentence.text)}
        text_starts = sorted(match.start for match in self._licenses if match.matcher == "text")
        has_pointer = any(match.matcher == "reference" for match in self._found)
        settings = []
        for sentence, matches in zip(self._prose, self._statements, strict=True):
            is_inserted = sentence.start in inside
            following = bisect_left(text_starts, sentence.end)
            heads_a_text = following < len(text_starts) and text_starts[following] - sentence.end < TITLE_REACH
            settings.append(
                Setting(
                    is_statement=any(match.matcher not in ("name", "unclear") for match in matches),
                    is_inserted=is_inserted,
                    is_descriptive=not is_inserted and (self._is_collection or sentence.paragraph in descriptive),
                    has_terms_at_hand=heads_a_text or has_pointer,
                )
            )
        return settings

    def _names_a_license(self) -> bool:
        """Returns whether the file grants a license, be it by a vague name, or points at one."""
        return bool(self._licenses) or any(match.matcher in ("notice", "tag", "reference") for match in self._found)

    def _is_unknown_license(self, spans: list[GradedSpan]) -> bool:
        """Returns whether the graded sentences are a license of their own."""
        if self._licenses:
            unclear = [span for span in spans if span.grade >= Grade.UNCLEAR]
            # A copyleft license often comes with long notes on what it means.
            is_plain = not self._is_collection and all(map(_is_permissive, self._bases))
            return is_plain and len(unclear) >= _SHORTEST_SECOND_LICENSE
        if not self._is_license:
            return len(spans) >= _SHORTEST_LICENSE and any(each.grade >= Grade.UNCLEAR for each in spans)
        if self._names_a_license():
            return False
        is_granted = any(span.grade == Grade.PERMISSIVE for span in spans)
        return is_granted or bool(_SPEAKS_OF_TERMS.search(self._text_of(spans))) or is_contract(_joined(self._prose))

    def _without_declined_option(self, spans: list[GradedSpan]) -> list[GradedSpan]:
        """Unknown terms bind nobody if the next words are "Alternatively, this file may be used under the GPL"."""
        offers = [match.start for match in self._found if match.rule == "choice:alternatively"]
        if not offers or not self._licenses or offers[0] != self._licenses[0].start:
            return spans
        if not _INSTEAD.match(self._file.plain, offers[0]):
            return spans
        return [span for span in spans if not offers[0] - _LONGEST_OPTION < span.start < offers[0]]

    def _text_of(self, spans: list[GradedSpan]) -> str:
        return " ".join(self._file.plain[span.start : span.end] for span in spans)

    def _without_echoes(self) -> tuple[list[Match], list[GradedSpan]]:
        """Drops the weak texts that are only a notice or a disclaimer. The others are terms of no known license."""
        notices = Marks(len(self._file.text))
        for match in self._found:
            if match.matcher == "notice":
                notices.add(match.start, match.end)
        kept, near_misses = [], []
        for match in self._found:
            if match.matcher in ("text", "exception") and match.score < self._threshold:
                if (match.start + match.end) // 2 in notices or harmless.is_disclaimer(match.text):
                    continue
                if match.matcher == "text" and base_of(str(match.expression)) not in self._bases:
                    if self._is_common_phrase(match):
                        continue
                    near_misses.append(GradedSpan(match.start, match.end, self._grade_of_near_miss(match)))
            kept.append(match)
        return kept, near_misses

    def _is_common_phrase(self, match: Match) -> bool:
        """Beside a license, a few words in common with a very short permissive one are no second license."""
        is_short = len(match.text.split()) < _SHORTEST_NEAR_MISS
        return is_short and bool(self._licenses) and _is_permissive(str(match.expression))

    def _grade_of_near_miss(self, match: Match) -> Grade:
        """A text that is close to a license which would not block is unclear. Its sentences are graded too."""
        is_mild = category(str(match.expression)) in (*_PERMISSIVE, "weak-copyleft")
        if is_mild and (self._licenses or not self._is_license):
            return Grade.UNCLEAR
        return Grade.RESTRICTION

    def _with_titles(self, found: list[Match]) -> list[Match]:
        """A text takes in its title, unless something that counts, such as a rider, stands between them."""
        kept: list[Match] = []
        for match in sorted(found, key=lambda match: match.start):
            if kept and _is_title_of(kept[-1], match):
                kept[-1] = stretched(self._file, match, kept[-1].start, match.end)
            else:
                kept.append(match)
        return kept


def _as_graded(sentence: str, matches: list[Match]) -> str:
    """A name that is not known is no further license, if its address is known: "a Creative Commons license, <link>"."""
    if not matches or matches[0].matcher != "notice" or LINK not in sentence or find_names(sentence):
        return sentence
    unknown = unknown_license_in(sentence)
    if unknown is None or unknown.is_closed:
        return sentence
    return without_unknown_name(sentence)


def _is_permissive(expression: Node) -> bool:
    return all(category(term) in _PERMISSIVE for term in terms(expression))


def _joined(sentences: list[Sentence]) -> str:
    return " ".join(sentence.text for sentence in sentences)


def _is_title_of(title: Match, text: Match) -> bool:
    if title.rule != "name:title" or text.matcher != "text" or text.start - title.end >= TITLE_REACH:
        return False
    return title.expression == text.expression or narrows(str(text.expression), str(title.expression))


def _with_scopes(found: list[Match]) -> list[Match]:
    """Returns the matches in order. A text that follows "some files are under this license" covers those alone."""
    found = sorted(found, key=lambda match: match.start)
    is_for_a_part = False
    for index, match in enumerate(found):
        if match.matcher == "text":
            found[index] = match._replace(for_a_part=is_for_a_part)
            is_for_a_part = False
        elif match.matcher in ("notice", "introduction"):
            is_for_a_part = match.for_a_part
    return found
