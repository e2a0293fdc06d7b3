"""Reads what a pyproject.toml or a setup.cfg asks for where no lockfile covers it, and what its folders ask for."""

import posixpath
import re
from collections.abc import Collection
from typing import Any

from licet import limits
from licet.ecosystems.common import origins
from licet.ecosystems.common.document import Manifest, quoted
from licet.ecosystems.pypi import pyproject
from licet.ecosystems.pypi.markers import all_of
from licet.ecosystems.pypi.requirement_lines import line_of
from licet.ecosystems.pypi.requirements import (
    PythonRequirement,
    address_in,
    constraint_tables,
    parse_requirements,
    requirements_to_resolve,
)
from licet.ecosystems.pypi.requirements_file import include_requirements
from licet.ecosystems.pypi.setup_cfg import parse_setup_cfg
from licet.ecosystems.pypi.wishes import Wish, Wishes, origin_of
from licet.errors import FileError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.packages import Origin
from licet.model.purl import python_name
from licet.parsing.documents import line_at, parse_toml
from licet.parsing.values import Table, items, string, strings, table, tables

_LOCK_IT = "lock it with `uv lock` or `uv pip compile`"
_DYNAMIC_MENTION = r"(?m)^dynamic\b|\bfile:"  # `dynamic = [...]`, or in setup.cfg `file: requirements.txt`
_MAX_FOLDERS = 1000


def read_manifest(wishes: Wishes) -> None:
    """Fills in what a pyproject.toml or a setup.cfg asks for."""
    document = wishes.document
    manifest = Manifest(document.path, document.text, _parse(document.text, document.path))
    wishes.project = pyproject.own_project(manifest)
    wishes.allowed_pythons = pyproject.allowed_pythons(manifest)
    _read_indexes(wishes, manifest.data)
    uv = table(manifest.data, "tool", "uv")
    wishes.constraints += parse_requirements(uv.get("constraint-dependencies"))
    for override in parse_requirements(uv.get("override-dependencies")):
        wishes.overrides[override.name] = override.specifier
    _add_lists(wishes, manifest, Wish(PythonRequirement(""), manifest.path, 0), extras=None)
    wishes.covers += wishes.paths[1:]


def read_project_around(wishes: Wishes) -> None:
    """Fills in the project and its versions of Python for a requirements file, from the manifest that goes with it."""
    folder = posixpath.dirname(wishes.document.path)
    while posixpath.basename(folder) in ("requirements", "docs", "tests"):
        folder = posixpath.dirname(folder)
    manifest = _manifest_at(wishes.document.tree, folder)
    if manifest is not None:
        wishes.project = pyproject.own_project(manifest)
        wishes.allowed_pythons = pyproject.allowed_pythons(manifest)
        wishes.paths.append(manifest.path)


def follow_folders(wishes: Wishes) -> None:
    """Adds what the path dependencies ask for, in the scope and at the line of the wish for each."""
    seen: set[tuple[object, ...]] = set()
    for wish in wishes.folders:  # the list grows on the way
        manifest = _manifest_in(wishes, wish)
        if manifest is None or len(seen) > _MAX_FOLDERS:
            cause = f"the folder {quoted(wish.requirement.url)} has no pyproject.toml or setup.cfg that licet can read"
            wishes.document.report_unchecked(Location(wishes.document.path, wish.line), cause, _LOCK_IT)
            continue
        key = manifest.path, wish.requirement.extras, wish.scope, wish.extra
        if key not in seen:
            seen.add(key)
            wishes.paths.append(manifest.path)
            _add_lists(wishes, manifest, wish._replace(asked_in=manifest.path, via=()), wish.requirement.extras)


def _parse(text: str, path: str) -> Table:
    if path.endswith(".cfg"):
        return parse_setup_cfg(text, path)
    return parse_toml(text, path)


def _manifest_in(wishes: Wishes, wish: Wish) -> Manifest | None:
    """pip takes a path from the folder that it runs in, which is the file's own or one above it."""
    tree = wishes.document.tree
    written = (origin_of(wish.requirement.url).url or "").removeprefix("/${PROJECT_ROOT}/")
    for start in tree.upwards(posixpath.dirname(wish.asked_in)):
        manifest = _manifest_at(tree, join(start, written))
        if manifest is not None:
            return manifest
    return None


def _manifest_at(tree: Tree, folder: str) -> Manifest | None:
    """Returns a folder's manifest, unless it is broken or holds nothing but the settings of tools."""
    for name in ("pyproject.toml", "setup.cfg"):
        path = join(folder, name)
        try:
            text = tree.read_text(path, limits.MANIFEST)
            if text is None:
                continue
            data = _parse(text, path)
        except FileError:
            return None
        if table(data, "project") or table(data, "tool", "poetry"):
            return Manifest(path, text, data)
    return None


