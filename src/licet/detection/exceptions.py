"""Which of a file's licenses each of its exceptions belongs to."""

from __future__ import annotations

import re
from bisect import bisect_left

from licet.detection.combining import ADDITIONS
from licet.detection.matches import Match
from licet.detection.names import any_version, find_names
from licet.detection.words import FileText
from licet.expressions import terms
from licet.expressions.families import is_vague, narrows
from licet.expressions.tree import join_term, split_term

_EXCEPTION_TO_GPL_3 = re.compile(r"section\s+7\s+of\s+the\s+GNU\s+General\s+Public\s+License,\s+version\s+3")


def with_exceptions(matches: list[Match], clues: list[Match], is_source: bool) -> tuple[list[Match], list[Match]]:
    """Returns the matches and clues, with each exception joined to the license before it, else to the one after it.

    With no license it is a clue, since a license file may hold just the exception to a license in another file.
    A source file is under the license that its exception is to.
    """
    exceptions = [match for match in matches if match.matcher == "exception"]
    matches = sorted((match for match in matches if match.matcher != "exception"), key=lambda match: match.start)
    licenses = [(match, tree) for match in matches if (tree := match.expression) and tree not in ADDITIONS]
    if not licenses:
        notices = {exception: _as_notice(exception, clues) for exception in exceptions if is_source}
        unplaced = [exception for exception in exceptions if not notices.get(exception)]
        return [*matches, *filter(None, notices.values())], clues + unplaced
    starts = [match.start for match, _ in licenses]
    for exception in exceptions:
        match, tree = licenses[max(0, bisect_left(starts, exception.start) - 1)]
        if _EXCEPTION_TO_GPL_3.search(exception.text) and not any("GPL" in term for term in terms(tree)):
            # It stands for a bundled library's whole license.
            term = join_term("GPL-3.0-only", str(exception.expression))
            matches.append(exception._replace(matcher="notice", expression=term, for_a_part=True))
            continue
        term = join_term(split_term(terms(tree)[-1]).license, str(exception.expression))
        matches.append(exception._replace(expression=term, for_a_part=match.for_a_part))
    return matches, clues


def _as_notice(exception: Match, clues: list[Match]) -> Match | None:
    """Returns an exception as a notice of the GNU license that it spells out, in the version that the file gives."""
    text = " ".join(FileText(exception.text).plain.split())
    named = [name.terms[0] for name in find_names(text) if "General Public" in text[name.start : name.end]]
    if not named:
        return None
    license = split_term(named[0]).license
    if is_vague(license):
        elsewhere = [term for clue in clues if clue.matcher == "name" for term in terms(clue.expression or "")]
        versions = [split_term(term).license for term in elsewhere if narrows(term, license)]
        license = any_version([*versions, license][0])
    if is_vague(license):
        return None
    return exception._replace(matcher="notice", expression=join_term(license, str(exception.expression)))
