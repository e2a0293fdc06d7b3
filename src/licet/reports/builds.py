"""Makes one finding of the platform builds of one library, such as `@zq/core-linux-x64` and `@zq/core-darwin-arm64`."""

import re
from collections.abc import Hashable, Iterable, Sequence

from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.reports.formatting import short_list

_SYSTEMS = "linux|linuxmusl|darwin|macos|osx|win|win32|windows|android|ios|freebsd|netbsd|openbsd|sunos|aix|openharmony"
_PROCESSORS = "x64|x86|ia32|i686|amd64|arm|arm64|aarch64|ppc64|ppc64le|riscv64|s390x|loong64|wasm32"
# Where the platform starts in `@zq/core-linux-x64`, `@zq/darwin-arm64` and `zq_x86_64_gnu`.
_PLATFORM = rf"(?<=[-_/.])(?:{_SYSTEMS}|{_PROCESSORS})(?![a-z0-9])"
_PROCESSOR = rf"(?<=[-_/.])(?:{_PROCESSORS})(?![a-z0-9])"
_MAX_NAMES = 5


class Finding(NamedTuple):
    """What a report shows as one: a package, or several packages that differ only in their platform."""

    result: PackageResult  # for several, the first one's, under a name such as `@zq/core-*` and with a note on them
    results: tuple[PackageResult, ...]

    @property
    def is_mixed(self) -> bool:
        """Whether it stands for several libraries or versions, which share only that they are for other platforms."""
        return len(self.results) > 1 and not self.result.package.version


def merge_builds(results: Iterable[PackageResult]) -> list[Finding]:
    """Returns a finding for each library, in the order of the results.

    Those that are unresolved only because this machine does not install them are one finding for each lockfile.
    """
    groups: dict[Hashable, list[PackageResult]] = {}
    for position, result in enumerate(results):
        groups.setdefault(_group_key(result) or position, []).append(result)
    return [Finding(_stand_in(group), tuple(group)) for group in groups.values()]


def _group_key(result: PackageResult) -> Hashable | None:
    """None for a package that stays by itself."""
    package = result.package
    outcome = (package.location.path, result.verdict, result.blocking, result.by_org_policy, result.unresolved)
    if _is_only_missing_here(result):
        return outcome
    library = _library(package)
    if library is None:
        return None
    unclear = tuple(passage.text for passage in result.unclear)
    grounds = (result.expression, result.options, result.note, unclear, result.change == "relicensed")
    return outcome, package.ecosystem, library, package.version, package.scope, grounds


def _is_only_missing_here(result: PackageResult) -> bool:
    """The pipeline makes the platform the note of such a package."""
    return result.unresolved is not None and result.note is not None and result.note == result.package.other_platform


def _library(package: Package) -> str | None:
    """Returns the name that the builds of one library share, such as `@zq/core-*`. None if the package is no build."""
    platform = re.search(_PLATFORM, package.name)
    # A name alone must have a processor, since `zq-linux-tools` is no build of `zq`.
    if platform and (package.is_platform_build or re.search(_PROCESSOR, package.name)):
        return package.name[: platform.start()] + "*"
    if package.is_platform_build and package.via:
        return f"{package.via.label.rpartition('@')[0]}'s builds"
    return None


def _stand_in(group: Sequence[PackageResult]) -> PackageResult:
    first = group[0]
    if len(group) == 1:
        return first
    packages = [result.package for result in group]
    members = tuple(sorted({member for package in packages for member in package.members}))
    libraries = list(dict.fromkeys(_library(package) or package.name for package in packages))
    if len(libraries) > 1 or len({package.version for package in packages}) > 1:
        name = f"a set of {len(group):,} packages for other platforms"
        whole = Package(first.package.ecosystem, name, "", first.package.location, members=members)
        return first._replace(package=whole, note=f"they are {short_list(libraries, _MAX_NAMES)}")

    [library] = libraries
    platforms = [package.name.removeprefix(library.removesuffix("*")) for package in packages]
    note = f"{len(group):,} platform builds: {short_list(platforms, _MAX_NAMES)}"
    if first.note and not _is_only_missing_here(first):
        note = f"{first.note}; {note}"
    return first._replace(package=first.package._replace(name=library, members=members), note=note)
