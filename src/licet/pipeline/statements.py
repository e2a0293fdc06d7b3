"""Builds the license statements of a report: who said what about a package's license, and where."""

from licet import limits
from licet.expressions import NOASSERTION, ParsedLicense, as_json, parse, render
from licet.model.licenses import Conclusion, Declaration, TextMatch
from licet.model.results import LicenseStatement
from licet.policy import Clarification


def declared_statement(declaration: Declaration, parsed: ParsedLicense) -> LicenseStatement:
    """Returns the statement for what a manifest declares. `parsed` is the license that its claims amount to."""
    raw = "; ".join(claim.text for claim in declaration.claims if claim.kind != "operator")
    return LicenseStatement(
        raw=raw[: limits.EXPRESSION],
        expression=parsed.expression,
        tree=as_json(parsed.tree),
        type="declared",
        source=declaration.source,
        location=declaration.location,
        url=declaration.url,
        notes=parsed.notes,
    )


def restated(statement: LicenseStatement, declaration: Declaration) -> LicenseStatement:
    """Returns a declared statement as made by another manifest with the same claims.

    This runs once a package, and takes about half the time of `_replace`.
    """
    return LicenseStatement(
        statement.raw,
        statement.expression,
        statement.tree,
        statement.type,
        declaration.source,
        declaration.location,
        declaration.url,
        notes=statement.notes,
    )


def clarified_statement(clarification: Clarification) -> LicenseStatement:
    """Returns the statement for a policy's clarification."""
    return LicenseStatement(
        raw=clarification.raw,
        expression=render(clarification.tree),
        tree=as_json(clarification.tree),
        type="concluded",
        source="clarification",
        location=clarification.at,
        file=clarification.file,
        sha256=clarification.sha256,
    )


def concluded_statements(conclusion: Conclusion) -> list[LicenseStatement]:
    """Returns a statement for each license text that was matched, or a single one if a conclusion cites no text."""
    if not conclusion.matches and conclusion.expression:
        return [_concluded_statement(conclusion, conclusion.expression)]
    statements = []
    for match in conclusion.matches:
        statement = _concluded_statement(conclusion, match.expression)
        statements.append(
            statement._replace(evidence=match.evidence, notes=_notes(match), file=match.file, sha256=match.sha256)
        )
    return statements


def _concluded_statement(conclusion: Conclusion, expression: str) -> LicenseStatement:
    tree = parse(expression).tree
    return LicenseStatement(
        raw=expression,
        expression=render(tree),
        tree=as_json(tree),
        type="concluded",
        source=conclusion.source,
        location=conclusion.location,
        url=conclusion.url,
    )


def _notes(match: TextMatch) -> tuple[str, ...]:
    if NOASSERTION not in match.expression:
        return ()
    where = match.file
    if match.line:
        where += f", from line {match.line},"
    return (f"{where} has terms that are no known license",)
