"""Reading one file: tags and license texts first, then every sentence that those leave unexplained."""

from __future__ import annotations

import re
from collections.abc import Iterator

from licet.detection.alignment import Gap
from licet.detection.combining import ADDITIONS, findings_of
from licet.detection.cues import spans_of
from licet.detection.edits import grade_of_edit, own_sentences, rejoined
from licet.detection.exceptions import with_exceptions
from licet.detection.grading import Grade
from licet.detection.implied_notices import TOP
from licet.detection.matches import Findings, Match, match_at, rider_at
from licet.detection.prose import Sentence, has_code, header_end, sentences
from licet.detection.tags import find_tags
from licet.detection.template import compiled
from licet.detection.texts import TextFound, best_of, main_index, search_further
from licet.detection.unmatched import REACH, UnmatchedText
from licet.detection.vocabulary import LIMITING_WORDS
from licet.detection.words import FileText, Marks, split_words
from licet.model.tuples import NamedTuple

# A file with none of these is not split into words at all.
_CUES = (
    "licen", "copyright", "copying", "permis", "permit", "redistribut", "warrant", "public domain", "gpl", "cc0",
    "confidential", "commercial", "d under", "e under", "s under", "proprietary", "agreement", "trade secret",
    "rights reserved", "resale", "be sold", "use only", "purposes only", "terms of", "prohibited", "lizenz",
    "this software", "the software", "you may not", "same terms", "this notice", "eula",
)  # fmt: skip
# These are cues only at the top of a file, where a name by itself is a header: "Apache 2.0", "zq 1.2.0 | MIT".
_NAME_CUES = re.compile(r"creative ?commons|cc[ -]by|attribution-|\| mit\b|(?:apache|bsd|[ecm]pl|cddl)[ ,v-]+\d")
_SHORT_FILE = 4000  # characters; all of one is read as prose
_MOST_PROSE = 400_000  # characters; so much unknown text in a license file is reported whole, and not read
_LICENSE_SHARE = 0.4  # of a file's characters that license texts must fill to make it a license file
_LONGEST_BUSL_FORM = 8000  # characters
# Two lines in a row that open with a comment sign.
_COMMENTED = re.compile(r"(?m)^[ \t]*(?://|[*#;%]|--) .*\n[ \t]*(?://|[*#;%]|--) ")
# Parts of a license's file that its reference lacks: a form that the licensor fills in freely, and a history.
_BUSL_FORM = re.compile(r"\b(?:Parameters|Licensor\W*:)")
_BUSL_NOTICE = re.compile(r"\W*Notice\W+The Business Source License \([^.]{20,90}\.\s+However,[^.]{20,150}\.")
_LAST_WORD = re.compile(r"(?i)licen[sc]e\.\s+")
_ANNOUNCES_AN_EXCEPTION = re.compile(r"following\W+(?:special\W+)?exception")
_PYTHON_HISTORY = re.compile(r"(?s)HISTORY OF THE SOFTWARE.{500,6000}?OTHERWISE USING PYTHON")


class _Pass(NamedTuple):
    """The result of reading a file against some reference texts."""

    findings: Findings
    is_open: bool  # some legal text is left that further references may explain


def detect(text: str, threshold: float, is_license: bool | None = None) -> Findings:
    """Returns the licenses, restrictions and clues in a text.

    `is_license` says whether the file is there to state a license; None leaves that to be told from the text.
    """
    if not is_license and not _has_a_cue(text):
        return Findings()
    file = FileText(text)
    candidates = main_index().search(file.words)
    reader = _Reader(file, threshold, is_license)
    first = reader.read(best_of(candidates), thorough=False)
    if not first.is_open or len(text) > _MOST_PROSE:
        return first.findings
    # What is left may be an exception, or a license or preamble that only the slower source has.
    candidates += search_further(file.words, best_of(candidates))
    second = reader.read(best_of(candidates), thorough=True)
    if first.findings.expression and not second.findings.expression:
        return first.findings
    return second.findings


def _has_a_cue(text: str) -> bool:
    lower = text.lower()
    return any(cue in lower for cue in _CUES) or bool(_NAME_CUES.search(text[:TOP].lower()))


def load_matcher() -> None:
    """Loads now what `detect` needs for every text."""
    main_index()


class _Reader:
    """Reads one file against some reference texts, and perhaps once more against further ones."""

    def __init__(self, file: FileText, threshold: float, is_license: bool | None) -> None:
        self._file = file
        self._threshold = threshold
        self._is_license = is_license
        self._sentences: dict[tuple[int, int], list[Sentence]] = {}  # by span; the second pass has most of them again

    def read(self, texts: list[TextFound], thorough: bool) -> _Pass:
        file, threshold, is_license = self._file, self._threshold, self._is_license
        explained, inside = Marks(len(file.text)), Marks(len(file.text))
        found: list[Match] = []
        for text in texts:
            match = _text_match(file, text)
            found.append(match)
            if match.score >= threshold:
                explained.add(match.start, match.end)
                inside.add(*file.span_of(text.alignment.core))
                found += _changes(file, text, explained)
        for history in _python_histories(file, texts):
            explained.add(*history)
        for tag in find_tags(file):
            found.append(tag)
            explained.add(tag.start, tag.end)
        spans = _unexplained(file, explained, found, bool(is_license))
        if is_license and sum(end - start for start, end in spans) > _MOST_PROSE:
            found.append(rider_at(file, spans[0][0], spans[-1][1], "rider:added-text"))
            spans = []
        prose = [sentence for span in spans for sentence in self._sentences_in(span)]
        if is_license is None:
            is_license = _is_mostly_license(file, found, explained, prose)
        patterns = {text.reference.term: text.reference.pattern for text in texts}
        found, has_other_terms = UnmatchedText(file, prose, found, threshold, is_license).read(
            inside, patterns, thorough
        )
        matches = [match for match in found if _is_sure(match, threshold)]
        clues = [match for match in found if not _is_sure(match, threshold)]
        is_open = has_other_terms or any(map(_may_be_explained, found))
        matches, clues = with_exceptions(matches, clues, is_source=self._is_license is None)
        return _Pass(findings_of(matches, clues), is_open)

    def _sentences_in(self, span: tuple[int, int]) -> list[Sentence]:
        if span not in self._sentences:
            self._sentences[span] = list(sentences(self._file, *span))
        return self._sentences[span]


