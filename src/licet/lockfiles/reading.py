"""Hands a file to the reader of its format."""

import posixpath

from licet.ecosystems.common.description import Format
from licet.ecosystems.common.document import LockfileDocument
from licet.errors import LockfileError
from licet.fs.files import Tree
from licet.lockfiles.formats import FORMATS, format_of
from licet.lockfiles.sbom import cyclonedx, spdx
from licet.lockfiles.unchecked import advice_for
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile
from licet.parsing.documents import parse_json, refuse_conflict_markers

_DIAGNOSTICS_PER_CODE = 10


def read_lockfile(tree: Tree, path: str) -> Lockfile:
    """The packages of the lockfile or SBOM at a path.

    Raises LicetError if the file as a whole cannot be read. Faults in single entries are the result's diagnostics.
    """
    format = format_of(path)
    if format is None:
        advice = advice_for(path)
        if advice:
            raise LockfileError("licet cannot judge this file", at=Location(path), hint=advice)
    document = _open(tree, path)
    if format is None:
        format = _sbom_format(document)
    graph = format.read(document)
    packages = graph.packages(document, format.ecosystem or "generic")
    return Lockfile(
        path=path,
        format=format.name,
        packages=packages,
        diagnostics=_abridged(document.diagnostics),
        ecosystem=format.ecosystem,
        project=graph.project.name,
        own_license=graph.project.license,
    )


def _open(tree: Tree, path: str) -> LockfileDocument:
    """Raises LicetError for a file that is missing, is empty or has merge conflict markers."""
    text = tree.read_text(path)
    if text is None:
        raise LockfileError("there is no such file", at=Location(path), hint="check the path")
    document = LockfileDocument(tree, path, text)
    if not text or text.isspace():
        raise document.error("the file is empty")
    if "<<<<<<<" in text or ">>>>>>>" in text:  # far quicker than the search for a marker's line
        refuse_conflict_markers(text, path)
    return document


def _sbom_format(document: LockfileDocument) -> Format:
    """The format of a file that has no lockfile's name, by its content. Raises LicetError if it is no SBOM."""
    if document.text.lstrip().startswith("{"):
        if cyclonedx.recognizes(document.text):
            return Format("cyclonedx", lockfiles=(), manifests=(), read=cyclonedx.read)
        if spdx.recognizes(document.text):
            return Format("spdx", lockfiles=(), manifests=(), read=spdx.read)
        parse_json(document.text, document.path)  # raises the better error for an SBOM that is cut off
    known: list[str] = []
    for format in FORMATS:
        known.extend(format.lockfiles)
    known += ["cyclonedx JSON", "spdx JSON"]
    cause = f"{posixpath.basename(document.path)} is not a lockfile that licet reads"
    raise document.error(cause, hint=f"name a folder, or one of: {', '.join(known)}")


def _abridged(diagnostics: list[Diagnostic]) -> tuple[Diagnostic, ...]:
    """The first few distinct diagnostics of each code. A cut-off file has one cause but thousands of symptoms."""
    by_code: dict[str, list[Diagnostic]] = {}
    for diagnostic in dict.fromkeys(diagnostics):
        by_code.setdefault(diagnostic.code, []).append(diagnostic)
    kept = []
    for same_code in by_code.values():
        kept += same_code[:_DIAGNOSTICS_PER_CODE]
        omitted = len(same_code) - _DIAGNOSTICS_PER_CODE
        if omitted > 0:
            last = kept.pop()
            kept.append(last._replace(message=f"{last.message} (and {omitted:,} more like this)"))
    return tuple(kept)
