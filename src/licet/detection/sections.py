"""Splits a license file into sections, each about one thing: the work itself, or something that it bundles."""

from __future__ import annotations

import sys
from bisect import bisect_right

from licet.detection.clauses import listed_choice, split_clauses
from licet.detection.combining import ADDITIONS, base_of, family_name, findings_of
from licet.detection.matches import Findings, Match
from licet.detection.offers import Offers, is_empty_offer
from licet.detection.subjects import Subject, subject_of
from licet.expressions import Group, Node, category, terms
from licet.expressions.families import narrows

_MOST_OPTIONS = 3  # licenses in a choice that does not name them
_COMPANIONS = {"GPL-3.0", "LGPL-3.0"}  # the second is a set of permissions on top of the first
_PATENT_GRANTS = ("LicenseRef-GooglePatentClause", "LicenseRef-GooglePatentsFile")  # they only add a permission
_MOST_LISTS = 200  # offers of a choice in one file after which a list is looked for


class Section:
    """The matches and clues that are about one subject."""

    def __init__(self, subject: Subject, line: int | None) -> None:
        self.subject = subject
        self.line = line  # of its first grant
        self.matches: list[Match] = []
        self.clues: list[Match] = []
        self.licenses: set[str] = set()  # as `base_of` gives them
        self.texts: set[str] = set()  # those of `licenses` whose text it has
        self.any_version: set[str] = set()  # "GPL", where it grants "the MIT and GPL licenses" in one breath

    def findings(self) -> Findings:
        """Returns the section as if it were a file of its own."""
        options: list[str] = []
        for match in self.matches:
            if _is_choice(match.expression):
                options += terms(match.expression or "")
        versions: dict[str, str] = {}  # the first that follows for each of `any_version`
        # Version 3 of the LGPL has to come with the GPL's text.
        named = {
            base_of(term) for match in self.matches if match.matcher != "text" for term in terms(match.expression or "")
        }
        is_lesser_only = "LGPL-3.0" in named and "GPL-3.0" not in named
        matches = []
        for match in self.matches:
            if match.matcher == "text" and match.expression == "GPL-3.0-only" and is_lesser_only:
                continue
            if match.expression in _PATENT_GRANTS:
                continue
            # What follows a choice spells out its options, if less exactly: a text cannot show "or later".
            term = match.expression
            if _is_grant(match) and isinstance(term, str) and term not in options and " WITH " not in term:
                base = base_of(term)
                if family_name(term) in self.any_version:
                    term = versions.setdefault(family_name(term), term)
                term = next((option for option in options if _is_variant(base_of(option), base)), term)
            matches.append(match._replace(expression=term, for_a_part=False))
        return findings_of(matches, self.clues)

    def names(self, license: str) -> bool:
        """Returns whether the section has this license, or a vague name for it."""
        if family_name(license) in self.any_version:
            return True
        return any(_is_variant(license, other) or narrows(_as_term(license), other) for other in self.licenses)


def split_sections(text: str, findings: Findings) -> list[Section]:
    """Returns a file's sections in order. A file that grants nothing is one section."""
    matches, clues = _with_lists_read(text, findings)
    grants = [match for match in matches if _is_grant(match)]
    grants += [clue for clue in clues if clue.rule == "notice:vague"]
    grants.sort(key=lambda grant: grant.start)
    splitter = _Splitter(findings.expression, Offers([*matches, *clues]))
    end = 0
    for grant in grants:
        splitter.add(grant, subject_of(text, end, grant), shares_sentence=grant.start < end)
        end = max(end, grant.end)
    if not grants:
        splitter.open(Subject(0), None)

    for match in matches:
        splitter.section_of(match).matches.append(match)
    for clue in clues:
        splitter.section_of(clue).clues.append(clue)
    return splitter.sections


