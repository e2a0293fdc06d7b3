"""Tells a package's own license from those of the parts that it bundles, and both from unclear text."""

from __future__ import annotations

import posixpath
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from licet.detection import filenames
from licet.detection.combining import ADDITIONS, doubts
from licet.detection.dependency import evidence_of, expression_of_files, unknown_tags
from licet.detection.folders import FolderLicenses, ReadFile, read_file, read_folder
from licet.detection.matches import Findings
from licet.detection.mentions import stricter_mentions
from licet.detection.sections import Section
from licet.detection.terms_digest import terms_digest
from licet.expressions import NOASSERTION, Node, all_of, category, license_id, parse, render, terms
from licet.expressions.tree import join_term, split_term, substitute
from licet.model.licenses import Conclusion, LicenseFile, Part, Passage

_LONGEST_PASSAGE = 400  # characters
_MOST_PASSAGES = 20
_CATALOG_SIZE = 50  # files that are named by SPDX ids, in the package's own folder of licenses
_MOST_LISTED = 3  # sections of one file under the same license; more than these are one part
# "zq-1.2.0.dist-info", "zq-1.2"
_VERSION_SUFFIX = re.compile(r"-v?\d+\.[\w.+-]*$")


def conclude_files(files: Sequence[LicenseFile], threshold: float) -> Conclusion | None:
    """Returns what a package's files say. Its `expression` is empty if they speak only of parts."""
    read = [read_file(file, threshold) for file in _on_licensing(files)]
    own_files, folders = _by_folder(read)
    top = read_folder(own_files, is_bundled=False)
    own = expression_of_files(top.own)

    parts = list(_parts_in(top.sections))
    unclear = list(_passages(top))
    others = [(file.path, section.findings()) for file, section in top.sections]
    told = list(own_files)
    for folder, folder_files in folders.items():
        folder_files = [file for file in folder_files if not top.explains(file)]
        stated = read_folder(folder_files, is_bundled=True)
        told += [file for file in folder_files if not file.is_commentary]
        parts += _folder_as_part(folder, stated)
        parts += _parts_in(stated.sections)
        unclear += [*_passages(stated), *_bare_mentions(folder_files)]
        others += [*stated.own.items(), *((file.path, section.findings()) for file, section in stated.sections)]
    unclear += _unexplained_names(told, own, parts, unclear)
    if own is None and not parts and not unclear:
        return None

    hashes = {file.path: file.sha256 for file in files}
    evidence = list(evidence_of(top.own, hashes))
    for path, findings in others:
        unknown = [match for match in evidence_of({path: findings}, hashes) if NOASSERTION in match.expression]
        evidence += unknown[:1]
    with_terms = {match.file for match in evidence if NOASSERTION in match.expression}
    return Conclusion(
        expression=render(own or ""),
        source="text",
        matches=tuple(evidence),
        parts=_merged(parts),
        unclear=tuple(dict.fromkeys(unclear))[:_MOST_PASSAGES],
        terms_digest=terms_digest(file.text for file in files if file.path in with_terms),
    )


def _on_licensing(files: Sequence[LicenseFile]) -> list[LicenseFile]:
    """Leaves out a code of conduct and the like, and a folder of very many texts, which is a license tool's data."""
    listed = [file.path for file in files if license_id(posixpath.splitext(posixpath.basename(file.path))[0])]
    sizes = Counter(map(posixpath.dirname, listed))
    catalogs = {folder for folder, size in sizes.items() if folder and size >= _CATALOG_SIZE}
    return [
        file
        for file in files
        if file.role == "named" or not (filenames.is_off_topic(file.path) or posixpath.dirname(file.path) in catalogs)
    ]


def _by_folder(files: Sequence[ReadFile]) -> tuple[list[ReadFile], dict[str, list[ReadFile]]]:
    """Returns the files that speak for the package, and the others by the folder that they speak for.

    Of the files at the top or listed in the manifest, the outermost that state a license speak for the package.
    """
    stating = [
        file.depth
        for file in files
        if file.role == "top" and file.findings.expression and filenames.may_be_own(file.path)
    ]
    own_depth = min(stating, default=None)
    own = []
    folders = defaultdict(list)
    for file in files:
        is_deeper = file.role == "top" and own_depth is not None and file.depth > own_depth
        if file.role != "nested" and not is_deeper:
            own.append(file)
        elif is_deeper and filenames.is_unshipped_path(file.path):
            continue
        elif _is_collection(posixpath.dirname(file.path)) or not filenames.LICENSE_HINT.search(
            posixpath.basename(file.path)
        ):
            folders[file.path].append(file)  # it is about something else than the texts beside it
        else:
            folders[posixpath.dirname(file.path)].append(file)
    return own, folders


def _is_collection(folder: str) -> bool:
    """A folder such as `licenses` gathers texts, unless it is where a bundled wheel keeps its own."""
    parent, name = posixpath.split(folder)
    return filenames.is_license_folder(name) and not parent.endswith(".dist-info")


