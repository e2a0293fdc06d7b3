"""Each package's expression: from a clarification, or from what the sources say."""

from collections.abc import Sequence
from typing import NamedTuple

from licet import limits
from licet.ecosystems.declared import read_claims
from licet.expressions import Node, ParsedLicense, as_json, parse, render, settle
from licet.fs.files import Tree
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Claim, Conclusion, Declaration, Resolution, Resolved, Unresolved
from licet.model.packages import Package
from licet.model.results import LicenseStatement
from licet.pipeline.projects import FoundProject
from licet.policy import Clarification
from licet.resolver import Resolver


class ResolvedLicense(NamedTuple):
    """A package's expression, and the statements behind it."""

    tree: Node
    expression: str
    statements: tuple[LicenseStatement, ...]


License = ResolvedLicense | Unresolved


class ProjectLicenses:
    """The licenses of one project's packages."""

    def __init__(self, resolver: Resolver, project: FoundProject, diagnostics: list[Diagnostic]) -> None:
        self._resolver = resolver
        self._project = project
        self._diagnostics = diagnostics
        self._read: dict[tuple[str, tuple[Claim, ...]], tuple[ParsedLicense, LicenseStatement]] = {}

    def of(self, packages: Sequence[Package], *, remote: bool = True, revision: Tree | None = None) -> list[License]:
        """`remote` allows requests. `revision` is the commit that the packages are from, if not the work tree."""
        folder, lockfile, policy = self._project
        stated = list(map(policy.clarifications.matching, packages))
        asked = [package for package, own in zip(packages, stated, strict=True) if not own or own[0].file]
        answers = iter(
            self._resolver.resolve(
                folder, lockfile, asked, remote=remote, revision=revision, threshold=policy.threshold
            )
            if asked
            else ()
        )
        found: list[License] = []
        for package, own in zip(packages, stated, strict=True):
            if own and not own[0].file:
                found.append(_clarified(own[0]))
                continue
            answer = next(answers)
            holding = self._pinned(package, own, answer, report=revision is None) if own else None
            if holding:
                found.append(_clarified(holding))
            else:
                found.append(answer if isinstance(answer, Unresolved) else self._interpret(package.ecosystem, answer))
        return found

    def _pinned(
        self, package: Package, clarifications: list[Clarification], answer: Resolution, *, report: bool
    ) -> Clarification | None:
        """The first clarification whose file is still the text that it was written for."""
        matches = answer.concluded.matches if isinstance(answer, Resolved) and answer.concluded else ()
        digests = {match.file: match.sha256 for match in matches}
        trouble = "the package has no such file"
        if wanted := [c.file for c in clarifications if c.file and c.file not in digests]:
            found = self._resolver.file_digests(self._project.folder, self._project.lockfile, package, wanted)
            if isinstance(found, Unresolved):
                trouble = f"that file could not be had ({found.reason})"
            else:
                digests |= found
        for clarification in clarifications:
            if not clarification.file or digests.get(clarification.file) == clarification.sha256:
                return clarification
        if report:
            first = clarifications[0]
            if digest := digests.get(first.file or ""):
                trouble = f"its sha256 is now {digest}; read the file again, then update the clarification"
            message = (
                f"the clarification does not apply to {package.label}: it is pinned to {first.file}, but {trouble}"
            )
            self._diagnostics.append(Diagnostic("stale-clarification", "warning", message, first.at))
        return None

    def _interpret(self, ecosystem: str, resolved: Resolved) -> ResolvedLicense:
        reading, statement = self._declared(ecosystem, resolved.declared)
        statements = [statement]
        if resolved.overruled:
            statements.append(self._declared(ecosystem, resolved.overruled)[1])
        if resolved.concluded is None:
            return ResolvedLicense(reading.tree, statement.expression, tuple(statements))
        tree = settle(reading, parse(resolved.concluded.expression).tree)
        return ResolvedLicense(tree, render(tree), (*statements, *_concluded(resolved.concluded)))

    def _declared(self, ecosystem: str, declaration: Declaration) -> tuple[ParsedLicense, LicenseStatement]:
        key = (ecosystem, declaration.claims)
        if key not in self._read:
            reading = read_claims(declaration.claims, ecosystem, self._project.policy.lists)
            raw = "; ".join(claim.text for claim in declaration.claims)[: limits.EXPRESSION]
            self._read[key] = reading, _statement(raw, reading, "")
        reading, shared = self._read[key]
        return reading, LicenseStatement(*shared[:4], *declaration[1:], None, shared.notes)


def _statement(raw: str, reading: ParsedLicense, source: str) -> LicenseStatement:
    return LicenseStatement(raw, reading.expression, as_json(reading.tree), "declared", source, notes=reading.notes)


def _clarified(clarification: Clarification) -> ResolvedLicense:
    statement = _statement(clarification.raw, ParsedLicense(clarification.tree), "clarification")._replace(
        type="concluded", location=clarification.at, file=clarification.file, sha256=clarification.sha256
    )
    return ResolvedLicense(clarification.tree, statement.expression, (statement,))


def _concluded(conclusion: Conclusion) -> list[LicenseStatement]:
    """One statement a match, with its evidence."""

    def statement(expression: str) -> LicenseStatement:
        plain = _statement(expression, ParsedLicense(parse(expression).tree), conclusion.source)
        return plain._replace(type="concluded", location=conclusion.location, url=conclusion.url)

    statements = []
    for match in conclusion.matches:
        where = f"{match.file}, from line {match.line}," if match.line else match.file
        notes = (f"{where} has terms that are no known license",) if "NOASSERTION" in match.expression else ()
        found = statement(match.expression)
        statements.append(found._replace(evidence=match.evidence, notes=notes, file=match.file, sha256=match.sha256))
    return statements or [statement(conclusion.expression)]
