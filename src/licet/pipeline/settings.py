"""The options of a check."""

from collections.abc import Sequence

from licet.fs.git import Revision
from licet.model.results import FailOn
from licet.model.tuples import NamedTuple


class Settings(NamedTuple):
    """What to check and how: the options of `licet check` and of the Action."""

    paths: Sequence[str] = (".",)
    policy: str | None = None  # a file that replaces each lockfile's nearest policy
    base: str | Revision | None = None  # the commit to compare with
    offline: bool = False
    verify: bool = False
    deep: bool = False
    fail_on: FailOn = "deny"
    policy_from_base: bool = False
    only_new: bool = True  # if not, only the policy is taken from the base
    deep_changed: bool = False  # as `deep`, for the packages that are new or changed since the base
    may_lack_files: bool = False  # no warning is due where `deep_changed` finds a package not installed
    resolve_all: bool = False  # look up unchanged packages too, for a report that must hold every finding
    org_policy: str | None = None  # a file or an address: a second policy, which the repository cannot loosen
    policy_token: str | None = None  # for remote policies, in the place of LICET_POLICY_TOKEN
    as_if_found: bool = False  # the paths are files that licet itself chose, so one may be a test fixture
    with_edges: bool = False  # keep the whole dependency graph, for an SBOM or a fix
