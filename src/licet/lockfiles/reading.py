"""Hands a file to the reader of its format."""

import posixpath

from licet.ecosystems.common.description import Format
from licet.ecosystems.common.document import LockfileDocument
from licet.errors import LockfileError
from licet.fs.files import Tree
from licet.lockfiles.formats import FORMATS, format_of
from licet.lockfiles.unchecked import advice_for
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile
from licet.parsing.documents import parse_json, refuse_conflict_markers

_DIAGNOSTICS_PER_CODE = 10


def read_lockfile(tree: Tree, path: str) -> Lockfile:
    """Raises LicetError if the file as a whole cannot be read. Faults in single entries are its diagnostics."""
    row = format_of(path)
    if row is None and (advice := advice_for(path)):
        raise LockfileError("licet cannot judge this file", at=Location(path), hint=advice)
    text = tree.read_text(path)
    if text is None:
        raise LockfileError("there is no such file", at=Location(path), hint="check the path")
    document = LockfileDocument(tree, path, text)
    if not text or text.isspace():
        raise document.error("the file is empty")
    if "<<<<<<<" in text or ">>>>>>>" in text:
        refuse_conflict_markers(text, path)
    row = row or _format_by_content(document)
    graph = row.read(document)
    packages = graph.packages(document, row.ecosystem or "generic")
    return Lockfile(path, row.name, packages, _abridged(document.diagnostics), row.ecosystem, *graph.project)


def _format_by_content(document: LockfileDocument) -> Format:
    """The SBOM format of a file that has no lockfile's name."""
    from licet.lockfiles.sbom import cyclonedx, spdx

    if document.text.lstrip().startswith("{"):
        if cyclonedx.recognizes(document.text):
            return Format("cyclonedx", (), (), cyclonedx.read)
        if spdx.recognizes(document.text):
            return Format("spdx", (), (), spdx.read)
        parse_json(document.text, document.path)  # it may be an SBOM that is cut off
    known = ", ".join([*(name for row in FORMATS for name in row.lockfiles), "cyclonedx JSON", "spdx JSON"])
    cause = f"{posixpath.basename(document.path)} is not a lockfile that licet reads"
    raise document.error(cause, hint=f"name a folder, or one of: {known}")


def _abridged(diagnostics: list[Diagnostic]) -> tuple[Diagnostic, ...]:
    """A cut-off file has one cause but may have thousands of symptoms."""
    by_code: dict[str, list[Diagnostic]] = {}
    for diagnostic in dict.fromkeys(diagnostics):
        by_code.setdefault(diagnostic.code, []).append(diagnostic)
    kept = []
    for alike in by_code.values():
        kept += alike[:_DIAGNOSTICS_PER_CODE]
        if rest := alike[_DIAGNOSTICS_PER_CODE:]:
            kept[-1] = kept[-1]._replace(message=f"{kept[-1].message} (and {len(rest):,} more like this)")
    return tuple(kept)
