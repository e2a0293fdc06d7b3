"""Podfile.lock. Targets are only in the Podfile, which is code, so every pod counts as runtime."""

import re
from collections.abc import Iterator

from licet.ecosystems.common import origins, yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.common.yaml_lockfile import Mapping, Sequence
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.parsing.values import Table, string, strings, table

# The public specs under their name since CocoaPods 1.7, and as the repository that they were before.
_PUBLIC = ("trunk", "master", "https://github.com/cocoapods/specs.git")


def read(document: LockfileDocument) -> Graph:
    # CocoaPods tags a `:path` that the Podfile gives as an object.
    document.text = document.text.replace(":path: !ruby/object:Pathname", ":path:")
    lock = yaml_lockfile.load(document)
    if "COCOAPODS" not in lock and "SPEC CHECKSUMS" not in lock:  # both follow the pods and their sources
        raise document.error_for_missing("COCOAPODS line")
    graph = Graph()
    repositories = {pod: url for url, pods in table(lock, "SPEC REPOS").items() for pod in strings(pods)}
    entries: dict[tuple[str, str], LockEntry] = {}
    for name, version, line, needs in _pods(document, lock):
        external = table(lock, "EXTERNAL SOURCES", name) | table(lock, "CHECKOUT OPTIONS", name)
        if ":path" in external:
            graph.add_own(name)
            for need in needs:
                graph.require(need, "runtime")
            continue
        if (name, version) not in entries:
            entry = entries[name, version] = LockEntry(
                name, version, line, _origin(external, repositories.get(name, ""))
            )
            entry.checksum = string(table(lock, "SPEC CHECKSUMS").get(name))
            entry.installed_at = f"Pods/{name}"
            graph.add(entry, name)
        entries[name, version].needs += needs
    for name in map(_root_name, strings(lock.get("DEPENDENCIES"))):
        graph.require(name, "runtime", document.requirement("Podfile", name))
    checksums = yaml_lockfile.section(document, lock, "SPEC CHECKSUMS")
    for name, line in checksums.lines.items():
        if _root_name(name) not in graph:
            document.report_dangling(line, name)
    return graph


def _root_name(requirement: str) -> str:
    """A subspec, `Pod/Part`, is part of its pod."""
    return requirement.partition(" (")[0].partition("/")[0]


def _pods(document: LockfileDocument, lock: Mapping) -> Iterator[tuple[str, str, int, list[str]]]:
    """The name, version, line and needs of each pod and subspec."""
    pods = lock.get("PODS") or Sequence()
    if not isinstance(pods, Sequence):
        raise document.error("'PODS' is not a list", lock.lines["PODS"])
    for pod, item_line in zip(pods, pods.lines, strict=True):
        labels = pod.lines if isinstance(pod, Mapping) and pod else {string(pod): item_line}
        for label, line in labels.items():
            if match := re.fullmatch(r"([^()]+) \(([\w.+-]+)\)", label):
                yield _root_name(match[1]), match[2], line, list(map(_root_name, strings(table(pod).get(label))))
            else:
                document.report_bad_entry(line, "the entry is not `name (version)`")


def _origin(external: Table, repository: str) -> Origin:
    if ":git" in external:
        return origins.git(string(external[":git"]), string(external.get(":commit") or external.get(":tag")))
    if external:
        return origins.archive(
            string(external.get(":podspec") or external.get(":http") or next(iter(external.values())))
        )
    return DEFAULT_REGISTRY if repository.lower() in _PUBLIC else origins.registry(repository)
