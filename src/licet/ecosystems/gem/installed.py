"""Where RubyGems and Bundler keep gems: gem homes, git checkouts and vendor/cache."""

import glob
import os
import re
import shutil
from collections.abc import Iterator
from functools import cached_property

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.gem.config import BundlerConfig, ConfiguredFolder
from licet.fs.user_folders import home, xdg_folder
from licet.model.packages import Package
from licet.model.tuples import NamedTuple

_RUBY_ENGINES = ("ruby", "jruby", "truffleruby")
# The folders that version managers install Rubies in, as patterns below the home folder.
_MANAGED_RUBIES = (".rbenv/versions/*", ".asdf/installs/ruby/*", ".rubies/*", ".local/share/mise/installs/ruby/*")
# Gem homes, as patterns below the folder that a Ruby is installed in.
_HOMES_IN_RUBY = ("lib*/ruby/gems/*", "share/gems", "share/rubygems-integration/*", "lib/*/rubygems-integration/*")
# A dash at which the version may start: `zq-2fa-1.0.0` has two.
_VERSION_START = re.compile(r"-(?=\d)")
# Bundler names a checkout by its repository and this many digits of the commit.
_COMMIT_DIGITS = 12


class GemFile(NamedTuple):
    """A gem's specification in a gem home, or its archive in a cache."""

    folder: PackageFiles
    path: str


class InstalledGems:
    """The gems on this machine that one project could use. Each folder is listed once."""

    def __init__(self, context: ProjectContext, config: BundlerConfig) -> None:
        self._context = context
        self._config = config

    def specifications(self, package: Package) -> list[GemFile]:
        """The installed .gemspec files that are named like a package's name and version."""
        return self._specifications.get(package.label, [])

    def archives(self, package: Package) -> list[GemFile]:
        """The cached .gem files that are named like a package's name and version."""
        return self._archives.get(package.label, [])

    def checkouts(self, commit: str) -> Iterator[PackageFiles]:
        """Bundler's checkouts of a commit."""
        if len(commit) < _COMMIT_DIGITS:
            return
        ending = f"-{commit[:_COMMIT_DIGITS]}"
        for parent in self._checkout_parents():
            for name in parent.tree.entries(""):
                if not name.endswith(ending):
                    continue
                checkout = parent.below(name)
                if checkout:
                    yield checkout._replace(inherits=True)

    def _checkout_parents(self) -> list[PackageFiles]:
        parents = []
        for gem_home in self._homes:
            parent = gem_home.below("bundler/gems")
            if parent:
                parents.append(parent)
        return parents + self._caches

    @cached_property
    def _specifications(self) -> dict[str, list[GemFile]]:
        return _index(self._homes, ("specifications", "specifications/default"), ".gemspec")

    @cached_property
    def _archives(self) -> dict[str, list[GemFile]]:
        return _index(self._caches, (".",), ".gem")

    @cached_property
    def _caches(self) -> list[PackageFiles]:
        return self._configured_folders("cache_path", defaults=("vendor/cache",))

    @cached_property
    def _homes(self) -> list[PackageFiles]:
        homes = []
        for bundle in self._configured_folders("path", defaults=("vendor/bundle", ".bundle")):
            homes += _homes_in_bundle(bundle)
        return homes + self._context.folders_at(_homes_on_machine())

    def _configured_folders(self, setting: str, defaults: tuple[str, ...]) -> list[PackageFiles]:
        """The folders that a setting names, then its defaults beside the lockfile, as far as they exist."""
        candidates = self._config.folders(setting)
        for default in defaults:
            candidates.append(ConfiguredFolder(os.path.join(self._context.directory_on_disk, default), own=False))
        folders = []
        for candidate in dict.fromkeys(candidates):
            folders += self._context.folders_at([candidate.path], own=candidate.own)
        return folders


def _homes_in_bundle(bundle: PackageFiles) -> list[PackageFiles]:
    """The gem homes in Bundler's `path`, such as `ruby/3.3.0`."""
    homes = [bundle]  # Bundler 1 installs right into a path that the environment gives
    for engine in _RUBY_ENGINES:
        for version in bundle.tree.entries(engine):
            gem_home = bundle.below(f"{engine}/{version}")
            if gem_home:
                homes.append(gem_home)
    return homes


def _homes_on_machine() -> list[str]:
    """The paths of the gem homes that the environment names, then of the user's, then of each Ruby's."""
    paths = []
    for variable in ("GEM_HOME", "GEM_PATH"):
        paths += [path for path in os.environ.get(variable, "").split(os.pathsep) if path]

    user = glob.escape(home())
    user_data = glob.escape(xdg_folder("data", "gem"))
    patterns = [f"{user}/.gem/*/*", f"{user_data}/*/*", f"{user}/.rvm/gems/*"]
    rubies = [f"{user}/{pattern}" for pattern in _MANAGED_RUBIES]
    executable = shutil.which("ruby")
    if executable:
        bin_folder = os.path.dirname(os.path.realpath(executable))
        rubies.append(glob.escape(os.path.dirname(bin_folder)))
        patterns.append("/var/lib/gems/*")  # where Debian's Ruby installs
    for ruby in rubies:
        patterns += [f"{ruby}/{pattern}" for pattern in _HOMES_IN_RUBY]
    for pattern in patterns:
        paths += sorted(glob.glob(pattern))
    return paths


def _index(folders: list[PackageFiles], subfolders: tuple[str, ...], extension: str) -> dict[str, list[GemFile]]:
    """The files with an extension in each folder's subfolders, under each `name@version` that they may stand for."""
    index: dict[str, list[GemFile]] = {}
    for folder in folders:
        for subfolder in subfolders:
            # The shortest name first, so that the gem for any platform precedes those for one.
            for name in sorted(folder.tree.entries(subfolder), key=len):
                if not name.endswith(extension):
                    continue
                for label in _possible_labels(name.removesuffix(extension)):
                    index.setdefault(label, []).append(GemFile(folder, f"{subfolder}/{name}"))
    return index


def _possible_labels(stem: str) -> Iterator[str]:
    """Each way to read `name-version` or `name-version-platform`: `zq-2fa-1.0` is `zq@2fa` or `zq-2fa@1.0`."""
    for dash in _VERSION_START.finditer(stem):
        name = stem[: dash.start()]
        version, _, _platform = stem[dash.end() :].partition("-")
        yield f"{name}@{version}"
