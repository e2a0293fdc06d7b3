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
    """Each file's findings, with the matches of the files that it points at. Only files in `found` are reached."""
    by_name = {path.lower(): path for path in found}

    def target_of(path: str, reference: Match) -> str | None:
        folder = path
        while folder:
            folder = posixpath.dirname(folder)
            wanted = join(folder, reference.target or "")
            for name in (wanted + ending for ending in _ENDINGS):
                if target := name if name in found else by_name.get(name.lower()):
                    return target
        return None

    def matches_behind(path: str, reference: Match, hops: int = _HOPS) -> list[Match]:
        target = target_of(path, reference) if reference.target else None
        if target is None or target == path:
            return []
        matches = [match._replace(path=target) for match in found[target].matches]
        if not matches and hops > 1:
            return next(filter(None, (matches_behind(target, clue, hops - 1) for clue in found[target].clues)), [])
        return matches

    def followed(path: str, findings: Findings) -> Findings:
        detections, clues = [], []
        taken: set[Match] = set()
        groups: list[Detection | Match] = [*findings.detections, *findings.clues]
        for group in groups:
            own = group.matches if isinstance(group, Detection) else (group,)
            theirs = dict.fromkeys(
                other for match in own for other in matches_behind(path, match) if other not in taken
            )
            taken.update(theirs)
            if theirs and (tree := expression_of([*own, *theirs])):
                log = group.log if isinstance(group, Detection) else ()
                detections.append(Detection(tree, (*own, *theirs), (*log, "reference-followed")))
            elif isinstance(group, Detection):
                detections.append(group)
            else:
                clues.append(group)
        if not taken:
            return findings
        detections.sort(key=lambda detection: detection.matches[0].start)
        matches = [match for detection in detections for match in detection.matches]
        return Findings(expression_of(matches), tuple(detections), tuple(clues))

    return {path: followed(path, findings) for path, findings in found.items()}
