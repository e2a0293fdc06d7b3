"""What the readers of CycloneDX and SPDX have in common."""

import re
from collections.abc import Collection

from licet.ecosystems.common import json_lockfile, origins
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import Purl, parse_purl
from licet.parsing.json_lines import Object
from licet.terminal import counted, plain

# git+https://git.example.test/tool@0a1b2c3
_PINNED_REPOSITORY = r"(?P<url>.+)[@#](?P<commit>[0-9a-f]{7,64})"
_MAX_NAMES_LENGTH = 200


def load(document: LockfileDocument, levels: int) -> Object:
    """Parses an SBOM, with lines for its outer `levels`. It may be wrapped by GitHub's API or an in-toto statement."""
    bom = json_lockfile.load(document, levels)
    for key in ("sbom", "predicate"):
        if key in bom:
            wrapper = json_lockfile.load(document, levels + 1)
            return json_lockfile.section(document, wrapper, key)
    return bom


def entry_for(purl_text: str, name: str, version: str, line: int | None) -> LockEntry:
    """The entry for a component's package URL, name and version.

    Without a valid package URL its ecosystem is `generic`, and no registry can be asked about it.
    """
    purl = parse_purl(purl_text)
    if purl is None:
        entry = LockEntry(name, version, line)
        entry.ecosystem = "generic"
        return entry
    entry = LockEntry(_package_name(purl, name), purl.version or version, line, _origin(purl))
    entry.ecosystem = purl.ecosystem
    return entry


def _package_name(purl: Purl, component_name: str) -> str:
    """The name in the package URL, unless the component's own name is the same one, spelled more exactly."""
    if purl.ecosystem == "pypi":  # Python names are used in their normal form
        return purl.name
    if component_name.lower() == purl.name.lower():  # tools lower-case a package URL
        return component_name
    # Tools also move the end of a Go module's path, such as `/v2`, into the package URL's subpath.
    if purl.ecosystem == "golang" and component_name.startswith(f"{purl.name}/"):
        return component_name
    return purl.name


def _origin(purl: Purl) -> Origin:
    qualifiers = origins.parameters(purl.qualifiers)
    # Some tools give every package its repository; only a pinned commit says that it was fetched from there.
    pinned = re.fullmatch(_PINNED_REPOSITORY, qualifiers.get("vcs_url", ""))
    if pinned:
        return origins.git(pinned["url"], pinned["commit"])
    registry = qualifiers.get("repository_url")
    if registry:
        if "://" not in registry:
            registry = f"https://{registry}"
        return origins.registry(registry)
    archive = qualifiers.get("download_url")
    if archive:
        return origins.archive(archive)
    return DEFAULT_REGISTRY


def report_empty(document: LockfileDocument, graph: Graph) -> None:
    """Warns if the graph has no entries: a tool that was pointed at the wrong folder still writes a valid SBOM."""
    if not graph.entries:
        message = "the document lists no third-party packages; check how it was generated"
        document.report(Diagnostic("empty-sbom", "warning", message, Location(document.path)))


def report_own(document: LockfileDocument, names: Collection[str], why: str) -> None:
    """Tells which components licet took for the project's own modules, and why, since an SBOM does not mark them."""
    if names:
        listed = plain(", ".join(sorted(names)), _MAX_NAMES_LENGTH)
        message = f"not checked, as part of the project itself: {counted(len(names), 'component')} {why} ({listed})"
        document.report(Diagnostic("own-components", "notice", message, Location(document.path)))
