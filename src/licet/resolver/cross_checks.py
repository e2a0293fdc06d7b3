"""The warnings of `--verify` and `--deep`, and those for license files that could not be had."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from licet.ecosystems.declared import read_claims
from licet.expressions import contradicts, equivalent, parse
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Conclusion, Declaration, Unresolved
from licet.model.packages import Package
from licet.resolver.lookup import Lookup
from licet.terminal import counted

_NAMED = 3


def mismatch(package: Package, stated: Declaration, verified: Declaration) -> Diagnostic | None:
    """Where the repository's own files and the registry declare different licenses."""
    ours, theirs = (read_claims(declared.claims, package.ecosystem) for declared in (stated, verified))
    if equivalent(ours.tree, theirs.tree):
        return None
    return _mismatch(package, ours.expression, theirs.expression, stated)


def conclusion_mismatch(package: Package, stated: Conclusion | None, verified: Conclusion | None) -> Diagnostic | None:
    if stated is None or verified is None or equivalent(parse(stated.expression).tree, parse(verified.expression).tree):
        return None
    return _mismatch(package, stated.expression, verified.expression, stated)


def _mismatch(package: Package, ours: str, theirs: str, stated: Declaration | Conclusion) -> Diagnostic:
    message = (
        f"mismatch for {package.label}: its registry says {theirs}, not {ours} (source: {stated.source}); "
        "the registry is believed, so find out who changed the statement"
    )
    return Diagnostic("verify-mismatch", "warning", message, stated.location or package.location)


def contradictions(lookups: Iterable[Lookup]) -> Iterator[Diagnostic]:
    for lookup in lookups:
        package, concluded = lookup.package, lookup.concluded
        if lookup.declared and concluded:
            declared = read_claims(lookup.declared.claims, package.ecosystem)
            if not declared.needs_text and contradicts(declared.tree, parse(concluded.expression).tree):
                files = ", ".join(sorted({match.file for match in concluded.matches})) or "its files"
                message = (
                    f"{package.label} declares {declared.expression}, which the text of {files} contradicts: "
                    f"it reads as {concluded.expression}; read it, and record the outcome under [[clarifications]]"
                )
                yield Diagnostic("license-contradiction", "warning", message, package.location)


def grouped(code: str, what: str, failures: Iterable[tuple[Package, Unresolved]]) -> Iterator[Diagnostic]:
    """One warning for each cause. `what` has a `{}` for the packages."""
    by_cause: dict[Unresolved, list[Package]] = defaultdict(list)
    for package, cause in failures:
        by_cause[cause].append(package)
    for cause, packages in by_cause.items():
        named = ", ".join(package.label for package in packages[:_NAMED])
        if len(packages) > _NAMED:
            named += f" and {counted(len(packages) - _NAMED, 'other')}"
        yield Diagnostic(code, "warning", f"{what.format(named)}: {cause.reason}; {cause.hint}", packages[0].location)
