"""`--verify`: the registry's answers replace what the repository states, and each difference is a warning."""

from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, Node, all_of, equivalent, parse, render
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Conclusion, Declaration, Unresolved
from licet.model.packages import Package
from licet.resolver.diagnostics import warnings_by_cause
from licet.resolver.lookup import Answer, Lookup


class Verification:
    """Give it each package's answer, match the files of the `reopened` lookups again, then take its `warnings`."""

    def __init__(self) -> None:
        self._mismatches: list[Diagnostic] = []
        self._unverified: list[tuple[Package, Unresolved]] = []
        self._earlier_conclusions: dict[Lookup, Conclusion | None] = {}

    @property
    def reopened(self) -> list[Lookup]:
        """The lookups whose license files and conclusion were dropped in favor of the registry's."""
        return list(self._earlier_conclusions)

    def add_failure(self, lookup: Lookup, cause: Unresolved) -> None:
        """Notes that the registry did not confirm a package. What the repository states of it stands."""
        if lookup.declared is not None:
            self._unverified.append((lookup.package, cause))
            lookup.unverified = cause

    def add_answer(self, lookup: Lookup, answer: Answer) -> None:
        """Puts the registry's answer in the place of what the lookup had from local sources."""
        if answer.failure:
            self.add_failure(lookup, answer.failure)
        if answer.declared is not None:
            self._replace_statement(lookup, answer.declared)
            # If only the download failed, the local files still serve a statement that the registry confirmed.
            if lookup.overruled or not answer.failure:
                self._reopen(lookup)
        lookup.add_answer(answer)
        if answer.declared is not None and not lookup.concluded:
            lookup.unverified = None  # The registry's statement is all that the verdict rests on.

    def warnings(self) -> list[Diagnostic]:
        """Returns the differences in statements, those in conclusions, and what could not be verified."""
        warnings = list(self._mismatches)
        for lookup, stated in self._earlier_conclusions.items():
            verified = lookup.concluded
            if stated is None or verified is None:
                continue
            if not equivalent(_with_parts(stated), _with_parts(verified)):
                warnings.append(
                    _mismatch(lookup.package, stated, render(_with_parts(stated)), render(_with_parts(verified)))
                )
        warnings += warnings_by_cause("not-verified", "could not verify", self._unverified)
        return warnings

    def _replace_statement(self, lookup: Lookup, verified: Declaration) -> None:
        package = lookup.package
        stated = lookup.declared
        lookup.declared = verified
        if stated is None:
            return
        stated_license = read_claims(stated.claims, package.ecosystem)
        verified_license = read_claims(verified.claims, package.ecosystem)
        if not equivalent(stated_license.tree, verified_license.tree):
            lookup.overruled = stated
            self._mismatches.append(_mismatch(package, stated, stated_license.expression, verified_license.expression))

    def _reopen(self, lookup: Lookup) -> None:
        self._earlier_conclusions[lookup] = lookup.concluded
        lookup.concluded = None
        lookup.files = None
        lookup.files_matched = False
        lookup.is_recorded = False


def _with_parts(conclusion: Conclusion) -> Node:
    """Returns all that a conclusion requires: its own license AND those of its parts."""
    expressions = [conclusion.expression, *(part.expression for part in conclusion.parts)]
    return all_of([parse(expression).tree for expression in expressions if expression] or [NOASSERTION])


def _mismatch(package: Package, statement: Declaration | Conclusion, stated: str, verified: str) -> Diagnostic:
    message = (
        f"mismatch for {package.label}: its registry says {verified}, not {stated} (source: {statement.source}); "
        "the registry is believed, so find out who changed the statement"
    )
    return Diagnostic("verify-mismatch", "warning", message, statement.location or package.location)
