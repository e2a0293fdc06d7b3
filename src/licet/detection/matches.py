"""What is found in a file: matches, the detections that they form, and clues."""

from __future__ import annotations

from typing import Literal

from licet.detection.words import FileText
from licet.expressions import NOASSERTION, Node
from licet.model.tuples import NamedTuple

CLUE_SCORE = 0.5
NOTICE_SCORE = 0.95
_RIDER_SCORE = 0.9

Matcher = Literal[
    "tag", "text", "exception", "notice", "name", "rider", "terms", "unclear", "introduction", "choice", "reference"
]


class Match(NamedTuple):
    """One span of a file, in characters, and what it says.

    matcher:
        `tag`: an `SPDX-License-Identifier`.
        `text`, `exception`: the text of a license or of an exception to one.
        `notice`: a sentence that puts the work under a license.
        `name`: a license's name or address, with no such sentence.
        `rider`: terms added to a license, or a change to its text.
        `terms`: terms that are no known license, in a file with no known one.
        `unclear`: text beside a license that is neither plainly harmless nor plainly a restriction.
        `introduction`: words that announce a license and name none.
        `choice`: words that offer a choice among the licenses nearby.
        `reference`: a pointer to another file, which `target` names.
    """

    matcher: Matcher
    expression: Node | None
    score: float
    start: int
    end: int
    start_line: int
    end_line: int
    text: str
    rule: str
    for_a_part: bool = False  # it is said to cover only some of the work, so no choice made elsewhere lifts it
    target: str | None = None
    path: str | None = None  # of the file that holds it, if a reference led there


class Detection(NamedTuple):
    """Matches that belong together, and the one expression that they amount to."""

    expression: Node
    matches: tuple[Match, ...]
    log: tuple[str, ...] = ()


class Findings(NamedTuple):
    """Everything found in one file."""

    expression: Node | None = None
    detections: tuple[Detection, ...] = ()
    clues: tuple[Match, ...] = ()

    @property
    def matches(self) -> list[Match]:
        """The matches of all detections."""
        return [match for detection in self.detections for match in detection.matches]


def match_at(
    file: FileText, start: int, end: int, matcher: Matcher, expression: Node | None, score: float, rule: str = ""
) -> Match:
    """Returns a match for a span of a file. Its rule is named after its matcher, unless one is given."""
    return Match(
        matcher,
        expression,
        round(score, 3),
        start,
        end,
        start_line=file.line_at(start),
        end_line=file.line_at(max(start, end - 1)),
        text=file.text[start:end],
        rule=rule or matcher,
    )


def rider_at(file: FileText, start: int, end: int, rule: str) -> Match:
    """Returns a match for added or changed terms."""
    return match_at(file, start, end, "rider", NOASSERTION, _RIDER_SCORE, rule)


def stretched(file: FileText, match: Match, start: int, end: int) -> Match:
    """Returns a match over a longer span."""
    longer = match_at(file, start, end, match.matcher, match.expression, match.score, match.rule)
    return longer._replace(for_a_part=match.for_a_part)
