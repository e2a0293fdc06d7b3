"""A policy as it is after loading, and the built-in one."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Literal, TypeVar

from licet.ecosystems import ECOSYSTEMS
from licet.expressions import Node
from licet.expressions.later import Later
from licet.expressions.tree import Operator
from licet.fs.globs import path_or_parent_matches
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.model.results import Tier
from licet.model.shipping import Targets
from licet.model.tuples import NamedTuple
from licet.policy.entries import ListEntry
from licet.policy.packages import PackageIndex, PackagePattern, package_set

AUTO = "auto"  # the value of `outbound` that takes the license from the project's manifest
PROPRIETARY = "LicenseRef-proprietary"  # the outbound license of a project that grants no rights


class Waiver(NamedTuple):
    """An `[[exceptions]]` table: licenses that some packages may have. In SPDX, "exception" is what follows `WITH`."""

    package: PackagePattern
    allow: tuple[ListEntry, ...]
    at: Location
    reason: str | None = None
    expires: str | None = None  # the last day on which it applies, as YYYY-MM-DD
    expired: bool = False


class Clarification(NamedTuple):
    """A `[[clarifications]]` table: the license of some packages, whatever they state."""

    package: PackagePattern
    raw: str  # the license as the policy writes it
    tree: Node
    at: Location
    file: str | None = None  # if given, it holds only while this file of the package has the digest `sha256`
    sha256: str | None = None


class SuppliedText(NamedTuple):
    """A `[[texts]]` table: the license text to put in the notices for packages that have none."""

    package: PackagePattern
    file: str  # its path in the tree that the policy was read from
    at: Location


class Ships(NamedTuple):
    """The `[ships]` table."""

    targets: Targets = Targets()
    dev_members: tuple[str, ...] = ()  # glob patterns, relative to the policy's folder
    also: PackageIndex[PackagePattern] = package_set(())


_Table = TypeVar("_Table", Waiver, Clarification, SuppliedText)


def index_tables(tables: Iterable[_Table]) -> PackageIndex[_Table]:
    """Returns an index of exceptions, clarifications or texts by the packages that they are for."""
    return PackageIndex((table.package, table) for table in tables)


class Policy(NamedTuple):
    """A policy file merged with those that it extends. Most fields are the key of the same name in docs/policy.md."""

    files: tuple[str, ...] = ()  # its own, then those it extends; empty for the built-in policy
    folder: str = ""  # what `exclude` and `vendored` are relative to
    entries: tuple[ListEntry, ...] = ()  # of `allow`, `review` and `deny`
    unlisted: Tier = "allowed"
    unknown: Tier = "denied"
    unclear: Tier = "review"
    unresolved: Literal["fail", "review"] = "fail"
    unverified: Literal["fail", "review"] = "review"
    unchecked: Literal["fail", "warn"] = "warn"
    deep: bool = False
    ships: Ships = Ships()
    fixtures_are_dev: bool = False  # the built-in rule for lockfiles below a test or fixture folder
    permits: frozenset[str] = frozenset()  # counts only in an organization's policy
    standard_texts: bool = False
    texts: PackageIndex[SuppliedText] = index_tables(())
    dev: Literal["check", "review", "skip"] = "check"
    ignore: PackageIndex[PackagePattern] = package_set(())
    exclude: tuple[str, ...] = ()
    vendored: tuple[str, ...] = ()
    outbound: Node | None = None  # or AUTO
    linking: Literal["library", "combined"] = "library"
    copyleft_where_it_fits: bool = False  # the built-in rule for strong copyleft that no entry names
    threshold: float = 0.85  # `confidence-threshold`
    prefer: tuple[ListEntry, ...] = ()
    waivers: PackageIndex[Waiver] = index_tables(())  # `[[exceptions]]`
    clarifications: PackageIndex[Clarification] = index_tables(())  # the first that matches a package holds
    can_use: Mapping[str, tuple[str, ...]] = MappingProxyType({})
    later: Later = MappingProxyType({})
    lists: Mapping[str, Operator] = MappingProxyType({})
    lines: Mapping[str, Location] = MappingProxyType({})  # where each single-valued key was set

    @property
    def label(self) -> str:
        """The policy as a sentence names it: `web/licet.toml, extending org.toml`, or `the built-in policy`."""
        return ", extending ".join(self.files) or "the built-in policy"

    @property
    def can_deny(self) -> bool:
        """Whether the lists deny any known license."""
        return self.unlisted == "denied" or any(entry.tier == "denied" for entry in self.entries)

    def ignores(self, package: Package) -> bool:
        """Returns whether `ignore` names a package."""
        return bool(self.ignore.matching(package))

    def skips(self, package: Package) -> bool:
        """Returns whether a package is neither looked up nor judged."""
        if package.not_shipped:
            return True
        return (self.dev == "skip" and package.scope == "dev") or self.ignores(package)

    def waivers_for(self, package: Package) -> tuple[Waiver, ...]:
        """Returns the exceptions for a package that have not expired."""
        matching = self.waivers.matching(package)
        if not matching:  # Nearly every package leaves here, without the cost of a generator.
            return ()
        return tuple(waiver for waiver in matching if not waiver.expired)

    def excludes(self, path: str) -> bool:
        """Returns whether a pattern of `exclude` matches a lockfile's path, or a folder above it."""
        return self._matches_path(self.exclude, path)

    def is_dev_member(self, folder: str) -> bool:
        """Returns whether a pattern of `dev-members` matches a workspace member's folder, or a folder above it."""
        return self._matches_path(self.ships.dev_members, folder)

    def also_ships(self, package: Package) -> bool:
        """Returns whether `also` names a package."""
        return bool(self.ships.also.matching(package))

    def _matches_path(self, patterns: Iterable[str], path: str) -> bool:
        if self.folder:
            if not path.startswith(f"{self.folder}/"):
                return False
            path = path.removeprefix(f"{self.folder}/")
        # Read as a set of characters, `app/[slug]` would also take `app/s` out of the check.
        return any(path_or_parent_matches(pattern, path, sets=False) for pattern in patterns)


BUILT_IN = Policy(
    entries=(
        ListEntry("category:permissive", "allowed"),
        ListEntry("category:public-domain", "allowed"),
        ListEntry("category:weak-copyleft", "review"),
    ),
    unlisted="denied",
    dev="review",
    outbound=AUTO,
    copyleft_where_it_fits=True,
    fixtures_are_dev=True,
    lists={name: row.list_rule.built_in for name, row in ECOSYSTEMS.items() if row.list_rule.built_in},
)
