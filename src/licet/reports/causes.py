"""Works out what in a package's result causes its finding: which parts, which options, or only unclear text."""

from licet.expressions import Node, expand_later, parse, terms
from licet.model.licenses import Part
from licet.model.results import PackageResult, Violation


def failing_parts(result: PackageResult) -> tuple[Part, ...]:
    """Returns the parts that would give a package its finding even by themselves, in order."""
    if not result.parts or not result.is_finding or not result.options:
        return ()
    tiers = (result.options[0].verdict, "denied")  # a choice fails if each side is at least as bad as the verdict
    objected: set[str] = set()
    listed: set[str] = set()
    for option in result.options:
        listed.update(option.licenses)
        objected.update(each.license for each in option.violations if each.tier in tiers and each.reason != "unclear")
    passing = listed - objected

    def fails(node: Node) -> bool:
        if isinstance(node, str):
            versions = set(terms(expand_later(node)))
            return bool(versions & objected) and not versions & passing
        if node.operator == "and":
            return any(fails(part) for part in node.parts)
        return all(fails(part) for part in node.parts)

    return tuple(part for part in result.parts if fails(parse(part.expression).tree))


def telling_options(result: PackageResult) -> list[int]:
    """Returns the indexes of the options to show.

    Parts and unclear text bear on every option alike, so there an option that only repeats objections is left out.
    """
    if not result.parts and not result.unclear:
        return list(range(len(result.options)))
    objections = [frozenset(option.violations) for option in result.options]
    kept: list[int] = []
    for index in sorted(range(len(objections)), key=lambda index: len(objections[index])):
        if not any(objections[other] <= objections[index] for other in kept):
            kept.append(index)
    return sorted(kept)


def is_unclear(result: PackageResult) -> bool:
    """Whether the policy objects to unclear text in the package's files."""
    return any(violation.reason == "unclear" for violation in _best_violations(result))


def is_only_unclear(result: PackageResult) -> bool:
    """Whether unclear text is all that the policy objects to."""
    return is_unclear(result) and len(_best_violations(result)) == 1


def is_unconfirmed(result: PackageResult) -> bool:
    """Whether the license would pass, and the finding is only that `--verify` could not confirm it."""
    return result.is_finding and bool(result.options) and not _best_violations(result)


def _best_violations(result: PackageResult) -> tuple[Violation, ...]:
    if not result.options:
        return ()
    return result.options[0].violations
