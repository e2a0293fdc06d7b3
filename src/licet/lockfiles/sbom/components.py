"""What the readers of CycloneDX and SPDX have in common."""

import re
from collections.abc import Collection

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import parse_purl
from licet.terminal import counted, plain


def entry_for(purl_text: str, name: str, version: str, line: int | None) -> LockEntry:
    """A component as its package URL names it. Without one it is `generic`, and no registry can be asked about it."""
    purl = parse_purl(purl_text)
    if purl is None:
        entry = LockEntry(name, version, line)
        entry.ecosystem = "generic"
        return entry
    # Tools lower-case a package URL, and move the end of a Go module's path into its subpath.
    is_fuller = name.lower() == purl.name.lower() or (purl.ecosystem == "golang" and name.startswith(f"{purl.name}/"))
    name = name if is_fuller and purl.ecosystem != "pypi" else purl.name
    entry = LockEntry(name, purl.version or version, line, _origin(origins.parameters(purl.qualifiers)))
    entry.ecosystem = purl.ecosystem
    return entry


def _origin(qualifiers: dict[str, str]) -> Origin:
    # Some tools give every package its repository; only a pinned commit says that it was fetched from there.
    if pinned := re.fullmatch(r"(.+)[@#]([0-9a-f]{7,64})", qualifiers.get("vcs_url", "")):
        return origins.git(pinned[1], pinned[2])
    if url := qualifiers.get("repository_url"):
        return origins.registry(url if "://" in url else f"https://{url}")
    return origins.archive(qualifiers["download_url"]) if qualifiers.get("download_url") else DEFAULT_REGISTRY


def report_empty(document: LockfileDocument, graph: Graph) -> None:
    """A tool that was pointed at the wrong folder still writes a valid document."""
    if not graph.entries:
        message = "the document lists no third-party packages; check how it was generated"
        document.report(Diagnostic("empty-sbom", "warning", message, Location(document.path)))


def report_own(document: LockfileDocument, names: Collection[str], why: str) -> None:
    """An SBOM does not mark the project's own modules, so the user is told which licet took for those."""
    if names:
        listed = plain(", ".join(sorted(names)), 200)
        message = f"not checked, as part of the project itself: {counted(len(names), 'component')} {why} ({listed})"
        document.report(Diagnostic("own-components", "notice", message, Location(document.path)))
