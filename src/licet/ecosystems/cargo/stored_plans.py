"""Keeps a lockfile's plan in the store, since working it out reads every built crate's manifest."""

from collections.abc import Iterable

from licet.ecosystems.cargo.plan import Plan, decode_plan, encode_plan
from licet.ecosystems.common.access import SourceAccess
from licet.model.tuples import NamedTuple
from licet.parsing.values import strings, table
from licet.version import __version__

_KEY = f"cargo plan {__version__}"


class StoredPlan(NamedTuple):
    """A plan, and the ids of the crates whose manifests could have changed it but were not to be had."""

    plan: Plan
    missing: frozenset[str]


class StoredPlans:
    """The store's one plan for a lockfile. `place` names the lockfile and its sources; `inputs` is as in a record."""

    def __init__(self, access: SourceAccess, place: str, inputs: str) -> None:
        self._access = access
        self._key = f"{_KEY} {place}"
        self._inputs = inputs

    def recall(self) -> StoredPlan | None:
        """Returns the plan if it was made from the same inputs."""
        record = table(self._access.recall([self._key]), self._key)
        plan = decode_plan(record, self._inputs)
        if plan is None:
            return None
        return StoredPlan(plan, frozenset(strings(record.get("missing"))))

    def remember(self, plan: Plan, missing: Iterable[str]) -> None:
        """Stores a plan in the place of the earlier one."""
        self._access.remember_short_cuts({self._key: encode_plan(plan, self._inputs) | {"missing": sorted(missing)}})