def _folder_as_part(folder: str, stated: FolderLicenses) -> list[Part]:
    tree = expression_of_files(stated.own)
    if tree is None:
        return []
    [path, *_] = [path for path, findings in stated.own.items() if _states_terms(findings)] or stated.own
    findings = stated.own[path]
    lines = [match.start_line for match in (*findings.matches, *findings.clues)]
    name = _name_of_file(path)
    if name is None and folder != path:
        name = _VERSION_SUFFIX.sub("", posixpath.basename(folder.removesuffix("/licenses"))) or None
    return [Part(path, min(lines, default=None), render(tree), name)]


def _name_of_file(path: str) -> str | None:
    """Returns `libzq` for LICENSE.libzq, and for libzq.txt in a list of license files."""
    if filenames.LICENSE_HINT.search(posixpath.basename(path)):
        return filenames.covered_by(path)
    return re.sub(r"\.(?:txt|md|rst)$", "", posixpath.basename(path))


def _states_terms(findings: Findings) -> bool:
    return bool(findings.expression or doubts(findings.clues, None))


def _parts_in(sections: Iterable[tuple[ReadFile, Section]]) -> Iterator[Part]:
    for file, section in sections:
        findings = section.findings()
        trees = [*doubts(findings.clues, file.findings.expression), *unknown_tags(findings.clues)]
        if findings.expression:
            trees.insert(0, _with_exceptions_throughout(findings.expression))
        if trees:
            name = section.subject.name or _name_of_file(file.path)
            line = section.line or min((match.start_line for match in section.matches + section.clues), default=None)
            yield Part(file.path, line, render(all_of(trees)), name)


def _with_exceptions_throughout(tree: Node) -> Node:
    """A section is about one thing, so the GPL's header below "License: GPL-3.0 WITH ..." is no second license."""
    if isinstance(tree, str) or tree.operator == "or":
        return tree
    exact = {}
    for term in tree.parts:
        if isinstance(term, str) and split_term(term).exception:
            exact[re.sub(r"-only$|-or-later$", "", split_term(term).license)] = split_term(term).exception

    def excepted(term: str) -> str:
        license, exception = split_term(term)
        if term in ADDITIONS or exception:
            return term
        return join_term(license, exact.get(re.sub(r"-only$|-or-later$", "", license)))

    return substitute(tree, excepted)


def _passages(stated: FolderLicenses) -> Iterator[Passage]:
    clues = [(path, findings.clues) for path, findings in stated.own.items()]
    clues += [(file.path, tuple(section.clues)) for file, section in stated.sections]
    for path, found in clues:
        for clue in found:
            if clue.matcher == "unclear":
                yield Passage(path, clue.start_line, _shortened(clue.text))
    yield from stated.unclear


def _bare_mentions(files: Sequence[ReadFile]) -> Iterator[Passage]:
    """Yields where a part's license files grant nothing that licet reads, but name a license that is not permissive."""
    stated = {filenames.covered_by(file.path) for file in files if _states_terms(file.findings)}
    for file in files:
        covered = filenames.covered_by(file.path)
        if covered in stated or (stated and covered is None):
            continue
        for clue in file.findings.clues:
            if clue.rule != "name" or file.is_commentary:
                continue
            if any(category(term) not in ("permissive", "public-domain") for term in terms(clue.expression or "")):
                yield Passage(file.path, clue.start_line, _shortened(clue.text))


def _unexplained_names(
    files: Sequence[ReadFile], own: Node | None, parts: Sequence[Part], unclear: Sequence[Passage]
) -> list[Passage]:
    """Returns where a package's files name a stricter license that is no part and is not yet quoted."""
    if own is None and not parts:
        return []
    known = set(terms(own or ""))
    for part in parts:
        known.update(terms(parse(part.expression).tree))
    quoted = {(passage.path, passage.line) for passage in unclear}
    return [
        Passage(file.path, match.start_line, _shortened(match.text))
        for file in files
        for match in stricter_mentions(file, known)
        if (file.path, match.start_line) not in quoted
    ]


def _shortened(text: str) -> str:
    text = " ".join(text.split())
    if len(text) <= _LONGEST_PASSAGE:
        return text
    return f"{text[:_LONGEST_PASSAGE]}..."


def _merged(parts: Sequence[Part]) -> tuple[Part, ...]:
    """Makes one part of the many sections that a long list has under the same license."""
    groups: dict[tuple[str, str], dict[str | None, Part]] = defaultdict(dict)
    for part in parts:
        groups[part.path, part.expression].setdefault(part.name, part)
    merged: list[Part] = []
    for group in groups.values():
        if len(group) <= _MOST_LISTED:
            merged += group.values()
        else:
            first = next(part for part in group.values() if part.name)
            merged.append(first._replace(name=f"{first.name} and {len(group) - 1} others"))
    return tuple(sorted(merged, key=lambda part: (part.path, part.line or 0)))
