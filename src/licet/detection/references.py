"""Following "see COPYING" to the file that it means."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping

from licet.detection.combining import expression_of
from licet.detection.matches import Detection, Findings, Match
from licet.fs.paths import join

_ENDINGS = ("", ".txt", ".md", ".rst")
_HOPS = 2  # a header points at LICENSE, which points at the text


def follow_references(found: Mapping[str, Findings]) -> dict[str, Findings]:
    """Returns each file's findings, with the matches of the files in `found` that it points at."""
    files = _Files(found)
    return {path: files.followed(path) for path in found}


class _Files:
    """The findings of the files that references can reach, by path."""

    def __init__(self, found: Mapping[str, Findings]) -> None:
        self._found = found
        self._by_lower_case = {path.lower(): path for path in found}

    def followed(self, path: str) -> Findings:
        """Returns a file's findings. A detection or a clue that points at a file takes in that file's matches."""
        findings = self._found[path]
        detections, clues = [], []
        taken: set[Match] = set()
        for detection in findings.detections:
            detections.append(self._extended(path, detection.matches, detection.log, taken) or detection)
        for clue in findings.clues:
            if extended := self._extended(path, (clue,), (), taken):
                detections.append(extended)
            else:
                clues.append(clue)
        if not taken:
            return findings
        detections.sort(key=lambda detection: detection.matches[0].start)
        matches = [match for detection in detections for match in detection.matches]
        return Findings(expression_of(matches), tuple(detections), tuple(clues))

    def _extended(self, path: str, own: tuple[Match, ...], log: tuple[str, ...], taken: set[Match]) -> Detection | None:
        """Returns some matches joined with those that they point at, which are added to `taken` and not used twice."""
        behind = [other for match in own for other in self._matches_behind(path, match, _HOPS)]
        theirs = [match for match in dict.fromkeys(behind) if match not in taken]
        if not theirs:
            return None
        taken.update(theirs)
        expression = expression_of([*own, *theirs])
        if expression is None:
            return None
        return Detection(expression, (*own, *theirs), (*log, "reference-followed"))

    def _matches_behind(self, path: str, reference: Match, hops: int) -> list[Match]:
        if not reference.target or hops == 0:
            return []
        target = self._find(path, reference.target)
        if target is None or target == path:
            return []
        if matches := self._found[target].matches:
            return [match._replace(path=target) for match in matches]
        for clue in self._found[target].clues:
            if matches := self._matches_behind(target, clue, hops - 1):
                return matches
        return []

    def _find(self, path: str, name: str) -> str | None:
        """Returns the file that a name means: the one beside `path`, else the nearest one above it."""
        folder = path
        while folder:
            folder = posixpath.dirname(folder)
            for ending in _ENDINGS:
                candidate = join(folder, name) + ending
                if candidate in self._found:
                    return candidate
                if candidate.lower() in self._by_lower_case:
                    return self._by_lower_case[candidate.lower()]
        return None
