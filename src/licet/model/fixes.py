"""What other versions of a package would change: the results of `licet fix` and `licet upgrades`."""

from licet.model.results import Verdict
from licet.model.tuples import NamedTuple


class Fix(NamedTuple):
    """What to do about one blocking package. `name` is that package, or the direct dependency that brings it in."""

    name: str
    version: str
    to: str | None  # the version that passes; None if there is none
    command: str | None  # for the project's own package manager, quoted for a shell
    step: str | None = None  # what to do, in words, where no command does it
    expression: str | None = None  # the license of `to`
    verdict: Verdict | None = None  # on `to`
    clears: str = ""  # the blocking package, as `name@version`
    lockfile: str = ""
    notes: tuple[str, ...] = ()  # how far the search went, or why it found nothing


class Upgrade(NamedTuple):
    """A package whose newest version has another license."""

    name: str
    version: str
    to: str
    expression: str  # the license of `to`
    verdict: Verdict  # on `to`
    locked_expression: str
    lockfile: str
