"""pom.xml: the graph of a Maven build, with each module as a member."""

import posixpath

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry, OwnProject
from licet.ecosystems.maven import recorded
from licet.ecosystems.maven.pom_licenses import declaration_in
from licet.ecosystems.maven.pom_lines import PomLines, lines_in
from licet.ecosystems.maven.reactor import Reactor
from licet.ecosystems.maven.repositories import NOT_ASKED, Repositories
from licet.ecosystems.maven.resolution import Needed, Resolution, ResolvedModule, relative, resolve
from licet.ecosystems.maven.scopes import LICET_SCOPES
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Origin, Requirement

_NAMED_GAPS = 3


def read(document: LockfileDocument) -> Graph:
    """The graph of what a POM and its modules need. Whatever cannot be resolved leaves the file unchecked."""
    reactor = Reactor(document.tree, document.path)
    reactor.load(document.path)  # raises the error for a file that is no POM
    lines = lines_in(document.text, document.path)
    for error in reactor.modules.errors:
        document.report_unchecked(Location(document.path), f"{error.at}: {error.message}", error.hint or "restore it")

    repositories = Repositories(document, reactor)
    digest = recorded.digest_of(reactor, document.targets)
    resolution, versions_from = _resolution(document, reactor, repositories, digest)

    graph = Graph(_own_project(reactor, document.path, resolution.modules[document.path]))
    graph.covers = [path for path in resolution.modules if path != document.path]
    graph.versions_from = versions_from
    graph.resolution = recorded.encode(resolution, digest, document.folder)
    for path, module in resolution.modules.items():
        member = None
        if len(resolution.modules) > 1:
            member = graph.add_member(_member_folder(path, document), _own_project(reactor, path, module))
        module_line = lines.modules.get(reactor.modules.entries[path], lines.inherited)
        package_lines = _package_lines(module, document, lines, module_line)
        # Each module has entries of its own, because one version may have other dependencies in another module.
        keys = {
            label: graph.when(needed.only.condition(document.targets), f"{path} {label}")
            for label, needed in module.packages.items()
        }
        for label, needed in module.packages.items():
            entry = _entry(label, needed, package_lines[label])
            entry.needs = [keys[other] for other in needed.needs if other in keys]
            graph.add(entry, f"{path} {label}")
            if needed.manifest:
                requirement = Requirement(document.beside(needed.manifest), needed.written)
                graph.require(keys[label], LICET_SCOPES[needed.scope], requirement, by=member)
    _report_gaps(document, resolution, repositories, graph)
    return graph


def _resolution(
    document: LockfileDocument, reactor: Reactor, repositories: Repositories, digest: str
) -> tuple[Resolution, str]:
    """The resolution to judge, and where it is from. A released POM never changes, so licet.lock's mostly stands."""
    earlier = None
    if document.access:
        earlier = recorded.decode(document.access.recorded(), digest, reactor)
    if earlier and not earlier.gap_count and (not earlier.may_change or repositories.client is None):
        return earlier, "licet.lock"
    resolution = resolve(document, reactor, repositories)
    if earlier and resolution.gap_count and (not earlier.gap_count or earlier.package_count > resolution.package_count):
        return earlier, "licet.lock"
    if resolution.may_change:
        return resolution, "the POMs, with today's versions for ranges and snapshots"
    return resolution, "the POMs"


def _member_folder(path: str, document: LockfileDocument) -> str:
    folder = posixpath.dirname(path)
    if folder == document.folder:
        return ""
    return relative(folder, document.folder)


def _own_project(reactor: Reactor, path: str, module: ResolvedModule) -> OwnProject:
    coordinates = reactor.coordinates(path)
    declared = declaration_in([loaded.pom for loaded in reactor.lineage(path)])
    if not declared.claims and reactor.lineage(path)[-1].model.parent:  # they may come from a repository
        declared = declared._replace(claims=module.claims)
    return OwnProject(f"{coordinates.group}:{coordinates.artifact}", declared, coordinates.version or None)


def _package_lines(
    module: ResolvedModule, document: LockfileDocument, lines: PomLines, module_line: int
) -> dict[str, int]:
    """The line of the outermost POM that leads to each package: that of a dependency, else that of the module."""
    found = {}
    for label, needed in module.packages.items():
        if needed.manifest and document.beside(needed.manifest) == document.path:
            found[label] = lines.of(needed.written)
        elif needed.manifest:
            found[label] = module_line
    # A package gets the line of a dependency in its own scope, if one leads to it.
    for scope in LICET_SCOPES:
        queue = [label for label in found if module.packages[label].scope == scope]
        for label in queue:  # the queue grows on the way
            for other in module.packages[label].needs:
                if other in module.packages and other not in found:
                    found[other] = found[label]
                    queue.append(other)
    return dict.fromkeys(module.packages, module_line) | found


def _entry(label: str, needed: Needed, line: int) -> LockEntry:
    group, artifact, version = label.split(":", 2)
    entry = LockEntry(f"{group}:{artifact}", version, line, scope=LICET_SCOPES[needed.scope])
    if needed.file:
        entry.origin = Origin("file", needed.file)
    return entry


def _report_gaps(document: LockfileDocument, resolution: Resolution, repositories: Repositories, graph: Graph) -> None:
    """Reports each cause once, with the artifacts that it affects."""
    subjects: dict[tuple[str, str], dict[str, None]] = {}
    for module in resolution.modules.values():
        for gap, only in module.gaps.items():
            condition = only.condition(document.targets)
            if condition and not condition.ships:
                continue
            # Offline, a package that only other machines need is for review, with a note that says so.
            if condition and not condition.holds_here and gap.subject in module.packages and not repositories.client:
                continue
            subjects.setdefault((gap.cause, gap.hint), {})[gap.subject] = None

    if any(cause == NOT_ASKED for cause, _ in subjects):  # The other gaps may follow from those.
        message = f"{NOT_ASKED}, and some of its packages are not listed; to see them all, check it without a base"
        document.report(Diagnostic("unchanged-build", "notice", message, Location(document.path)))
        return

    package_lines = {f"{entry.name}:{entry.version}": entry.line for entry in reversed(graph.entries.values())}
    lines = lines_in(document.text, document.path)
    for (cause, hint), affected in subjects.items():
        first = next(iter(affected))
        line = package_lines.get(first) or lines.of(":".join(first.split(":")[:2]))
        names = ", ".join(quoted(subject) for subject in list(affected)[:_NAMED_GAPS])
        if len(affected) > _NAMED_GAPS:
            names += f" and {len(affected) - _NAMED_GAPS:,} more"
        document.report_unchecked(Location(document.path, line), f"cannot resolve {names}: {cause}", hint)
