"""The order in which sources are asked: the lockfile, licet.lock, installed files, the store, the registry.

The code for licet.lock, `--verify`, SQLite, HTTP and license texts is imported only when a package needs it.
"""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

from licet.detection import readme_license_text
from licet.ecosystems import source_for
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.origins import is_folder
from licet.ecosystems.common.snapshot_paths import nearest_snapshot_path
from licet.expressions import NOASSERTION
from licet.fs.files import Folder, Tree
from licet.fs.user_folders import store_path
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Resolution, Resolved, Unresolved
from licet.model.packages import Lockfile, Package
from licet.resolver.diagnostics import contradictions, unread_license_files, unread_parts
from licet.resolver.lookup import NOT_ASKED, OFFLINE, Lookup, is_stated_in_full
from licet.resolver.pins import Digests, digests_in
from licet.resolver.search import Search
from licet.resolver.tracing import trace, trace_lockfile

if TYPE_CHECKING:
    from licet.network.client import Client
    from licet.resolver.snapshot import Snapshot
    from licet.resolver.store import Store
    from licet.resolver.stored_trees import StoredTrees
    from licet.resolver.texts import TextReader

_READ_AT_A_TIME = 24  # installed packages
_CANNOT_VERIFY_OFFLINE = Unresolved("licet is offline", "leave out --offline")
_NO_FILES_OFFLINE = Unresolved("its files are not installed, and licet is offline", "install the dependencies")