def _add_lists(wishes: Wishes, manifest: Manifest, template: Wish, extras: Collection[str] | None) -> None:
    """`extras` are those that are asked of a path dependency, and None for the file under check."""
    name = python_name(pyproject.own_project(manifest).name or "")
    where = template.requirement.marker
    if not where:
        wishes.own_names.add(name)
    lists = list(pyproject.requirement_lists(manifest.data, requirements_to_resolve))
    legacy_group = parse_requirements(items(manifest.data, "tool", "uv", "dev-dependencies"))
    lists.append(pyproject.RequirementList("group", "dev", legacy_group))
    if extras is not None:
        extras = _with_included_extras(lists, name, extras)
    sources = {python_name(key): value for key, value in table(manifest.data, "tool", "uv", "sources").items()}

    for listed in lists:
        shared = _template_for(listed.kind, listed.name, template, extras)
        if shared is None:
            continue
        for requirement in listed.requirements:
            line = line_of(manifest.text, manifest.path, requirement.name)
            for sourced in _from_sources(wishes, manifest.data, requirement, sources.get(requirement.name)):
                wish = shared._replace(
                    requirement=sourced._replace(marker=all_of(where, sourced.marker)), line=template.line or line or 1
                )
                wishes.add(wish, Location(manifest.path, line))
    _add_dynamic_lists(wishes, manifest, template, extras)


def _template_for(kind: str, name: str, template: Wish, extras: Collection[str] | None) -> Wish | None:
    """Returns what the wishes of one list have in common, or None if that list is not asked for."""
    if kind == "main":
        return template
    if extras is not None:
        if kind == "extra" and python_name(name) in extras:
            return template
        return None
    if kind == "extra":
        return template._replace(extra=python_name(name))
    return template._replace(scope="dev")


def _with_included_extras(lists: list[pyproject.RequirementList], name: str, extras: Collection[str]) -> set[str]:
    """An extra may ask for others, as `all = ["shop[plots]"]` does."""
    by_name = {python_name(listed.name): listed.requirements for listed in lists if listed.kind == "extra"}
    queue = [python_name(extra) for extra in extras]
    found = set(queue)
    for extra in queue:  # the queue grows on the way
        for requirement in by_name.get(extra, ()):
            if requirement.name == name:
                included = set(map(python_name, requirement.extras)) - found
                found |= included
                queue += included
    return found


def _add_dynamic_lists(wishes: Wishes, manifest: Manifest, template: Wish, extras: Collection[str] | None) -> None:
    """setuptools can take dependencies from files. Any other way to compute them is code."""
    dynamic = table(manifest.data, "tool", "setuptools", "dynamic")
    line = template.line or 1
    mention = re.search(_DYNAMIC_MENTION, manifest.text)
    if mention and not template.line:
        line = line_at(manifest.text, mention.start())
    sources: list[tuple[str, str, Any]] = [("main", "", dynamic.get("dependencies"))]
    sources += [("extra", extra, source) for extra, source in table(dynamic, "optional-dependencies").items()]
    for kind, name, source in sources:
        shared = _template_for(kind, name, template._replace(line=line), extras)
        if shared is None:
            continue
        files = table(source).get("file")
        for file in strings(files) or strings([files]):
            include_requirements(wishes, join(posixpath.dirname(manifest.path), file), shared)

    for field in strings(table(manifest.data, "project").get("dynamic")):
        is_stated = field in dynamic or table(manifest.data, "tool", "poetry", "dependencies")
        if field in ("dependencies", "optional-dependencies") and not is_stated:
            cause = f"the `{field}` of {manifest.path} are computed when it is built"
            wishes.document.report_unchecked(Location(wishes.document.path, line), cause, _LOCK_IT)


def _from_sources(wishes: Wishes, data: Table, wanted: PythonRequirement, value: object) -> list[PythonRequirement]:
    """Returns a requirement as uv's sources redirect it. A member is judged by its own pyproject.toml."""
    requirements = []
    for source in constraint_tables(value):
        marker = string(source.get("marker"))
        if marker:  # elsewhere it comes from an index
            requirements.append(wanted)
        elif source.get("workspace"):
            wishes.own_names.add(wanted.name)
        if "index" in source:
            wishes.index_by_name[wanted.name] = _named_index(items(data, "tool", "uv", "index"), source["index"])
        requirements.append(wanted._replace(url=address_in(source) or wanted.url, marker=all_of(wanted.marker, marker)))
    return list(dict.fromkeys(requirements))


def _named_index(indexes: object, name: object) -> Origin:
    for index in tables(indexes):
        if index.get("name") == name:
            return origins.registry(string(index.get("url")), string(name))
    if string(name).lower() == "pypi":
        return origins.registry("")
    return origins.registry(origins.UNKNOWN_REGISTRY, string(name))


def _read_indexes(wishes: Wishes, data: Table) -> None:
    uv = table(data, "tool", "uv")
    poetry = table(data, "tool", "poetry")
    wishes.index = origins.registry(string(uv.get("index-url")))
    wishes.extra_indexes += strings(uv.get("extra-index-url"))
    for index in tables([*items(uv, "index"), *items(poetry, "source"), *items(data, "tool", "pdm", "source")]):
        url = string(index.get("url"))
        if not url or index.get("explicit") or index.get("priority") == "explicit":
            continue
        if index.get("default") or index.get("name") == "pypi":
            wishes.index = origins.registry(url, string(index.get("name")))
        else:
            wishes.extra_indexes.append(url)

    for section in (poetry, *table(poetry, "group").values()):
        for name, value in table(section, "dependencies").items():
            for constraint in constraint_tables(value):
                if "source" in constraint:
                    wishes.index_by_name[python_name(name)] = _named_index(poetry.get("source"), constraint["source"])