def _may_be_explained(match: Match) -> bool:
    """Whether a match is or announces legal text that a further reference may have."""
    if match.matcher == "notice":
        return bool(_ANNOUNCES_AN_EXCEPTION.search(match.text))
    return match.matcher in ("rider", "unclear")


def _is_sure(match: Match, threshold: float) -> bool:
    """A rider counts at any threshold, and unclear text at none."""
    return match.matcher == "rider" or (match.score >= threshold and match.matcher != "unclear")


def _text_match(file: FileText, text: TextFound) -> Match:
    reference, alignment = text
    start, end = file.span_of(alignment.span)
    # "... is under the Acme License." ends in a word that the title of the text below it has too.
    last_word = _LAST_WORD.match(file.plain, start)
    if last_word and file.plain[file.line_start(start) : start].strip():
        start = last_word.end()
    if reference.term == "BUSL-1.1":
        if form := _BUSL_FORM.search(file.plain, max(0, start - _LONGEST_BUSL_FORM), start):
            start = form.start()
        if notice := _BUSL_NOTICE.match(file.plain, end):
            end = notice.end()
    match = match_at(file, start, end, "text", reference.term, alignment.score, reference.rule)
    if reference.is_exception:
        return match._replace(matcher="exception")
    return match


def _changes(file: FileText, text: TextFound, explained: Marks) -> Iterator[Match]:
    """Yields the edits to a license's text that are not harmless. Inserted sentences are left to be read as prose."""
    reference, alignment = text
    if reference.term in ADDITIONS:
        return
    template = compiled(reference.pattern)
    for gap in rejoined(file, template, alignment.gaps):
        if reference.term == "BUSL-1.1" and not template.needed_before[gap.after]:
            continue
        if _is_short_name(file, gap, reference.term):
            continue
        edit = gap
        if inserted := own_sentences(file, template, gap):
            explained.remove(*file.span_of(inserted))
            edit = gap._replace(added=range(0))
        grade = grade_of_edit(file, template, edit)
        words = gap.added or range(gap.added.start - 1, gap.added.start + 1)
        if grade == Grade.RESTRICTION:
            yield rider_at(file, *file.span_of(words), "rider:changed-text")
        elif grade == Grade.UNCLEAR:
            yield match_at(file, *file.span_of(words), "unclear", None, 0.0, "unclear:changed-text")


def _is_short_name(file: FileText, gap: Gap, term: str) -> bool:
    """Whether all that is added is how the license's id begins, as "(CC-BY)" in the title of CC-BY-4.0."""
    added = file.words[gap.added.start : gap.added.stop]
    return bool(added) and not gap.dropped and added == split_words(term)[: len(added)]


def _python_histories(file: FileText, texts: list[TextFound]) -> list[tuple[int, int]]:
    """Returns the spans of the history that opens Python's license."""
    if not any(text.reference.term.startswith(("PSF-", "Python-")) for text in texts):
        return []
    return [found.span() for found in _PYTHON_HISTORY.finditer(file.plain) if not LIMITING_WORDS.search(found[0])]


def _unexplained(file: FileText, explained: Marks, found: list[Match], is_license: bool) -> list[tuple[int, int]]:
    """The text to read as prose. In a long file that is no license, only what is near a legal word."""
    size = len(file.text)
    wanted = Marks(size)
    if is_license or size <= _SHORT_FILE:
        wanted.add(0, size)
    else:
        wanted.add(0, header_end(file))
        cues = spans_of(_CUES, file.plain.replace("\u0130", "I").lower())
        for start, end in [*cues, *((match.start, match.end) for match in found)]:
            wanted.add(file.line_start(start - REACH), end + REACH)
    for span in explained.spans():
        wanted.remove(*span)
    return wanted.spans()


def _is_mostly_license(file: FileText, found: list[Match], explained: Marks, prose: list[Sentence]) -> bool:
    """Returns whether a file of any name holds a license text, and is no source file that opens with one."""
    first = next((match for match in found if match.matcher == "text"), None)
    if first is None or explained.count() < _LICENSE_SHARE * len(file.text):
        return False
    if file.text[:100].lstrip().startswith(("/*", "//")) or _COMMENTED.search(first.text[:400]):
        return False
    return not has_code("\n".join(file.text[file.line_start(each.start) : each.end] for each in prose[:200]))