class _Splitter:
    """Takes a file's grants in order, and opens a section for each that belongs to no earlier one."""

    def __init__(self, tree: Node | None, offers: Offers) -> None:
        self.sections: list[Section] = []
        self._starts: list[int] = []  # where each stretch of the file starts
        self._homes: list[Section] = []  # the section that each stretch belongs to
        self._last_grants: list[Match | None] = []  # of each stretch
        self._first_grants: dict[Section, int] = {}  # where each starts
        self._awaiting: dict[str, Section] = {}  # by license: the last section that names it, and lacks its text
        self._shipping: Section | None = None  # the first section that ships
        self._offers = offers
        self._is_one_choice = _is_choice(tree) and len(terms(tree or "")) <= _MOST_OPTIONS

    def open(self, subject: Subject, line: int | None) -> Section:
        """Adds a section."""
        self.sections.append(Section(subject, line))
        if not self._homes:
            self._starts.append(0)
            self._homes.append(self.sections[0])
            self._last_grants.append(None)
        return self.sections[-1]

    def add(self, grant: Match, subject: Subject, *, shares_sentence: bool) -> None:
        """Puts a grant into the section that it belongs to."""
        licenses = {base_of(term) for term in terms(grant.expression or "")}
        home = None
        if self._homes and shares_sentence:
            home = self._homes[-1]
        elif self._homes:
            home = self._earlier_section(grant, subject, licenses)
            if subject.is_scoped and self._offers.has_alternative(range(grant.start, grant.start + 1)):
                # "Alternatively, these files are under the GPL" takes nothing from the license before it.
                subject = subject._replace(ships=False)
        home = home or self.open(subject, grant.start_line)
        self._first_grants.setdefault(home, grant.start)
        home.licenses |= licenses
        if grant.rule == "notice:any-version" and isinstance(grant.expression, Group):
            home.any_version |= {family_name(license) for license in licenses if "GPL-" in license}
        for license in licenses:
            if grant.matcher == "text":
                home.texts.add(license)
                self._awaiting.pop(license, None)
            elif license not in home.texts:
                self._awaiting[license] = home
        self._starts.append(max(subject.start, self._starts[-1]))
        self._homes.append(home)
        self._last_grants.append(grant)

    def section_of(self, match: Match) -> Section:
        """Returns the section of the stretch that a match starts in.

        A restriction that merely follows a grant for tests or docs may be about the whole work, so it goes to the
        file's first section that ships.
        """
        index = bisect_right(self._starts, match.start) - 1
        home = self._homes[index]
        grant = self._last_grants[index]
        is_added = match.expression in ADDITIONS or match.matcher in ("terms", "unclear")
        if home.subject.ships or not is_added or (grant and match.start < grant.end and index > 0):
            return home
        return self._first_that_ships()

    def _first_that_ships(self) -> Section:
        if self._shipping is None:
            shipping = (section for section in self.sections if section.subject.ships)
            self._shipping = next(shipping, None) or self.open(Subject(0), None)
        return self._shipping

    def _earlier_section(self, grant: Match, subject: Subject, licenses: set[str]) -> Section | None:
        current = self._homes[-1]
        if subject.is_scoped and subject.has_heading:
            return None
        if _is_announced_by(current, subject, licenses):
            return current
        if grant.matcher == "text":
            awaiting = self._section_awaiting_text(subject, min(licenses))
            if awaiting:
                return awaiting
        if subject.is_scoped:
            return None
        if not current.subject.ships and not current.subject.has_heading:
            return None
        if self._is_an_option(grant, subject, current):
            return current
        if subject.has_heading:
            return None
        is_repeated = grant.matcher != "text" and all(map(current.names, licenses))
        if is_repeated and (current.subject.has_heading or not subject.is_the_rest):
            return current
        return None

    def _section_awaiting_text(self, subject: Subject, license: str) -> Section | None:
        """A text belongs to the sentence that named its license: right after it, or at the end of the file."""
        current = self._homes[-1]
        if subject.is_the_whole and current.subject.is_scoped and not current.subject.has_heading:
            return None
        if license not in current.texts:
            is_companion = license in _COMPANIONS and not _COMPANIONS.isdisjoint(current.licenses)
            if not subject.name and (current.names(license) or (is_companion and not subject.is_scoped)):
                return current
            if current.names(license) and current.subject.ships and not subject.is_scoped:
                return current
        if subject.name or subject.is_scoped:
            return None
        return self._awaiting.get(license)

    def _is_an_option(self, grant: Match, subject: Subject, current: Section) -> bool:
        """Whether words such as "under either license" or "alternatively" tie a grant to those before it."""
        first = self._first_grants[current]
        if self._is_one_choice and current is self.sections[0] and self._offers.covers(first, range(sys.maxsize)):
            return True
        previous = self._last_grants[-1]
        if previous and self._offers.has_alternative(range(previous.start + 1, grant.start + 1)):
            return True
        until = grant.start
        if subject.has_heading:  # an offer below the heading is about what that names
            until = subject.start
        return len(current.licenses) < 2 and self._offers.covers(first, range(current.subject.start, until + 1))


def _is_announced_by(section: Section, subject: Subject, licenses: set[str]) -> bool:
    """Whether "This font is under the OFL" is one of the headers that follow "These test fonts are under the OFL:"."""
    if section.subject.ships or not section.subject.announces or section.texts or subject.has_heading:
        return False
    return subject.words.lower().startswith("this ") and licenses <= section.licenses


def _with_lists_read(text: str, findings: Findings) -> tuple[list[Match], list[Match]]:
    """Returns a file's matches and clues, with the grants that its lists make."""
    matches = [clause for match in findings.matches if not is_empty_offer(match) for clause in split_clauses(match)]
    clues = [clue for clue in findings.clues if not is_empty_offer(clue)]
    offers = [match for match in (*matches, *clues) if match.rule == "choice"]
    for offer in offers[:_MOST_LISTS]:
        choice = listed_choice(text, offer)
        if choice is None:
            continue
        span = range(choice.start, choice.end)
        items = [match for match in matches if _is_grant(match) and match.start in span]
        options = {base_of(term) for term in terms(choice.expression or "")}
        if all(base_of(term) in options for item in items for term in terms(item.expression or "")):
            matches = [match for match in matches if match not in items or match.matcher == "text"] + [choice]
            clues = [clue for clue in clues if clue.matcher != "unclear" or clue.start not in span]
    return matches, clues


def _is_variant(one: str, other: str) -> bool:
    """Whether two licenses are the same, or one is a variant of the other, as Artistic-1.0-Perl is."""
    if one == other:
        return True
    shorter, longer = sorted((one, other), key=len)
    return longer.startswith(f"{shorter}-") and category(shorter) == category(longer)


def _is_choice(tree: Node | None) -> bool:
    return isinstance(tree, Group) and tree.operator == "or"


def _is_grant(match: Match) -> bool:
    return match.matcher in ("text", "notice", "tag") and bool(match.expression) and match.expression not in ADDITIONS


def _as_term(base: str) -> str:
    """Undoes `base_of` for the GNU licenses, whose ids need an ending."""
    if "GPL-" in base:
        return f"{base}-only"
    return base
