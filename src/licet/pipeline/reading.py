"""Reads a project's lockfile as its policy and the named paths select it, with the run's sources at hand."""

from collections.abc import Callable

from licet.fs.files import Folder, Tree
from licet.lockfiles import read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.packages import Lockfile
from licet.pipeline.remote_policies import RemotePolicies
from licet.policy import Policy
from licet.resolver import Resolver
from licet.resolver.access import ResolverAccess

_FIXTURE_FOLDERS = frozenset(
    ("test", "tests", "__tests__", "testdata", "test-data", "test_data", "fixture", "fixtures", "__fixtures__")
)
_FIXTURE_ENDINGS = ("-fixtures", "_fixtures")  # test-fixtures, e2e_fixtures


class ProjectReader:
    """Reads lockfiles and remote policies for one run. Without a `resolver`, no request is made.

    `base_of` gives a repository's base commit, or None. `with_edges` and `resolve_all` are as in `Settings`.
    `refresh_policies` has remote policies fetched even if licet.lock has them.
    """

    def __init__(
        self,
        resolver: Resolver | None = None,
        base_of: Callable[[Folder], Tree | None] = lambda folder: None,
        *,
        with_edges: bool = False,
        resolve_all: bool = False,
        refresh_policies: bool = False,
        policy_token: str | None = None,
    ) -> None:
        self._resolver = resolver
        self._base_of = base_of
        self._with_edges = with_edges
        self._resolve_all = resolve_all
        self.remote_policies = RemotePolicies(
            resolver or Resolver(offline=True), refresh=refresh_policies, token=policy_token
        )

    def read(self, folder: Folder, path: str, selection: Selection, revision: Tree | None = None) -> Lockfile:
        """Returns the lockfile in the work tree, or in the commit `revision`. Raises LicetError if it is unreadable."""
        access = None
        if self._resolver is not None:
            access = ResolverAccess(
                self._resolver,
                folder,
                path,
                revision=revision,
                base=self._base_of(folder),
                resolve_all=self._resolve_all,
            )
        return read_lockfile(revision or folder, path, selection._replace(with_edges=self._with_edges), access)


def with_ships(selection: Selection, policy: Policy) -> Selection:
    """Returns a selection with what a policy's `[ships]` says in the place of what it had."""
    selection = selection._replace(targets=policy.ships.targets, is_dev_member=None, also_ships=None)
    if policy.ships.dev_members:
        selection = selection._replace(is_dev_member=policy.is_dev_member)
    if policy.ships.also:
        selection = selection._replace(also_ships=policy.also_ships)
    return selection


def fixture_folder(path: str, named_folder: str) -> str | None:
    """Returns the test or fixture folder that holds a file, of those below the folder that the user named."""
    *names, _file = path.removeprefix(named_folder).lstrip("/").split("/")
    for depth, name in enumerate(names, 1):
        if name.lower() in _FIXTURE_FOLDERS or name.endswith(_FIXTURE_ENDINGS):
            return "/".join(filter(None, [named_folder, *names[:depth]]))
    return None
