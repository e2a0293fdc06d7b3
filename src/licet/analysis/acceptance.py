"""Works out the narrowest entries of a policy that end a finding, for `licet accept`."""

import re
from collections.abc import Callable, Sequence

from licet.errors import LicetError
from licet.expressions import NOASSERTION, parse, render
from licet.expressions.tree import substitute
from licet.model.purl import format_purl
from licet.model.results import Option, PackageResult
from licet.model.tuples import NamedTuple
from licet.policy.entries import SEVERITY


class Acceptance(NamedTuple):
    """An `[[exceptions]]` or `[[clarifications]]` table, without its reason and its last day."""

    array: str  # `exceptions` or `clarifications`
    keys: dict[str, str | list[str]]


# Given the path of one of the package's files: its SHA-256, or None if it cannot be had.
DigestOf = Callable[[str], str | None]


def acceptances(result: PackageResult, digest_of: DigestOf, stated_as: str | None = None) -> list[Acceptance]:
    """Returns the tables that accept a package's finding and nothing more. Raises LicetError if there are none.

    A known license gets an exception for any version. Terms that are no known license are accepted only by their
    text: a clarification that is pinned to it names them, as `stated_as` or else with a name of their own.
    """
    package = result.package
    if "*" in package.name or "*" in package.version:
        raise LicetError(f"{package.label} cannot be named in a policy, where * is a wildcard", hint="replace it")
    if stated_as is not None:
        return [_clarification(result, stated_as, digest_of)]
    if result.expression is None or result.unresolved:
        hint = "install it and try again, or state its license with --as LICENSE"
        raise LicetError(f"the license of {package.label} is not known, so there is nothing to accept", hint=hint)

    violations = _nearest_to_passing(result.options).violations
    allowed = [violation.license for violation in violations if violation.reason != "unclear"]
    tables = []
    if NOASSERTION in allowed or any(violation.reason == "unclear" for violation in violations):
        own_name = "LicenseRef-" + re.sub(r"[^A-Za-z0-9.]+", "-", package.name).strip("-") + "-terms"

        def named(term: str) -> str:
            return term.replace(NOASSERTION, own_name)

        tables.append(_clarification(result, render(substitute(parse(result.expression).tree, named)), digest_of))
        allowed = [named(term) for term in allowed]
    if allowed:
        purl = policy_purl(package.ecosystem, package.name)
        tables.append(Acceptance("exceptions", {"package": purl, "allow": allowed}))
    if not tables:
        raise LicetError(f"{package.label} is not held up by its license", hint=result.note)
    return tables


def policy_purl(ecosystem: str, name: str, version: str | None = None) -> str:
    """Returns a purl as people write it in a policy: `pkg:npm/@zq/plot`, not `pkg:npm/%40zq/plot`."""
    return format_purl(ecosystem, name, version).replace("/%40", "/@")


def _nearest_to_passing(options: Sequence[Option]) -> Option:
    """Returns the option of the best verdict that needs the least accepted. Unknown terms come last."""

    def cost(option: Option) -> tuple[int, bool, int]:
        return SEVERITY[option.verdict], NOASSERTION in option.licenses, len(option.violations)

    return min(options, key=cost)


def _clarification(result: PackageResult, license: str, digest_of: DigestOf) -> Acceptance:
    """Pins a license to its file. A pin holds one file, so with none or several it is for this version only."""
    files = _deciding_files(result)
    digest = None
    if files:
        digest = digest_of(files[0])
    version: str | None = result.package.version
    if digest is not None and len(files) == 1 and not result.parts:
        version = None
    purl = policy_purl(result.package.ecosystem, result.package.name, version)
    keys: dict[str, str | list[str]] = {"package": purl, "license": license}
    if digest is not None:
        keys |= {"file": files[0], "sha256": digest}
    return Acceptance("clarifications", keys)


def _deciding_files(result: PackageResult) -> list[str]:
    """Returns the files with unknown terms or unclear text or, if there are none, all in which a license was found."""
    matched = [statement for statement in result.licenses if statement.file and statement.type == "concluded"]
    doubtful = [str(statement.file) for statement in matched if NOASSERTION in statement.expression]
    doubtful += [part.path for part in result.parts if NOASSERTION in part.expression]
    doubtful += [passage.path for passage in result.unclear]
    return list(dict.fromkeys(doubtful or [str(statement.file) for statement in matched]))
