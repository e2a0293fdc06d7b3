"""Imports cargo-deny's `[graph]`, which says what is built, as `[ships]` and `ignore`."""

import posixpath
import re
from collections.abc import Sequence
from itertools import product
from typing import Any

from licet.ecosystems.cargo.platforms import Platforms
from licet.errors import FileError
from licet.fs.paths import join
from licet.init.cargo_deny.crate_specs import CrateSpec
from licet.init.draft import SHIPS, Draft
from licet.init.survey import Survey
from licet.model.packages import Lockfile, Member
from licet.model.shipping import OPERATING_SYSTEMS, PROCESSORS, Platform
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_toml
from licet.parsing.values import table
from licet.pipeline.projects import is_below
from licet.policy.document import PolicyTable

# Earlier releases of cargo-deny had these at the top of the file.
KEYS = (
    *("targets", "all-features", "no-default-features", "features"),
    *("exclude", "exclude-dev", "exclude-unpublished"),
)
# The end of a Cargo package id: zq, zq@1.2.3, zq:1.2.3, https://git.example.test/zq#zq@1.2.3
_PACKAGE_ID = re.compile(r"(?:.*#)?(?P<name>[\w-]+)(?:[@:](?P<version>\d+\.\d+\.\d+[\w.+-]*))?")
_LIBC_BY_ENVIRONMENT = {"gnu": "glibc", "musl": "musl"}


class GraphLimits(NamedTuple):
    """What cargo-deny leaves out of its graph, as far as a policy cannot say so."""

    crates: list[CrateSpec]  # excluded, with all that only they need
    members: set[str]  # the folders of those that are excluded or unpublished
    nearest_platforms: list[str]  # if some target has no platform; else empty


def read_flag(settings: PolicyTable, key: str, *, default: bool = False) -> bool:
    """Returns a setting that is true or false. Raises PolicyError for any other value."""
    value = settings.values.get(key, default)
    if not isinstance(value, bool):
        raise settings.wrong(key, "true or false")
    return value


def import_graph(draft: Draft, survey: Survey, graph: PolicyTable, lockfiles: Sequence[Lockfile]) -> GraphLimits:
    """Adds what `graph` says of these lockfiles to a draft, and returns the rest. Raises PolicyError."""
    nearest_platforms = _import_targets(draft, graph)
    _import_features(draft, graph)
    crates = _excluded_crates(draft, graph)
    members = [member for lockfile in lockfiles for member in lockfile.members]

    member_names = {member.name for member in members}
    ignored = [spec.package for spec in crates if spec.name not in member_names]
    if ignored:
        add_ignored(draft, ignored)
        draft.note_difference(graph.at("exclude"), "exclude became `ignore`, which also keeps crates out of notices")

    excluded_names = {spec.name for spec in crates}
    left_out = {member.folder for member in members if member.name in excluded_names}
    if read_flag(graph, "exclude-unpublished"):
        for lockfile in lockfiles:
            left_out.update(member.folder for member in lockfile.members if _is_unpublished(survey, lockfile, member))
    add_dev_members(draft, survey, left_out, members)
    return GraphLimits(crates, left_out, nearest_platforms)


def add_ignored(draft: Draft, packages: Sequence[str]) -> None:
    """Adds package URLs to `ignore`."""
    draft.add_items("ignore", packages, "The crates that cargo-deny was told to leave out.")


def add_dev_members(draft: Draft, survey: Survey, folders: set[str], members: Sequence[Member]) -> list[str]:
    """Adds folders to `dev-members`, and returns those that it could: a pattern takes the members below it too."""
    shipping = [member.folder for member in members if member.folder not in folders]
    added = []
    for folder in sorted(folders - {survey.folder, "."}):
        if is_below(folder, survey.folder) and not any(is_below(other, folder) for other in shipping):
            added.append(folder)
    patterns = [survey.as_pattern(folder) for folder in added]
    draft.add_items("dev-members", patterns, "The workspace members that cargo-deny does not start from.", table=SHIPS)
    return added


def _import_targets(draft: Draft, graph: PolicyTable) -> list[str]:
    targets = graph.values.get("targets", [])
    if not isinstance(targets, list):
        raise graph.wrong("targets", 'a list, as in targets = ["x86_64-unknown-linux-gnu"]')
    platforms = []
    is_complete = True
    for index, target in enumerate(targets):
        triple = target
        if isinstance(target, dict):
            triple = target.get("triple")
        if not isinstance(triple, str):
            raise graph.wrong("targets", 'each as "TRIPLE" or { triple = "TRIPLE" }', index)
        platform = _platform_of(triple)
        if platform is None:
            is_complete = False
            note = f"targets: [ships] has no platform for {triple}, so all platforms count"
            draft.note_left_out(graph.at("targets", index), note)
        if platform is None and triple.startswith("wasm32"):
            platform = Platform("wasi", "wasm32")
        if platform is not None:
            platforms.append(str(platform))

    platforms = list(dict.fromkeys(platforms))
    if not is_complete:
        return platforms
    if platforms:
        draft.set("platforms", platforms, "Crates that only other platforms need are not checked.", table=SHIPS)
    return []


def _platform_of(triple: str) -> Platform | None:
    """Such as `linux-arm64-musl` for `aarch64-unknown-linux-musl`."""
    for system, processor in product(OPERATING_SYSTEMS, PROCESSORS):
        platforms = Platforms([Platform(system, processor)])
        if not platforms.where(triple) & platforms.targets:
            continue
        if system != "linux":
            return Platform(system, processor)
        for environment, libc in _LIBC_BY_ENVIRONMENT.items():
            if triple.rpartition("-")[2].startswith(environment):
                return Platform(system, processor, libc)
    return None


def _import_features(draft: Draft, graph: PolicyTable) -> None:
    features = [name for text, _at in graph.texts("features") for name in text.replace(",", " ").split()]
    without_defaults = read_flag(graph, "no-default-features")
    if read_flag(graph, "all-features"):
        draft.set("features", "all", "All of your own features count.", table=SHIPS)
        return
    if features:
        draft.set("features", features, "These features count, and your default ones.", table=SHIPS)
    else:
        draft.set("features", "default", 'Only your default features count. "all" would check the others.', table=SHIPS)
    if without_defaults:
        note = "no-default-features: licet always counts your default features"
        draft.note_left_out(graph.at("no-default-features"), note)


def _excluded_crates(draft: Draft, graph: PolicyTable) -> list[CrateSpec]:
    crates = []
    for text, at in graph.texts("exclude"):
        match = _PACKAGE_ID.fullmatch(text.strip())
        if match is None:
            draft.note_left_out(at, f"exclude: {text!r} is not the name of a crate, with or without a whole version")
        else:
            crates.append(CrateSpec(match["name"], match["version"]))
    return crates


def read_manifest(survey: Survey, folder: str) -> dict[str, Any]:
    """Returns the Cargo.toml in a folder. It is empty if that cannot be read, which the check reports."""
    path = join(folder, "Cargo.toml")
    try:
        return dict(parse_toml(survey.tree.read_text(path) or "", path))
    except FileError:
        return {}


def _is_unpublished(survey: Survey, lockfile: Lockfile, member: Member) -> bool:
    package = table(read_manifest(survey, member.folder), "package")
    publish = package.get("publish")
    if isinstance(publish, dict):  # publish.workspace = true
        root = read_manifest(survey, posixpath.dirname(lockfile.path))
        publish = table(root, "workspace", "package").get("publish")
    return publish in (False, []) or "version" not in package  # Cargo publishes no crate without a version.
