"""Hands a file to the reader of its format."""

import posixpath

from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.description import Format
from licet.ecosystems.common.document import LockfileDocument
from licet.errors import LockfileError
from licet.fs.files import Tree
from licet.lockfiles.formats import FORMATS, readable_format_of
from licet.lockfiles.packages import packages_of
from licet.lockfiles.selection import Selection
from licet.lockfiles.unchecked import advice_for
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Lockfile, Member
from licet.model.shipping import Targets
from licet.parsing.documents import parse_json, refuse_conflict_markers

_DIAGNOSTICS_PER_CODE = 10


def read_lockfile(
    tree: Tree, path: str, selection: Selection | None = None, access: SourceAccess | None = None
) -> Lockfile:
    """The selected packages of the lockfile, SBOM or other dependency file at a path.

    Without `access`, a reader can ask no source. Raises LicetError if the file as a whole cannot be read. Faults in
    single entries are the result's diagnostics.
    """
    selection = selection or Selection()
    format = readable_format_of(path)
    if format is None:
        advice = advice_for(path)
        if advice:
            raise LockfileError("licet cannot judge this file", at=Location(path), hint=advice)
    document = _open(tree, path, selection.targets, access)
    if format is None:
        format = _format_by_content(document)
    graph = format.read(document)
    found = packages_of(graph, document, format.ecosystem or "generic", selection)
    own_license = graph.project.license
    if selection.named and len(found.members) == 1 and _states_a_license(found.members[0]):
        own_license = found.members[0].own_license
    return Lockfile(
        path=path,
        format=format.name,
        packages=found.packages,
        diagnostics=_abridged(document.diagnostics),
        ecosystem=format.ecosystem,
        project=graph.project.name,
        own_license=own_license,
        version=graph.project.version,
        members=found.members,
        covers=tuple(graph.covers),
        versions_from=graph.versions_from,
        gaps_are_unchecked=format.gaps_are_unchecked,
        resolution=graph.resolution,
        platforms=selection.targets.platforms,
        edges=found.edges,
    )


def _states_a_license(member: Member) -> bool:
    return member.own_license is not None and bool(member.own_license.claims)


def _open(tree: Tree, path: str, targets: Targets, access: SourceAccess | None) -> LockfileDocument:
    """Raises LicetError for a file that is missing, is empty or has merge conflict markers."""
    text = tree.read_text(path)
    if text is None:
        raise LockfileError("there is no such file", at=Location(path), hint="check the path")
    document = LockfileDocument(tree, path, text, targets, access)
    if not text or text.isspace():
        raise document.error("the file is empty")
    if "<<<<<<<" in text or ">>>>>>>" in text:  # far quicker than the search for a marker's line
        refuse_conflict_markers(text, path)
    return document


def _format_by_content(document: LockfileDocument) -> Format:
    """The format of a file that has no lockfile's name, such as an SBOM. Raises LicetError if it has none."""
    from licet.lockfiles.sbom import cyclonedx, spdx  # most runs name no such file

    for format in FORMATS:
        if format.recognizes and format.recognizes(document.text):
            return format
    if document.text.lstrip().startswith("{"):
        if cyclonedx.recognizes(document.text):
            return Format("cyclonedx", lockfiles=(), manifests=(), read=cyclonedx.read, gaps_are_unchecked=False)
        if spdx.recognizes(document.text):
            return Format("spdx", lockfiles=(), manifests=(), read=spdx.read, gaps_are_unchecked=False)
        parse_json(document.text, document.path)  # raises the better error for an SBOM that is cut off
        _refuse_other_sboms(document)
    known: list[str] = []
    for format in FORMATS:
        known.extend(format.lockfiles)
    known += ["cyclonedx JSON", "spdx JSON"]
    cause = f"{posixpath.basename(document.path)} is not a lockfile that licet reads"
    raise document.error(cause, hint=f"name a folder, or one of: {', '.join(known)}")


def _refuse_other_sboms(document: LockfileDocument) -> None:
    """Raises LicetError for a JSON document of a kind that people take for an SBOM that licet reads."""
    if '"@graph"' in document.text and "spdx" in document.text.lower():
        hint = "have its tool write SPDX 2 or CycloneDX JSON"
        raise document.error("the file is an SPDX 3 document, which licet does not read", hint=hint)
    if "in-toto" in document.text:
        cause = "the file is an in-toto attestation that shows no SPDX 2 or CycloneDX document"
        raise document.error(cause, hint="if it is signed, decode its `payload` into a file, and name that")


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
