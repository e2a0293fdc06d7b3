"""Where RubyGems and Bundler keep gems: gem homes, git checkouts and vendor/cache."""

import os
import re
import shutil
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from glob import escape, glob

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.gem.config import BundlerConfig
from licet.fs.user_folders import home, xdg_folder
from licet.model.packages import Package

_ENGINES = ("ruby", "jruby", "truffleruby")
# Gem homes, as patterns below the folder that a Ruby is installed in.
_BELOW_PREFIX = ("lib*/ruby/gems/*", "share/gems", "share/rubygems-integration/*", "lib/*/rubygems-integration/*")
_MANAGED_RUBIES = (".rbenv/versions/*", ".asdf/installs/ruby/*", ".rubies/*", ".local/share/mise/installs/ruby/*")
_VERSION_START = re.compile(r"-(?=\d)")

Place = tuple[PackageFiles, str]  # a folder, and a file's path in it


class InstalledGems:
    def __init__(self, context: ProjectContext, config: BundlerConfig) -> None:
        self._context, self._config = context, config

    def specifications(self, package: Package) -> list[Place]:
        """Each with its gem home."""
        return self._specifications.get(package.label, [])

    def archives(self, package: Package) -> list[Place]:
        return self._archives.get(package.label, [])

    def checkouts(self, revision: str) -> Iterator[PackageFiles]:
        """Bundler names each by its repository and twelve digits of the commit."""
        parents = [*(gem_home.below("bundler/gems") for gem_home in self._homes), *self._caches]
        for parent in filter(None, parents) if len(revision) >= 12 else ():
            for name in parent.tree.entries(""):
                if name.endswith(f"-{revision[:12]}") and (checkout := parent.below(name)):
                    yield checkout._replace(inherits=True)

    @cached_property
    def _specifications(self) -> dict[str, list[Place]]:
        folders = ("specifications", "specifications/default")
        return _by_label([(gem_home, folder) for gem_home in self._homes for folder in folders], ".gemspec")

    @cached_property
    def _archives(self) -> dict[str, list[Place]]:
        return _by_label([(cache, ".") for cache in self._caches], ".gem")

    @cached_property
    def _caches(self) -> list[PackageFiles]:
        return self._configured("cache_path", "vendor/cache")

    @cached_property
    def _homes(self) -> list[PackageFiles]:
        homes: list[PackageFiles | None] = []
        for bundle in self._configured("path", "vendor/bundle", ".bundle"):
            homes.append(bundle)  # Bundler 1 installs right into a path that the environment gives
            homes += [bundle.below(f"{engine}/{abi}") for engine in _ENGINES for abi in bundle.tree.entries(engine)]
        return [*filter(None, homes), *self._context.folders_at(_homes_of_the_machine())]

    def _configured(self, setting: str, *usual: str) -> list[PackageFiles]:
        paths = self._config.folders(setting)
        paths += [(os.path.join(self._context.directory_on_disk, path), False) for path in usual]
        return [folder for path, own in dict.fromkeys(paths) for folder in self._context.folders_at([path], own=own)]


def _homes_of_the_machine() -> Iterator[str]:
    for variable in ("GEM_HOME", "GEM_PATH"):
        yield from filter(None, os.environ.get(variable, "").split(os.pathsep))
    user = escape(home())
    patterns = [f"{user}/.gem/*/*", f"{escape(xdg_folder('data', 'gem'))}/*/*", f"{user}/.rvm/gems/*"]
    prefixes = [f"{user}/{pattern}" for pattern in _MANAGED_RUBIES]
    if ruby := shutil.which("ruby"):
        prefixes.append(escape(os.path.dirname(os.path.dirname(os.path.realpath(ruby)))))
        patterns.append("/var/lib/gems/*")  # where Debian's Ruby installs
    patterns += [f"{prefix}/{pattern}" for prefix in prefixes for pattern in _BELOW_PREFIX]
    for pattern in patterns:
        yield from sorted(glob(pattern))


def _by_label(folders: list[Place], ending: str) -> dict[str, list[Place]]:
    """Files called `name-version` or `name-version-platform`, under each `name@version` that they may stand for."""
    found = defaultdict(list)
    for parent, folder in folders:
        for file in sorted(parent.tree.entries(folder), key=len):
            if file.endswith(ending):
                stem = file.removesuffix(ending)
                for dash in _VERSION_START.finditer(stem):
                    label = f"{stem[: dash.start()]}@{stem[dash.end() :].partition('-')[0]}"
                    found[label].append((parent, f"{folder}/{file}"))
    return found
