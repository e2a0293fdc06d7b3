"""The licenses of a tree: each file's own, and those of the root license files that apply to it."""

from __future__ import annotations

import posixpath
from collections.abc import Mapping, Sequence

from licet.detection.combining import base_of, doubts, split_additions
from licet.detection.dependency import without_companion_gpl
from licet.detection.filenames import is_commentary, is_license_file, is_named
from licet.detection.matches import Findings
from licet.detection.references import follow_references
from licet.detection.walk import ScannedFile, scan_files
from licet.expressions import NOASSERTION, Node, all_of, any_of, terms
from licet.fs.files import Tree
from licet.model.tuples import NamedTuple


class Scan(NamedTuple):
    """What was found in a tree."""

    files: list[ScannedFile]
    effective: dict[str, Node | None]  # by path
    declared: Node | None  # by the roots of the top folder
    top_roots: frozenset[str]


def scan(tree: Tree, paths: Sequence[str], threshold: float, root_names: Sequence[str]) -> Scan:
    """Reads some files of a tree. Each is under its own license, and the roots of the nearest folder that has any."""
    files = with_references(scan_files(tree, paths, threshold))
    roots = _roots_by_folder(files, root_names)
    license_by_folder = {folder: _offered_by(found) for folder, found in roots.items()}

    effective: dict[str, Node | None] = {}
    for file in files:
        folder = next((folder for folder in tree.upwards(posixpath.dirname(file.path)) if folder in roots), None)
        if folder is None:
            effective[file.path] = _all_or_none(own_terms(file))
        elif file.path in roots[folder]:
            effective[file.path] = license_by_folder[folder]
        else:
            inherited = license_by_folder[folder]
            effective[file.path] = all_of([inherited, *own_terms(file, inherited)])
    return Scan(files, effective, license_by_folder.get(""), frozenset(roots.get("", ())))


def with_references(files: list[ScannedFile]) -> list[ScannedFile]:
    """Returns the files, each with the matches of those among them that it points at."""
    followed = follow_references({file.path: file.findings for file in files})
    return [file._replace(findings=followed[file.path]) for file in files]


def own_terms(file: ScannedFile, around: Node | None = None) -> list[Node]:
    """Returns what a file adds to the licenses around it. A license file that cannot be read may say anything."""
    if file.skipped in ("oversized", "unreadable", "link") and is_license_file(file.path):
        return [NOASSERTION]
    stated = [file.findings.expression] if file.findings.expression else []
    known = _all_or_none([*stated, around])
    return [*stated, *doubts(file.findings.clues, known)]


def _all_or_none(parts: Sequence[Node | None]) -> Node | None:
    present = [part for part in parts if part]
    if not present:
        return None
    return all_of(present)


def _roots_by_folder(files: list[ScannedFile], root_names: Sequence[str]) -> dict[str, dict[str, ScannedFile]]:
    """Each folder's roots by path, in the order of their names."""
    roots: dict[str, dict[str, ScannedFile]] = {}
    for name in root_names:
        for file in files:
            if is_named(file.path, [name]) and _speaks_for_its_folder(file):
                roots.setdefault(posixpath.dirname(file.path), {})[file.path] = file
    return roots


def _speaks_for_its_folder(file: ScannedFile) -> bool:
    if not is_commentary(file.path):
        return bool(own_terms(file))
    return any(match.expression and not match.for_a_part for match in file.findings.matches)


def _offered_by(roots: Mapping[str, ScannedFile]) -> Node:
    """Several roots offer a choice. What one of them adds to its license applies whichever is chosen."""
    options: dict[frozenset[str], Node] = {}  # by their licenses, without "only" and "or later"
    additions: list[Node] = []
    for path, findings in without_companion_gpl({path: file.findings for path, file in roots.items()}).items():
        license = None
        if findings.expression:
            license, added = split_additions(findings.expression)
            additions += added
        if license:
            bases = frozenset(map(base_of, terms(license)))
            # A notice knows "or later" from "only"; the license's text does not.
            if bases not in options or _has_notice(findings):
                options[bases] = license
        elif roots[path].skipped:
            additions.append(NOASSERTION)

    # A README that names one of the two licenses in LICENSE repeats it, and offers nothing new.
    kept = [license for bases, license in options.items() if not any(bases < others for others in options)]
    clues = [clue for file in roots.values() for clue in file.findings.clues]
    if not kept:
        return all_of([*additions, *doubts(clues, None)])
    offer = any_of(kept)
    return all_of([offer, *additions, *doubts(clues, offer)])


def _has_notice(findings: Findings) -> bool:
    return any(match.matcher in ("notice", "tag") for match in findings.matches)
