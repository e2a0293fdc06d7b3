"""Reads what a Cargo.toml says about building its crate: dependencies, features, and whether it is a macro."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from licet.fs.paths import join
from licet.model.packages import Scope
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, string, strings, table

_SCOPE_BY_SECTION: dict[str, Scope] = {
    "dependencies": "runtime",
    "build-dependencies": "build",
    "build_dependencies": "build",
    "dev-dependencies": "dev",
    "dev_dependencies": "dev",
}


class Dependency(NamedTuple):
    """One entry of a manifest's dependency sections."""

    name: str  # as the manifest and its features call it
    crate_name: str  # differs from `name` where the dependency is renamed
    scope: Scope
    version_requirement: str
    target: str  # a `cfg` expression or a triple; empty for every platform
    is_optional: bool
    features: Sequence[str]  # those that it asks for, with `default` unless that is turned off
    folder: str | None  # of a path dependency, relative to the workspace's root


class Recipe(NamedTuple):
    """The part of a manifest that decides which other crates are built with its crate."""

    dependencies: Sequence[Dependency]
    features: Mapping[str, Sequence[str]]  # with those that optional dependencies imply
    is_proc_macro: bool


def read_recipe(manifest: Table, folder: str, workspace_dependencies: Table) -> Recipe:
    """Returns the recipe in a parsed manifest, for every target.

    `folder` is the manifest's, relative to the workspace's root. `workspace_dependencies` is the
    `[workspace.dependencies]` table that it may inherit from.
    """
    dependencies = []
    for target, sections in (("", manifest), *table(manifest, "target").items()):
        for section, scope in _SCOPE_BY_SECTION.items():
            for name, value in table(sections, section).items():
                dependencies.append(_dependency(name, value, scope, target, folder, workspace_dependencies))

    features = {name: strings(values) for name, values in table(manifest, "features").items()}
    mentioned = {value for values in features.values() for value in values}
    for dependency in dependencies:
        switch = f"dep:{dependency.name}"
        if dependency.is_optional and switch not in mentioned:
            features[dependency.name] = [*features.get(dependency.name, ()), switch]
            mentioned.add(switch)

    library = table(manifest, "lib")
    is_proc_macro = True in (library.get("proc-macro"), library.get("proc_macro"))
    is_proc_macro |= "proc-macro" in strings(library.get("crate-type"))
    return Recipe(dependencies, features, is_proc_macro)


def as_a_dependency(recipe: Recipe) -> Recipe:
    """Returns a third party's recipe without its dev dependencies, and without features that lead to no crate."""
    dependencies = [each._replace(folder=None) for each in recipe.dependencies if each.scope != "dev"]
    turned_on_by: dict[str, list[str]] = {}
    for name, values in recipe.features.items():
        for value in values:
            turned_on_by.setdefault(value, []).append(name)
    queue = [value for value in turned_on_by if value.startswith("dep:") or "/" in value]
    useful = set(queue)
    for value in queue:  # the queue grows on the way
        for name in turned_on_by.get(value, ()):
            if name not in useful:
                useful.add(name)
                queue.append(name)
    features = {}
    for name in sorted(useful & recipe.features.keys()):
        features[name] = [value for value in recipe.features[name] if value in useful]
    return Recipe(sorted(dependencies), features, recipe.is_proc_macro)


def decode_recipe(value: Any) -> Recipe | None:
    """Returns the recipe that was stored as JSON, or None if the value is not one."""
    try:
        dependencies, features, is_proc_macro = value
        return Recipe(list(map(Dependency._make, dependencies)), dict(features), is_proc_macro)
    except (TypeError, ValueError):
        return None


def patches(settings: Table, folder: str) -> Iterator[Dependency]:
    """Yields the crates that a root manifest or a configuration file puts in the place of others.

    `folder` is what its paths start from. The `name` of one under `[replace]` is a package id, such as `zq:1.0.0`.
    """
    for section in table(settings, "patch").values():
        for name, value in table(section).items():
            yield _dependency(name, value, "runtime", "", folder, {})
    for package_id, value in table(settings, "replace").items():
        crate_name, _ = name_and_version(package_id)
        yield _dependency(package_id, value, "runtime", "", folder, {})._replace(crate_name=crate_name)


def name_and_version(package_id: str) -> tuple[str, str]:
    """Takes apart `zq:1.0.0`, `zq@1.0.0`, `https://example.test/index#zq@1.0.0` or `https://example.test/zq#1.0.0`."""
    address, _, fragment = package_id.rpartition("#")
    name, _, version = fragment.replace("@", ":").rpartition(":")
    return name or address.rpartition("/")[2], version


def _dependency(
    name: str, value: object, scope: Scope, target: str, folder: str, workspace_dependencies: Table
) -> Dependency:
    own_fields: Table = table(value) or {"version": value}  # zq = "1.0"
    fields = own_fields
    features = strings(own_fields.get("features"))
    has_default_features = _default_features(own_fields) is not False
    if own_fields.get("workspace"):  # zq.workspace = true
        inherited = workspace_dependencies.get(name)
        fields = table(inherited) or {"version": inherited}
        folder = ""
        features += strings(fields.get("features"))
        # A member can turn the default features on, but not off.
        has_default_features = _default_features(fields) is not False or _default_features(own_fields) is True
    if has_default_features:
        features.append("default")

    dependency_folder = None
    if "path" in fields:
        dependency_folder = join(folder, string(fields["path"]))
    return Dependency(
        name=name,
        crate_name=string(fields.get("package")) or name,
        scope=scope,
        version_requirement=string(fields.get("version")),
        target=target,
        is_optional=own_fields.get("optional") is True,
        features=features,
        folder=dependency_folder,
    )


def _default_features(fields: Table) -> object:
    return fields.get("default-features", fields.get("default_features"))
