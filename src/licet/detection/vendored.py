"""Copied-in code, as packages to be judged."""

from __future__ import annotations

import posixpath
import textwrap
from collections.abc import Sequence

from licet.detection.combining import simplified
from licet.detection.dependency import evidence_of, expression_of_files, unknown_tags
from licet.detection.filenames import is_commentary, is_license_file
from licet.detection.scanning import own_terms, with_references
from licet.detection.walk import ScannedFile, files_below, scan_files
from licet.expressions import Node, all_of, render
from licet.fs.files import Tree
from licet.fs.glob_walk import find_paths
from licet.fs.globs import ANY_FOLDERS, split_pattern
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.licenses import Conclusion, Declaration, Passage
from licet.model.packages import Origin, Package

_QUOTED = 300  # characters of an unclear text
# What a wildcard finds beside the copied-in code, and the project wrote itself.
_HOUSEKEEPING = (
    "BUILD",
    "BUILD.bazel",
    "BUILD.gn",
    "CMakeLists.txt",
    "Makefile",
    "OWNERS",
    "__init__.py",
    "__pycache__",
)


def find_packages(tree: Tree, folder: str, patterns: Sequence[str], threshold: float) -> list[Package]:
    """Returns a package for each folder or file that a pattern matches, concluded from all of its files."""
    found = {path: is_folder for pattern in patterns for path, is_folder in _expand(tree, folder, pattern).items()}
    contents = {
        path: files_below(tree, path) if is_folder else [path]
        for path, is_folder in sorted(found.items())
        if not any(found.get(parent) for parent in tree.upwards(posixpath.dirname(path)) if parent != path)
    }
    scanned = {file.path: file for file in scan_files(tree, sorted(set().union(*contents.values())), threshold)}
    return [_package(path, with_references([scanned[each] for each in paths])) for path, paths in contents.items()]


def _expand(tree: Tree, folder: str, pattern: str) -> dict[str, bool]:
    """Returns the tree paths that a pattern matches in a folder, each with whether it is a folder."""
    *parents, last = split_pattern(pattern)
    if last == ANY_FOLDERS:
        # `third_party/**` makes a package of each entry of `third_party`, not one of the whole folder.
        pattern = "/".join([*parents, "*"])
    found = find_paths(tree, folder, pattern, skip=_is_housekeeping, descend=_folders_with_files)
    return {join(folder, path): is_folder for path, is_folder in found.items()}


def _folders_with_files(tree: Tree, top: str) -> set[str]:
    """Returns the folders at or below `top` that a scan finds files in, relative to `top`."""
    folders = set()
    for path in files_below(tree, top):
        folder = path.removeprefix(f"{top}/")
        while folder:
            folder = posixpath.dirname(folder)
            folders.add(folder)
    return folders


def _is_housekeeping(name: str) -> bool:
    return (
        name.startswith((".git", ".DS_Store"))
        or name in _HOUSEKEEPING
        or (name.upper().startswith("README") and is_commentary(name))
    )


def _package(path: str, files: list[ScannedFile]) -> Package:
    """Returns a package under its license files, and under whatever its other files add to them."""
    folders: dict[str, list[ScannedFile]] = {}
    for file in files:
        if is_license_file(file.path) and not file.skipped:
            folders.setdefault(posixpath.dirname(file.path), []).append(file)
    stated = (expression_of_files({file.path: file.findings for file in roots}) for _, roots in sorted(folders.items()))
    parts: list[Node] = [tree for tree in stated if tree]
    around = all_of(parts) if parts else None
    for file in files:
        if file.skipped or not is_license_file(file.path):
            parts += [*own_terms(file, around), *unknown_tags(file.findings.clues)]
    telling = (*folders.get(path, ()), *(file for file in files if file.findings.expression), *files)
    location = Location(telling[0].path, 1) if telling else Location(path)
    return Package(
        "generic",
        path,
        "",
        location,
        Origin("file", path),
        direct=True,
        declared=Declaration((), "installed"),
        concluded=_conclusion(path, files, parts, location) if parts else None,
    )


def _conclusion(path: str, files: list[ScannedFile], parts: list[Node], location: Location) -> Conclusion:
    files = sorted(files, key=lambda file: file.path != location.path)
    evidence = evidence_of({file.path: file.findings for file in files}, {file.path: file.sha256 for file in files})
    # One piece of evidence for each license: every file of a large package may carry the same header.
    firsts = {match.expression: match for match in reversed(evidence)}
    matches = (
        match._replace(file=_within(path, match.file)) for match in evidence if firsts[match.expression] is match
    )
    expression = render(simplified(all_of(parts)))
    return Conclusion(expression, "text", tuple(matches), location, unclear=_unclear_passages(path, files))


def _unclear_passages(path: str, files: list[ScannedFile]) -> tuple[Passage, ...]:
    """Returns each unclear text once, at the first place where it stands."""
    passages: dict[str, Passage] = {}
    for file in files:
        for clue in file.findings.clues:
            if clue.matcher == "unclear":
                text = textwrap.shorten(clue.text, _QUOTED, placeholder=" ...")
                passages.setdefault(text, Passage(_within(path, file.path), clue.start_line, text))
    return tuple(passages.values())


def _within(package: str, file: str) -> str:
    """Returns a file's path relative to its package, which may be that one file."""
    if file == package:
        return posixpath.basename(file)
    return file.removeprefix(f"{package}/")
