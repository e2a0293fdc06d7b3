"""The order in which sources are asked."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.fs.files import Folder, Tree
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Resolution, Resolved, Unresolved
from licet.model.packages import Lockfile, Package
from licet.resolver.lookup import NOT_ASKED, OFFLINE, Lookup, is_stated_in_full

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.resolver.search import Search
    from licet.resolver.snapshot import Snapshot
    from licet.resolver.store import Store

_NOT_INSTALLED = Unresolved("they are not installed, and no registry was asked", "install the dependencies")
_NOTHING_TO_ASK = Unresolved("licet is offline", "leave out --offline")


class Resolver:
    """Finds what is stated about packages' licenses. Use one for a whole run, with `with`.

    Each source's modules load only when a package gets as far as that source.
    """

    def __init__(
        self, *, offline: bool = False, verify: bool = False, deep: bool = False, threshold: float = 0.85
    ) -> None:
        self.offline, self.verify, self.deep, self.threshold = offline, verify, deep, threshold
        self.diagnostics: list[Diagnostic] = []
        self._snapshots: dict[tuple[Tree, str], Snapshot] = {}
        self._open_store: Store | None = None
        self._open_client: Client | None = None

    def __enter__(self) -> Resolver:
        return self

    def __exit__(self, *_: object) -> None:
        for resource in (self._open_store, self._open_client):
            if resource:
                resource.close()

    def resolve(
        self,
        folder: Folder,
        lockfile: Lockfile,
        packages: Sequence[Package],
        *,
        remote: bool = True,
        revision: Tree | None = None,
        threshold: float | None = None,
    ) -> list[Resolution]:
        """One resolution a package, in order. Raises FileError if the licet.lock that they need is unreadable.

        `remote=False` rules out requests. `revision` is the commit that the lockfile was read from.
        """
        thorough = self.verify or self.deep
        ready = [None if thorough or not is_stated_in_full(package) else package.declared for package in packages]
        rest = [package for package, declared in zip(packages, ready, strict=True) if declared is None]
        context = ProjectContext(folder, lockfile, revision)
        snapshot = self._nearest_snapshot(context.tree, lockfile) if rest else None
        lookups = iter(
            self.look_up(context, rest, threshold or self.threshold, snapshot, remote=remote) if rest else ()
        )
        otherwise = OFFLINE if self.offline else NOT_ASKED
        return [
            Resolved(declared, package.concluded) if declared else next(lookups).resolution(otherwise)
            for package, declared in zip(packages, ready, strict=True)
        ]

    def look_up(
        self,
        context: ProjectContext,
        packages: Sequence[Package],
        threshold: float,
        snapshot: Snapshot | None,
        *,
        remote: bool = True,
    ) -> list[Lookup]:
        """As `resolve`, with all that was found out."""
        lookups = [Lookup(package) for package in packages]
        for search, group in _searches(context, lookups, always_files=self.deep):
            # A folder in the repository can change under the same version, so it is read before licet.lock.
            search.in_repository(group)
            if snapshot:
                snapshot.answer(context.lockfile.path, group, threshold)
            search.installed(group)
            search.stored(group, self._store)
            if self.verify and remote:
                self._verify(search, group, threshold)
            elif remote:
                self._fetch(search, group)
            self._conclude(group, threshold)
        if context.revision is None:
            self._report_on_texts(lookups)
        return lookups

    def license_files(
        self, folder: Folder, lockfile: Lockfile, packages: Sequence[Package], *, also: Sequence[str] = ()
    ) -> list[tuple[LicenseFile, ...] | Unresolved]:
        """Each package's license, copyright and notice files, and those of the paths in `also` that it has."""
        lookups = [Lookup(package) for package in packages]
        for search, group in _searches(ProjectContext(folder, lockfile), lookups, always_files=True, also=also):
            search.in_repository(group)
            search.installed(group)
            search.stored(group, self._store)
            self._fetch(search, group)
        missing = Unresolved("its files are not installed, and licet is offline", "install the dependencies")
        return [(each.failure or missing) if each.files is None else each.files for each in lookups]

    def file_digests(
        self,
        folder: Folder,
        lockfile: Lockfile,
        package: Package,
        paths: Sequence[str],
        snapshot: Snapshot | None = None,
    ) -> dict[str, str] | Unresolved:
        """The SHA-256 of those of these files that the package has. licet.lock knows them for pinned clarifications."""
        snapshot = snapshot or self._nearest_snapshot(folder, lockfile)
        found = snapshot.lookup(snapshot.section_name(lockfile.path), package) if snapshot else None
        digests = (found[0].digests if found else None) or {}
        if self.verify or package.origin.kind == "file" or not digests.keys() >= set(paths):
            [files] = self.license_files(folder, lockfile, [package], also=paths)
            if not isinstance(files, Unresolved):
                digests = {file.path: file.sha256 for file in files}
            elif not digests:
                return files
        return {path: digests[path] for path in sorted(paths) if path in digests}

    def _nearest_snapshot(self, tree: Tree, lockfile: Lockfile) -> Snapshot | None:
        from licet.resolver.snapshot import Snapshot, nearest

        if (path := nearest(tree, lockfile.path)) is None:
            return None
        if (tree, path) not in self._snapshots:
            self._snapshots[tree, path] = Snapshot(tree, path)
        return self._snapshots[tree, path]

    def _fetch(self, search: Search, lookups: Sequence[Lookup]) -> None:
        from licet.resolver.search import adopt

        if not self.offline and (wanted := [lookup for lookup in lookups if search.is_open(lookup)]):
            for lookup, answer in zip(wanted, search.fetch(wanted, self._client(), self._store()), strict=True):
                adopt(lookup, answer)

    def _verify(self, search: Search, lookups: Sequence[Lookup], threshold: float) -> None:
        from licet.resolver import cross_checks
        from licet.resolver.search import Answer, adopt

        asked = [lookup for lookup in lookups if lookup.package.origin.kind != "file"]
        self._conclude(asked, threshold)
        if self.offline or not asked:
            answers = [Answer(failure=_NOTHING_TO_ASK)] * len(asked)
        else:
            answers = search.fetch(asked, self._client(), self._store(), afresh=True)
        unverified, reread = [], []
        for lookup, answer in zip(asked, answers, strict=True):
            stated = lookup.declared
            if stated and answer.failure:
                unverified.append((lookup.package, answer.failure))
            if answer.declared:
                if stated and (warning := cross_checks.mismatch(lookup.package, stated, answer.declared)):
                    lookup.overruled = stated
                    self.diagnostics.append(warning)
                lookup.declared = answer.declared
                if lookup.overruled or not answer.failure:
                    reread.append((lookup, lookup.concluded))
                    lookup.concluded, lookup.settled, lookup.files = None, False, None
            if not self.offline:
                adopt(lookup, answer)
        self._conclude([lookup for lookup, _ in reread], threshold)
        mismatches = (cross_checks.conclusion_mismatch(each.package, was, each.concluded) for each, was in reread)
        self.diagnostics += filter(None, mismatches)
        self.diagnostics += cross_checks.grouped("not-verified", "could not verify {}", unverified)

    def _conclude(self, lookups: Sequence[Lookup], threshold: float) -> None:
        wanted = [each for each in lookups if each.lacks_text or (self.deep and each.files is not None)]
        if any(each.files is not None or each.pasted for each in wanted):
            from licet.resolver.texts import conclude_all

            conclude_all(wanted, threshold, self._store)

    def _report_on_texts(self, lookups: Sequence[Lookup]) -> None:
        unread = [
            (each.package, each.failure or _NOT_INSTALLED)
            for each in lookups
            if each.declared and each.files is None and (self.deep or (each.failure and each.lacks_text))
        ]
        if unread or self.deep:
            from licet.resolver.cross_checks import contradictions, grouped

            self.diagnostics += grouped("license-files-unread", "did not read the license files of {}", unread)
            self.diagnostics += contradictions(lookups)

    def _store(self) -> Store:
        if self._open_store is None:
            from licet.resolver.store import Store

            self._open_store = Store(lambda message: self.diagnostics.append(Diagnostic("store", "warning", message)))
        return self._open_store

    def _client(self) -> Client:
        if self._open_client is None:
            from licet.network.client import Client

            self._open_client = Client()
        return self._open_client


def _searches(
    context: ProjectContext, lookups: Sequence[Lookup], *, always_files: bool, also: Sequence[str] = ()
) -> Iterator[tuple[Search, list[Lookup]]]:
    """A search for each ecosystem, with its share of the inquiries. Only an SBOM has several."""
    from licet.resolver.search import Search

    for name in sorted({lookup.package.ecosystem for lookup in lookups}):
        search = Search(source_for(name, context), always_files=always_files, also=also)
        yield search, [lookup for lookup in lookups if lookup.package.ecosystem == name]
