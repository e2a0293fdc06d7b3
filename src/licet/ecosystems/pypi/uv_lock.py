"""Reads uv.lock, version 1.

A record is one `[[package]]` table. A reference is an item of its dependency lists, such as
`{ name = "zq", version = "1.0", extra = ["fast"] }`, and has only the fields that it takes to be unambiguous.
"""

from collections.abc import Iterator
from functools import cached_property

from licet.ecosystems.common import origins, toml_lockfile
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import Graph, LockEntry
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.builds import Builds
from licet.ecosystems.pypi.locked_files import LockedFiles
from licet.ecosystems.pypi.redirects import is_third_party
from licet.ecosystems.pypi.requirements import extra_key, keys_with_extras
from licet.fs.paths import join
from licet.model.packages import Origin, Requirement
from licet.model.purl import python_name
from licet.model.shipping import Condition
from licet.parsing import toml_places
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string, strings, table, tables

_LOCAL_SOURCE_KINDS = ("editable", "virtual", "directory")

_Records = list[tuple[Table, int | None]]  # each with its line


def read(document: LockfileDocument) -> Graph:
    """Returns the dependency graph of a uv.lock, for all members of its workspace."""
    return _Reader(document).read()


class _Reader:
    def __init__(self, document: LockfileDocument) -> None:
        self._document = document
        self._files = LockedFiles(document, "wheels")
        lock = self._files.lock
        _check_version(document, lock)
        self._manifest = pyproject.read_pyproject(document)
        self._manifests = [self._manifest]  # of the root and the members
        self._graph = Graph(pyproject.own_project(self._manifest))
        self._builds = Builds(document, pyproject.allowed_pythons(self._manifest), string(lock.get("requires-python")))
        self._workspace = table(lock, "manifest")
        self._members = strings(self._workspace.get("members"))
        self._records = list(toml_lockfile.named_tables(document, lock, "package"))

    def read(self) -> Graph:
        for record, line in self._records:
            folder = _local_folder(record)
            if folder is None:
                self._add_package(record, line)
            elif folder == "." or record["name"] in self._members:
                self._add_member(record, folder)
            elif self._is_third_party(record, folder, line):
                self._add_package(record, line)
            else:
                self._add_path_dependency(record, folder)
        self._add_root_requirements()

        _report_dangling_references(self._document, self._graph, self._records)
        _report_missing_members(self._document, self._graph, self._records, self._members)
        for manifest in self._manifests:
            pyproject.report_unlocked(self._document, self._graph, manifest, "standard")
        return self._graph

    def _referenced_keys(self, references: object) -> list[str]:
        """Returns the keys of the packages and extras that a list of references asks for, each under its marker."""
        keys = []
        for reference in tables(references):
            condition = self._builds.condition(string(reference.get("marker")))
            extras = strings(reference.get("extra") or reference.get("extras"))
            keys += [self._graph.when(condition, key) for key in keys_with_extras(_exact_key(reference), extras)]
        return keys

    def _add_package(self, record: Table, line: int | None) -> None:
        name = python_name(record["name"])
        source = table(record, "source")
        if not source:
            self._document.report_incomplete(line, f"{quoted(name)} has no source")
        dependency_keys = self._referenced_keys(record.get("dependencies"))
        entry = LockEntry(name, string(record.get("version")), line, _origin(record), needs=dependency_keys)
        entry.artifacts = self._files.of(record)
        if entry.artifacts and entry.origin.kind in ("archive", "file"):
            entry.checksum = entry.artifacts[0].checksum or ""

        keys = _keys(record)
        self._graph.add(entry, *keys)
        for extra, references in table(record, "optional-dependencies").items():
            extra_keys = [extra_key(key, extra) for key in keys]
            self._graph.add_feature(entry, self._referenced_keys(references), *extra_keys)

    def _is_third_party(self, record: Table, folder: str, line: int | None) -> bool:
        is_needed = record["name"] in self._replaced_names
        return is_third_party(self._document, self._graph.project, folder, line, replaces_a_package=is_needed)

    @cached_property
    def _replaced_names(self) -> set[str]:
        """The names that are overridden, or that a third party's package needs."""
        references = tables(self._workspace.get("overrides"))
        for record, _ in self._records:
            if _local_folder(record) is None:
                references += _references(record)
        return {string(reference.get("name")) for reference in references}

    def _add_path_dependency(self, record: Table, folder: str) -> None:
        """What it needs counts only where it is needed itself. uv locks only those of its extras that are used."""
        owner = _exact_key(record)
        self._graph.add_own(owner, *_keys(record))
        self._require(record.get("dependencies"), folder, owner)
        for references in table(record, "optional-dependencies").values():
            self._require(references, folder, owner)
        self._add_groups(table(record, "dev-dependencies"), folder, owner)

    def _add_member(self, record: Table, folder: str) -> None:
        keys = _keys(record)
        owner = None
        if self._members and folder == ".":
            owner = self._graph.add_member("", self._graph.project, *keys)
        elif self._members:
            manifest = self._document.manifest(join(folder, "pyproject.toml"), parse_toml)
            self._manifests.append(manifest)
            project = pyproject.own_project(manifest)._replace(name=record["name"])
            owner = self._graph.add_member(join(folder), project, *keys)
        else:
            self._graph.add_own(keys[-1], *keys)

        dependencies_owner = owner
        if self._is_left_out(record):
            dependencies_owner = f"dependencies {keys[-1]}"
            self._graph.add_own(dependencies_owner)
            condition = self._builds.left_out("member", record["name"], "uv sync --all-packages")
            self._graph.require(self._graph.when(condition, dependencies_owner), "runtime", by=owner)
        self._require(record.get("dependencies"), folder, dependencies_owner)
        for extra, references in table(record, "optional-dependencies").items():
            condition = self._builds.extra(extra, self._sync_command("--all-extras"))
            self._require(references, folder, pyproject.add_extra(self._graph, keys, extra, condition, by=owner))
        self._add_groups(table(record, "dev-dependencies"), folder, owner)

    def _is_left_out(self, member: Table) -> bool:
        """Where the root is a project, `uv sync` installs only the members that it leads to."""
        return bool(self._needed_by_root) and member["name"] not in self._needed_by_root

    @cached_property
    def _needed_by_root(self) -> set[str]:
        by_name = {record["name"]: record for record, _ in self._records if _local_folder(record) is not None}
        queue = [name for name, record in by_name.items() if _local_folder(record) == "."]
        names = set(queue)
        for name in queue:  # the queue grows on the way
            needed = {string(reference.get("name")) for reference in _references(by_name[name])}
            new_names = needed.intersection(by_name).difference(names)
            names |= new_names
            queue += new_names
        return names

    def _add_groups(self, groups: Table, folder: str, owner: str | None) -> None:
        for group, references in groups.items():
            condition = self._group_condition(group, folder)
            self._require(references, folder, pyproject.add_group(self._graph, folder, group, condition, by=owner))

    def _group_condition(self, group: str, folder: str) -> Condition | None:
        default_groups: object = ["dev"]
        if self._manifest:
            default_groups = table(self._manifest.data, "tool", "uv").get("default-groups", default_groups)
        is_default = default_groups == "all" or group in map(python_name, strings(default_groups))
        if is_default and (folder == "." or not self._needed_by_root):
            return None
        return self._builds.left_out("group", group, self._sync_command("--all-groups"))

    def _sync_command(self, flag: str) -> str:
        if self._members:
            return f"uv sync --all-packages {flag}"
        return f"uv sync {flag}"

    def _require(self, references: object, folder: str, owner: str | None) -> None:
        manifest_path = self._document.beside(folder, "pyproject.toml")
        for reference in tables(references):
            requirement = None
            if self._manifest:
                requirement = Requirement(manifest_path, string(reference.get("name")))
            for key in self._referenced_keys([reference]):
                self._graph.require(key, "runtime", requirement, by=owner)

    def _add_root_requirements(self) -> None:
        """A workspace root that has no `[project]` has no record. Its requirements are listed under `[manifest]`."""
        requirements = self._workspace.get("requirements")
        groups = table(self._workspace, "dependency-groups")
        owner = None
        if self._members and (requirements or groups):
            owner = self._graph.add_member("", self._graph.project)
        self._require(requirements, ".", owner)
        self._add_groups(groups, ".", owner)


