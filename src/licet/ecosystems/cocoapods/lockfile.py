"""Podfile.lock. Targets are only in the Podfile, which is code, so every pod counts as runtime."""

import re
from collections.abc import Iterator

from licet.ecosystems.common import origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, strings, table
from licet.parsing.yaml_lines import Mapping, Sequence

# The public specs under their name since CocoaPods 1.7, and as the repository that they were before.
_PUBLIC_REPOSITORIES = ("trunk", "master", "https://github.com/cocoapods/specs.git")
_POD_LABEL = r"(?P<name>[^()]+) \((?P<version>[\w.+-]+)\)"  # Core/Part (1.0.0)


class _Pod(NamedTuple):
    """One item of `PODS`. A subspec has the name of its pod."""

    name: str
    version: str
    line: int
    needs: list[str]


def read(document: LockfileDocument) -> Graph:
    """Reads a Podfile.lock into a graph of its pods. A pod and its subspecs are one entry."""
    # CocoaPods tags a `:path` that the Podfile gives as an object.
    document.text = document.text.replace(":path: !ruby/object:Pathname", ":path:")
    lock = yaml_lockfile.load(document)
    if "COCOAPODS" not in lock and "SPEC CHECKSUMS" not in lock:  # both follow the pods and their sources
        raise document.error_for_missing("COCOAPODS line")

    graph = Graph()
    _add_pods(document, graph, lock)
    for requirement in strings(lock.get("DEPENDENCIES")):
        name = _pod_name(requirement)
        graph.require(name, "runtime", document.requirement("Podfile", name))
    checksums = yaml_lockfile.section(document, lock, "SPEC CHECKSUMS")
    for name, line in checksums.lines.items():
        if _pod_name(name) not in graph:
            document.report_dangling(line, name)
    return graph


def _add_pods(document: LockfileDocument, graph: Graph, lock: Mapping) -> None:
    repositories = {}  # by the pod's name
    for repository, names in table(lock, "SPEC REPOS").items():
        for name in strings(names):
            repositories[name] = repository

    entries: dict[tuple[str, str], LockEntry] = {}  # by name and version
    for pod in _pods(document, lock):
        external_source = table(lock, "EXTERNAL SOURCES", pod.name) | table(lock, "CHECKOUT OPTIONS", pod.name)
        if ":path" in external_source:
            graph.add_own(pod.name)
            for need in pod.needs:
                graph.require(need, "runtime")
            continue
        entry = entries.get((pod.name, pod.version))
        if entry is None:
            origin = _origin(external_source, repositories.get(pod.name, ""))
            checksum = string(table(lock, "SPEC CHECKSUMS").get(pod.name))
            entry = LockEntry(pod.name, pod.version, pod.line, origin, checksum=checksum)
            entry.installed_at = f"Pods/{pod.name}"
            entries[pod.name, pod.version] = entry
            graph.add(entry, pod.name)
        entry.needs += pod.needs


def _pods(document: LockfileDocument, lock: Mapping) -> Iterator[_Pod]:
    """Each item of `PODS` is a label, or a mapping from a label to the pod's requirements."""
    items = lock.get("PODS") or Sequence()
    if not isinstance(items, Sequence):
        raise document.error("'PODS' is not a list", lock.lines["PODS"])
    for item, item_line in zip(items, items.lines, strict=True):
        label_lines = {string(item): item_line}
        if isinstance(item, Mapping) and item:
            label_lines = item.lines
        for label, line in label_lines.items():
            match = re.fullmatch(_POD_LABEL, label)
            if match is None:
                document.report_bad_entry(line, "the entry is not `name (version)`")
                continue
            needs = [_pod_name(requirement) for requirement in strings(table(item).get(label))]
            yield _Pod(_pod_name(match["name"]), match["version"], line, needs)


def _pod_name(requirement: str) -> str:
    """`Core/Part (~> 1.0)` gives `Core`: a subspec is part of its pod."""
    spec_name, _, _version = requirement.partition(" (")
    pod_name, _, _subspec = spec_name.partition("/")
    return pod_name


def _origin(external_source: Table, repository: str) -> Origin:
    if ":git" in external_source:
        revision = external_source.get(":commit") or external_source.get(":tag")
        return origins.git(string(external_source[":git"]), string(revision))
    if external_source:
        first_value = next(iter(external_source.values()))  # for other kinds, such as `:svn`
        return origins.archive(string(external_source.get(":podspec") or external_source.get(":http") or first_value))
    if repository.lower() in _PUBLIC_REPOSITORIES:
        return DEFAULT_REGISTRY
    return origins.registry(repository)
