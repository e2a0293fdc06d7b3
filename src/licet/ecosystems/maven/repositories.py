"""The POMs and lists of versions that resolving a build needs: from this machine, the store, or the repositories."""

from collections.abc import Callable
from functools import cached_property
from typing import TYPE_CHECKING, TypeVar

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.maven.coordinates import Coordinates, require_exact
from licet.ecosystems.maven.installed import listed_versions
from licet.ecosystems.maven.models import read_model
from licet.ecosystems.maven.poms import Pom, parse_pom, read_pom
from licet.ecosystems.maven.reactor import LoadedPom, Reactor
from licet.ecosystems.maven.source import MavenSource
from licet.errors import LicetError, Unavailable
from licet.fs.paths import join
from licet.model.licenses import Declaration

if TYPE_CHECKING:
    from licet.network.client import Client

T = TypeVar("T")

_MAX_POMS = 20_000
NOT_ASKED = "the build is unchanged since the base, so no repository is asked"
_NOT_HERE = "it is not in the local repository, and licet is offline"
_RESOLVE_HINT = "run `mvn dependency:resolve`, or commit the licet.lock that `licet lock` writes online"


class Pending(Exception):
    """Something is not on this machine. Ask again after `Repositories.load_pending`."""


class Repositories:
    """Collects what is asked for, so that all the POMs of one level of the graph are requested at once."""

    def __init__(self, document: LockfileDocument, reactor: Reactor) -> None:
        self._access = document.access
        self._document = document
        self._reactor = reactor
        self._folders = [PackageFiles(document.tree, root=folder) for folder in reactor.repository_folders]
        self._source = None
        if document.access:
            self._source = MavenSource("maven", document.access.context())
        self._poms: dict[Coordinates, LoadedPom | LicetError] = {}
        self._pending: dict[Coordinates, None] = {}  # in order
        self._versions: dict[tuple[str, str], list[str] | LicetError] = {}
        # Whether an answer may be another one tomorrow, though the build's own POMs stay the same.
        self.may_change = False

    @cached_property
    def client(self) -> "Client | None":
        """The HTTP client, or None if nothing may be requested."""
        if self._access is None or self._is_unchanged:
            return None
        return self._access.client()

    @cached_property
    def _is_unchanged(self) -> bool:
        """Such a build brings nothing new. Both sides then know the same of it, if they have the same licet.lock."""
        paths = self._reactor.deciding_files()
        if self._access is None or paths is None:
            return False
        paths += [join(folder, "licet.lock") for folder in self._document.tree.upwards(self._document.folder)]
        return self._access.is_unchanged(paths)

    @cached_property
    def _not_here(self) -> Unavailable:
        if self._access and self._is_unchanged and self._access.client():
            return Unavailable(NOT_ASKED, "check it without a base")
        return Unavailable(_NOT_HERE, _RESOLVE_HINT)

    def pom(self, coordinates: Coordinates) -> LoadedPom:
        """Returns an artifact's POM. Raises Pending, or a LicetError if it cannot be had."""
        if coordinates not in self._poms and coordinates not in self._pending:
            found = _or_error(lambda: self._find_here(coordinates))
            if found is None:
                self._pending[coordinates] = None
            else:
                self._keep(coordinates, found)
        if coordinates in self._pending:
            raise Pending
        loaded = self._poms[coordinates]
        if isinstance(loaded, LicetError):
            raise loaded.with_traceback(None)
        return loaded

    def load_pending(self) -> None:
        """Gets each pending POM from the store, else from a repository, or finds out why it cannot be had."""
        pending = list(self._pending)
        self._pending.clear()
        if self._access and self._source:
            keys = {coordinates: self._source.pom_key(coordinates) for coordinates in pending}
            stored = self._access.recall([key for key in keys.values() if key])
            for coordinates, key in keys.items():
                if key and isinstance(stored.get(key), str):
                    self._keep_stored(coordinates, stored[key])
            fetched = self._fetch([coordinates for coordinates in pending if coordinates not in self._poms])
            self._access.remember({key: fetched[each].text for each, key in keys.items() if key and each in fetched})
        for coordinates in pending:
            self._poms.setdefault(coordinates, self._not_here)

    def versions(self, group: str, artifact: str) -> list[str]:
        """Returns an artifact's versions: today's, else those known here. Raises a LicetError if none is known."""
        self.may_change = True
        if (group, artifact) not in self._versions:
            self._versions[group, artifact] = _or_error(lambda: self._list_versions(Coordinates(group, artifact, "0")))
        versions = self._versions[group, artifact]
        if isinstance(versions, LicetError):
            raise versions.with_traceback(None)
        return versions

    def _list_versions(self, any_version: Coordinates) -> list[str]:
        require_exact(any_version, subject="it")
        in_project = [version for folder in self._folders for version in listed_versions(folder, any_version)]
        failure: LicetError = self._not_here
        if self._source and self.client and not in_project:
            try:
                return self._source.fetch_versions(any_version, self.client)
            except LicetError as error:
                failure = error
        versions = in_project
        if self._source:
            versions += self._source.caches.versions(any_version)
        if not versions:
            raise failure
        return versions

    def _find_here(self, coordinates: Coordinates) -> Pom | None:
        require_exact(coordinates, subject="it")
        if len(self._poms) + len(self._pending) >= _MAX_POMS:
            raise Unavailable(f"the build is over the limit of {_MAX_POMS:,} POMs", "name its modules one by one")
        if coordinates.is_snapshot:
            self.may_change = True
        for folder in self._folders:
            pom = read_pom(folder, coordinates.path("pom"), coordinates)
            if pom:
                self.may_change = True
                return pom
        if self._source is None:
            return None
        return self._source.caches.find_pom(coordinates)

    def _fetch(self, wanted: list[Coordinates]) -> dict[Coordinates, Pom]:
        """Requests POMs in parallel, and returns those that came."""
        if not wanted or self._source is None or self.client is None:
            return {}
        from licet.network.workers import in_parallel  # slow to import, and only a run that connects needs it

        source = self._source
        client = self.client

        def fetch(coordinates: Coordinates) -> Pom | LicetError:
            return _or_error(lambda: source.fetch_pom(coordinates, client))

        results = dict(zip(wanted, in_parallel("Resolving POMs", fetch, wanted), strict=True))
        for coordinates, result in results.items():
            self._keep(coordinates, result)
        return {coordinates: result for coordinates, result in results.items() if isinstance(result, Pom)}

    def _keep_stored(self, coordinates: Coordinates, text: str) -> None:
        try:
            self._keep(coordinates, parse_pom(text, coordinates, Declaration((), "store")))
        except LicetError:
            return  # it is requested again

    def _keep(self, coordinates: Coordinates, found: Pom | LicetError) -> None:
        if isinstance(found, Pom):
            self._poms[coordinates] = LoadedPom(found, read_model(found.project))
        else:
            self._poms[coordinates] = found


def _or_error(work: Callable[[], T]) -> T | LicetError:
    try:
        return work()
    except LicetError as error:
        return error
