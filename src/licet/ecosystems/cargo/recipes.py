"""Gets the recipes of locked crates: from vendor folders, Cargo's home, the store and their registries."""

from collections.abc import Collection, Sequence
from contextlib import suppress
from hashlib import sha256

from licet.ecosystems.cargo.crates import MANIFEST, published_recipe, repository_recipe
from licet.ecosystems.cargo.dependencies import Recipe, decode_recipe
from licet.ecosystems.cargo.locked import LockedCrate
from licet.ecosystems.cargo.source import CargoSource
from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.paths import join
from licet.model.tuples import NamedTuple

_KEY = "cargo recipe 1"  # how the store's keys start. The number changes with the fields of Recipe.
_WORTH_STORING = 40  # Fewer manifests than this are parsed sooner than the store is opened.


class _Installed(NamedTuple):
    """A manifest on this machine that may be a crate's."""

    crate: LockedCrate
    files: PackageFiles
    text: str


class Recipes:
    """The recipes of the crates of one lockfile that are not local. `known` has those that were found so far."""

    def __init__(self, access: SourceAccess, lockfile: str, crates: Sequence[LockedCrate]) -> None:
        self.known: dict[LockedCrate, Recipe] = {}
        # Under `--verify`: what vendored manifests say that the base does not vouch for.
        self.unconfirmed: dict[LockedCrate, Recipe] = {}
        self.settled: set[LockedCrate] = set()  # the crates about which no source is left to ask
        self._access = access
        self._packages = {crate: crate.as_package(lockfile) for crate in crates if not crate.is_local}
        self._context = access.context(list(self._packages.values()))
        self._source = CargoSource("cargo", self._context)
        self._verifies = access.verifies()

    def sources_key(self) -> str | None:
        """Returns what tells these crates' registries and commits from others. None if a recipe may change under it."""
        if self._verifies or self._source.has_vendored_crates:
            return None
        one_of_each_origin = {crate.origin: crate for crate in self._packages}.values()
        try:
            keys = [self._source.source_key(self._packages[crate]) for crate in one_of_each_origin]
        except LicetError:
            return None
        if None in keys:
            return None
        return " ".join(sorted(filter(None, keys)))

    def read_local_sources(self, crates: Collection[LockedCrate]) -> None:
        """Reads the installed manifests of some crates, and asks the store about the rest of them."""
        installed = []
        for crate in crates:
            with suppress(LicetError):  # The lookup of the crate's license reports it.
                installed += self._find_installed(crate)
        for manifest, recipe in zip(installed, self._parse_all(installed), strict=True):
            if recipe is None:
                continue
            if self._needs_confirming(manifest.files):
                self.unconfirmed[manifest.crate] = recipe
            else:
                self.known[manifest.crate] = recipe
                self.settled.add(manifest.crate)

        keys = self._store_keys([crate for crate in crates if crate not in self.settled])
        stored = self._access.recall(list(keys.values()))
        for crate, key in keys.items():
            recipe = decode_recipe(stored.get(key))
            if recipe:
                self._accept(crate, recipe)

    def fetch(self, crates: Collection[LockedCrate]) -> None:
        """Asks the registries about some crates, and stores the answers. One that fails stays unknown."""
        self.settled.update(crates)
        if not crates:
            return
        client = self._access.client()
        if client is None:
            return
        from licet.network.workers import in_parallel  # an offline check starts no thread

        def ask(crate: LockedCrate) -> Recipe | None:
            try:
                return self._source.fetch_recipe(self._packages[crate], client)
            except LicetError:
                return None  # The lookup of the crate's license reports it.

        ordered = sorted(crates, key=lambda crate: crate.id)
        keys = self._store_keys(ordered)
        fetched = {}
        for crate, recipe in zip(ordered, in_parallel("Reading the manifests of crates", ask, ordered), strict=True):
            if recipe is None:
                continue
            self._accept(crate, recipe)
            if crate in keys:
                fetched[keys[crate]] = recipe
        self._access.remember(fetched)

    def _accept(self, crate: LockedCrate, recipe: Recipe) -> None:
        """Takes a registry's word. If a vendored manifest differs, either may be built, so neither counts."""
        self.settled.add(crate)
        if self.unconfirmed.get(crate, recipe) == recipe:
            self.known[crate] = recipe

    def _find_installed(self, crate: LockedCrate) -> list[_Installed]:
        """Returns the first manifest that may be the crate's, if there is one."""
        package = self._packages[crate]
        for files in self._source.installed(package):
            if self._is_planted(files):
                continue
            if files.inherits:  # a git checkout, in which the crate may be anywhere
                found = self._source.read(package, files)
                if found is None:
                    continue
                files = found.files()
            text = files.text(MANIFEST)
            # A vendor folder without a version in its name may hold another version.
            if text and (files.inherits or crate.version in text):
                return [_Installed(crate, files, text)]
        return []

    def _parse_all(self, manifests: Sequence[_Installed]) -> list[Recipe | None]:
        """Parsing is most of the work, so the store keeps each result under the digest of the manifest's text."""
        keys = [f"{_KEY} {each.crate.id} text {sha256(each.text.encode()).hexdigest()}" for each in manifests]
        uses_store = len(manifests) >= _WORTH_STORING
        stored = {}
        if uses_store:
            stored = self._access.recall(keys)
        recipes = []
        parsed = {}
        for manifest, key in zip(manifests, keys, strict=True):
            package = self._packages[manifest.crate]
            recipe = decode_recipe(stored.get(key))
            if manifest.files.inherits:  # its workspace's manifest has a say too
                recipe = repository_recipe(manifest.files)
            elif recipe is None:
                recipe = published_recipe(package, manifest.text)
                if recipe and uses_store:
                    parsed[key] = recipe
            recipes.append(recipe)
        self._access.remember(parsed)
        return recipes

    def has_stored_license(self, crate: LockedCrate) -> bool:
        """Returns whether the store has a crate's license. Release 0.1.0 stored that without the recipe."""
        with suppress(LicetError):
            source_key = self._source.source_key(self._packages[crate])
            return source_key is not None and self._access.has_stored_license(self._packages[crate], source_key)
        return False

    def _needs_confirming(self, files: PackageFiles) -> bool:
        if not self._verifies or files.shown is None or self._context.revision:
            return False
        return not self._access.is_unchanged([join(files.shown, files.root, MANIFEST)])

    def _is_planted(self, files: PackageFiles) -> bool:
        """Under `--verify`, a folder that only the change has says nothing of what the base built."""
        revision = self._context.revision
        if not self._verifies or files.shown is None or revision is None:
            return False
        return not revision.entries(files.shown)

    def _store_keys(self, crates: Collection[LockedCrate]) -> dict[LockedCrate, str]:
        keys = {}
        for crate in crates:
            with suppress(LicetError):
                source_key = self._source.source_key(self._packages[crate])
                if source_key:
                    keys[crate] = f"{_KEY} {crate.name}@{crate.version} {source_key} {crate.checksum}"
        return keys