class Resolver:
    """Finds what is stated about packages' licenses. Use one for a whole run, with `with`.

    `offline`, `verify` and `deep` are the flags of those names. `threshold` is the least confidence at which a license
    is concluded from a text. Warnings collect in `diagnostics`.
    """

    def __init__(
        self, *, offline: bool = False, verify: bool = False, deep: bool = False, threshold: float = 0.85
    ) -> None:
        self.offline = offline
        self.verify = verify
        self.deep = deep
        self.threshold = threshold
        self.diagnostics: list[Diagnostic] = []
        self._snapshots: dict[tuple[Tree, str], Snapshot] = {}
        self._terms_digests: dict[str, str] = {}  # by the SHA-256 of the files
        self._text_readers: dict[float, TextReader] = {}  # by threshold
        self._store: Store | None = None
        self._trees: StoredTrees | None = None
        self._client: Client | None = None

    def __enter__(self) -> Resolver:
        return self

    def __exit__(self, *_: object) -> None:
        for text_reader in self._text_readers.values():
            text_reader.close()
        if self._trees:
            self._trees.close()
        if self._store:
            self._store.close()
        if self._client:
            self._client.close()

    def resolve(
        self,
        folder: Folder,
        lockfile: Lockfile,
        packages: Sequence[Package],
        *,
        remote: bool = True,
        revision: Tree | None = None,
        threshold: float | None = None,
        deep: bool = False,
        may_lack_files: bool = False,
    ) -> list[Resolution]:
        """Returns a resolution for each package, in order. Raises FileError if their licet.lock is unreadable.

        `remote=False` rules out requests. `revision` is the commit that the lockfile was read from.
        `deep` has these packages' license files read, as `--deep` has all. With `may_lack_files`, a package that states
        its license and is not installed gets no warning.
        """
        deep = deep or self.deep
        from_lockfile = [self._resolve_from_lockfile(package, deep) for package in packages]
        remaining = [package for package, resolved in zip(packages, from_lockfile, strict=True) if resolved is None]
        lookups = []
        if remaining:
            context = ProjectContext(folder, lockfile, revision)
            snapshot = self.nearest_snapshot(context.tree, lockfile.path)
            lookups = self.look_up(
                context,
                remaining,
                threshold or self.threshold,
                snapshot,
                remote=remote,
                deep=deep,
                may_lack_files=may_lack_files,
            )
        unanswered = OFFLINE if self.offline else NOT_ASKED
        looked_up = (lookup.resolution(otherwise=unanswered) for lookup in lookups)
        return [resolved or next(looked_up) for resolved in from_lockfile]

    def look_up(
        self,
        context: ProjectContext,
        packages: Sequence[Package],
        threshold: float,
        snapshot: Snapshot | None,
        *,
        remote: bool = True,
        deep: bool = False,
        may_lack_files: bool = False,
        refresh: bool = False,
    ) -> list[Lookup]:
        """Asks the sources about each package, and returns all that was found out, in order.

        `refresh` has the outdated entries of licet.lock drawn again, even where that takes a request. Under
        `--verify`, it also has the registries asked about what the store says that they confirmed.
        """
        context = context._replace(verify=self.verify)
        for package in packages:
            trace_lockfile(package)
        all_lookups = [Lookup(package) for package in packages]
        for ecosystem, lookups in _by_ecosystem(all_lookups):
            search = Search(
                source_for(ecosystem, context), self.open_store, always_read_files=deep, deep=deep, refresh=refresh
            )
            # A folder in the repository can change under the same version, so it is read before licet.lock.
            search.ask_repository(lookups)
            if snapshot:
                snapshot.answer(context, lookups, threshold, deep=deep)
            self._ask_installed(search, lookups, threshold, deep)
            search.ask_store(lookups)
            if not remote:
                pending = search.pending_for_registry(lookups)
                _trace_not_asked(pending, "the comparison with the base needs no request for it")
            elif self.verify:
                self._verify(search, lookups, threshold, deep, afresh=refresh or _doubts_store(context))
            else:
                self._ask_registry(search, lookups)
            self._conclude(search, lookups, threshold, deep)
        self._align_terms_digests(all_lookups)

        if context.revision is None:  # the base's packages are only compared with, and are not warned of
            unread = list(unread_license_files(all_lookups, deep=deep and not may_lack_files))
            self.diagnostics += [*unread, *unread_parts(all_lookups)]
            if unread or deep:
                self.diagnostics += contradictions(all_lookups)
        return all_lookups

    def license_files(
        self, folder: Folder, lockfile: Lockfile, packages: Sequence[Package], *, also: Sequence[str] = ()
    ) -> list[tuple[LicenseFile, ...] | Unresolved]:
        """Returns each package's license, copyright and notice files, or why they could not be had, in order.

        Those of what it bundles are among them, and those of the paths in `also` that it has. A package with no license
        file has its README's license section, if that holds a license's text.
        """
        context = ProjectContext(folder, lockfile, verify=self.verify)
        all_lookups = [Lookup(package) for package in packages]
        for ecosystem, lookups in _by_ecosystem(all_lookups):
            search = Search(
                source_for(ecosystem, context),
                self.open_store,
                always_read_files=True,
                extra_files=also,
                deep=self.deep,
            )
            search.ask_repository(lookups)
            search.ask_installed(lookups)
            search.ask_store(lookups)
            self._ask_registry(search, lookups)
            search.drop_unlinked(lookups)
        return [_files_or_failure(lookup) for lookup in all_lookups]

    def file_digests(
        self, folder: Folder, lockfile: Lockfile, package: Package, paths: Sequence[str]
    ) -> dict[str, str] | Unresolved:
        """Returns the SHA-256 of each of these files that the package has, or why its files could not be had."""
        found = self.pinned_digests(folder, lockfile, package, paths)
        if isinstance(found, Unresolved):
            return found
        return {path: digests[0] for path, digests in found.items()}

    def pinned_digests(
        self,
        folder: Folder,
        lockfile: Lockfile,
        package: Package,
        paths: Sequence[str],
        snapshot: Snapshot | None = None,
        *,
        from_files: bool = False,
    ) -> Digests | Unresolved:
        """As `file_digests`, with the digests that each file has under other line ends.

        licet.lock answers for the files that clarifications are pinned to, unless `from_files` is set. `snapshot` is by
        default the nearest.
        """
        digests = {}
        snapshot = snapshot or self.nearest_snapshot(folder, lockfile.path)
        if snapshot:
            entry = snapshot.entry(ProjectContext(folder, lockfile), package)
            if entry and entry.digests:
                digests = {path: entry.digests[path] for path in sorted(paths) if path in entry.digests}
        if from_files or self.verify or package.origin.kind == "file" or len(digests) < len(set(paths)):
            [files] = self.license_files(folder, lockfile, [package], also=paths)
            if not isinstance(files, Unresolved):
                return digests_in(files, paths)
            if not digests:
                return files
        return digests

    def _resolve_from_lockfile(self, package: Package, deep: bool) -> Resolved | None:
        """Returns None for a package that needs a lookup."""
        if self.verify or deep or package.declared is None or not is_stated_in_full(package):
            return None
        trace_lockfile(package)
        return Resolved(package.declared, package.concluded)

    def nearest_snapshot(self, tree: Tree, lockfile: str) -> Snapshot | None:
        """Returns the licet.lock that serves the lockfile at a path. Raises FileError if it is unreadable."""
        path = nearest_snapshot_path(tree, lockfile)
        if path is None:
            return None
        if (tree, path) not in self._snapshots:
            from licet.resolver.snapshot import Snapshot

            self._snapshots[tree, path] = Snapshot(tree, path)
        return self._snapshots[tree, path]

    def _ask_installed(self, search: Search, lookups: Sequence[Lookup], threshold: float, deep: bool) -> None:
        """Asks about a few packages at a time, so that their license texts are matched while the next are read."""
        for start in range(0, len(lookups), _READ_AT_A_TIME):
            some = lookups[start : start + _READ_AT_A_TIME]
            search.ask_installed(some)
            wanted = [lookup for lookup in some if lookup.files and (deep or lookup.needs_conclusion)]
            if wanted:
                search.drop_unlinked(wanted)
                self._text_reader(threshold).start(wanted, still_to_come=len(lookups) - start - len(some))

    def _ask_registry(self, search: Search, lookups: Sequence[Lookup]) -> None:
        pending = search.pending_for_registry(lookups)
        if self.offline:
            _trace_not_asked(pending, "licet is offline")
        elif pending:
            answers = search.fetch(pending, self.open_client(), self.open_store())
            for lookup, answer in zip(pending, answers, strict=True):
                lookup.add_answer(answer)

    def _verify(self, search: Search, lookups: Sequence[Lookup], threshold: float, deep: bool, *, afresh: bool) -> None:
        from licet.resolver.verification import Verification

        verifiable = [lookup for lookup in lookups if lookup.package.origin.kind != "file"]
        self._conclude(search, verifiable, threshold, deep)  # from the local files first, to have something to compare
        verification = Verification()
        for lookup in lookups:
            if lookup.package.origin.kind == "file" and not is_folder(lookup.package.origin):
                failure = search.failure_in_repository(lookup.package)
                if failure:
                    verification.add_failure(lookup, failure)
        if self.offline:
            _trace_not_asked(verifiable, "licet is offline")
            for lookup in verifiable:
                verification.add_failure(lookup, _CANNOT_VERIFY_OFFLINE)
        elif verifiable:
            answers = {}
            if not afresh:
                answers = search.confirmed_answers(verifiable)
            asked = [lookup for lookup in verifiable if lookup not in answers]
            if asked:
                fetched = search.fetch(asked, self.open_client(), self.open_store(), ignore_stated=True)
                answers.update(zip(asked, fetched, strict=True))
            for lookup in verifiable:
                verification.add_answer(lookup, answers[lookup])
        self._conclude(search, verification.reopened, threshold, deep, afresh=afresh)
        self.diagnostics += verification.warnings()

    def _conclude(
        self, search: Search, lookups: Sequence[Lookup], threshold: float, deep: bool, *, afresh: bool = False
    ) -> None:
        """Matches the license texts of the packages that need that, and under `--deep` of all whose files were read."""
        wanted = [lookup for lookup in lookups if lookup.needs_conclusion or (deep and lookup.files is not None)]
        if any(lookup.files is not None or lookup.pasted_texts for lookup in wanted):
            search.drop_unlinked(wanted)
            self._text_reader(threshold).conclude(wanted, afresh=afresh)

    def _text_reader(self, threshold: float) -> TextReader:
        if threshold not in self._text_readers:
            from licet.resolver.texts import TextReader

            self._text_readers[threshold] = TextReader(threshold, self.open_store, verify=self.verify)
        return self._text_readers[threshold]

    def _align_terms_digests(self, lookups: Sequence[Lookup]) -> None:
        """Gives the same files one digest throughout a run, since release 0.1.0 recorded none with its conclusions."""
        for lookup in lookups:
            concluded = lookup.concluded
            if concluded is None:
                continue
            files = " ".join(sorted({match.sha256 for match in concluded.matches if NOASSERTION in match.expression}))
            if files:
                digest = self._terms_digests.setdefault(files, concluded.terms_digest or files)
                lookup.concluded = concluded._replace(terms_digest=digest)

    def open_store(self) -> Store:
        """Returns the run's store."""
        if self._store is None:
            from licet.resolver.store import Store
            from licet.resolver.stored_trees import StoredTrees

            self._store = Store(warn=self._warn_of_store)
            if not self.verify:  # which must not take the store's word for what an expression means
                self._trees = StoredTrees(self._store)
        return self._store

    def _warn_of_store(self, message: str) -> None:
        self.diagnostics.append(Diagnostic("store", "warning", message))

    def open_client(self) -> Client:
        """Returns the run's HTTP client."""
        if self._client is None:
            from licet.network.client import Client

            self._client = Client()
        return self._client


def _doubts_store(context: ProjectContext) -> bool:
    """Returns whether the repository may have written the store: in its own folder, or into the cache of a CI job."""
    return bool(os.environ.get("LICET_VERIFY_AFRESH")) or context.repository_controls(store_path())


def _by_ecosystem(lookups: Sequence[Lookup]) -> Iterator[tuple[str, list[Lookup]]]:
    """Yields each ecosystem's name with its lookups. Only an SBOM has several ecosystems."""
    for ecosystem in sorted({lookup.package.ecosystem for lookup in lookups}):
        yield ecosystem, [lookup for lookup in lookups if lookup.package.ecosystem == ecosystem]


def _files_or_failure(lookup: Lookup) -> tuple[LicenseFile, ...] | Unresolved:
    if lookup.files is None:
        return lookup.failure or _NO_FILES_OFFLINE
    files = []
    for file in lookup.files:
        if file.role != "readme":
            files.append(file)
            continue
        text = readme_license_text(file.text)
        if text:
            files.append(file._replace(text=text))
    return tuple(files)


def _trace_not_asked(lookups: Sequence[Lookup], reason: str) -> None:
    for lookup in lookups:
        trace(lookup.package, "registry", f"not asked: {reason}")