def _check_version(document: LockfileDocument, lock: Table) -> None:
    if "version" not in lock:
        raise document.error_for_missing("version")
    is_preview_format = "distribution" in lock  # what uv's previews wrote for `package`
    if lock["version"] != 1 or is_preview_format:
        raise document.error_for_version(lock["version"], "1", toml_places.line_of(document.text, "version"))


def _local_folder(record: Table) -> str | None:
    """Returns the folder of a workspace member or path dependency, and None for a third party's package."""
    source = table(record, "source")
    for kind in _LOCAL_SOURCE_KINDS:
        if kind in source:
            return string(source[kind])
    return None


def _keys(record: Table) -> list[str]:
    """Returns the keys of a record or reference, each more exact: its name, then with version, then with source."""
    key = python_name(string(record.get("name")))
    keys = [key]
    if "version" in record:
        key += f" {string(record['version'])}"
        keys.append(key)
    if "source" in record:
        source_fields = sorted((field, string(value)) for field, value in table(record, "source").items())
        key += f" {source_fields}"
        keys.append(key)
    return keys


def _exact_key(record: Table) -> str:
    return _keys(record)[-1]


def _references(record: Table) -> Iterator[Table]:
    """Yields each reference of a record, from its dependencies, its extras and its groups."""
    yield from tables(record.get("dependencies"))
    for section in ("optional-dependencies", "dev-dependencies"):
        for references in table(record, section).values():
            yield from tables(references)


def _origin(record: Table) -> Origin:
    source = table(record, "source")
    if "git" in source:
        # https://git.example.test/zq.git?subdirectory=lib&rev=main#0a1b2c3
        address, _, commit = string(source["git"]).partition("#")
        url, _, query = address.partition("?")
        return origins.git(url, commit, origins.parameters(query).get("subdirectory", ""))
    if "registry" in source or not source:
        return origins.registry(string(source.get("registry")))
    address = string(source.get("url") or source.get("path") or _local_folder(record))
    return origins.archive(address, string(source.get("subdirectory")))


def _report_dangling_references(document: LockfileDocument, graph: Graph, records: _Records) -> None:
    for record, line in records:
        for reference in _references(record):
            if _exact_key(reference) not in graph:
                document.report_dangling(line, reference.get("name"))


def _report_missing_members(document: LockfileDocument, graph: Graph, records: _Records, members: list[str]) -> None:
    """Each member has a record. If no record is local, the file was cut off before the project's own."""
    expected_names = members
    has_local_record = any(_local_folder(record) is not None for record, _ in records)
    if graph.project.name and not has_local_record:
        expected_names = [graph.project.name]
    for name in expected_names:
        if python_name(name) not in graph:
            document.report_dangling(None, name)
