"""The data from which `report.js` draws the table of packages, a page at a time."""

import json
from collections.abc import Hashable, Iterable, Sequence
from typing import Any

from licet.model.results import LicenseStatement, Option, PackageResult
from licet.model.tuples import NamedTuple
from licet.reports import findings, messages
from licet.reports.html.content import VERDICT_LABELS, PageContent, as_sentence, license_label, reasons
from licet.reports.html.markup import printable

_SOURCE_LABELS = {
    "lockfile": "the lockfile",
    "installed": "the installed package",
    "store": "licet's store of registry answers",
    "registry": "the registry",
    "clarification": "a clarification in the policy",
}
_MAX_QUOTE_LENGTH = 200


class _ScriptRow(NamedTuple):
    """One package. It is written as a JSON array, which `report.js` reads in this order."""

    name: str
    version: str
    ecosystem: str
    scope: str
    case: int  # an index into `cases`, which has what packages with the same verdict for the same reasons share
    used_by: Sequence[int]  # indexes into `users`
    places: list[str]
    evidence: list[str]
    change: str


def table_json(content: PageContent) -> str:
    """Returns the table's rows as JSON that is safe inside a script element. What rows share is given once."""
    cases: list[dict[str, Any]] = []
    case_indexes: dict[Hashable, int] = {}
    evidence_by_key: dict[Hashable, list[str]] = {}
    rows = []
    for listed in content.packages:
        result = listed.result
        key = findings.grouping_key(result)
        case_index = case_indexes.get(key)
        if case_index is None:
            case_index = len(cases)
            case_indexes[key] = case_index
            cases.append(_case_data(result))
        # In a group, thousands of packages have the very same statements.
        key = (id(result.licenses), result.parts, result.unclear, result.package.origin)
        if key not in evidence_by_key:
            evidence_by_key[key] = _all_printable(_evidence(result))
        row = _ScriptRow(
            name=printable(result.package.name),
            version=printable(result.package.version),
            ecosystem=printable(result.package.ecosystem),
            scope=result.package.scope,
            case=case_index,
            used_by=listed.used_by,
            places=_all_printable(listed.places),
            evidence=evidence_by_key[key],
            change=_change(result),
        )
        rows.append(row)

    data = {
        "verdicts": VERDICT_LABELS,
        "unit": content.project_noun,
        "users": _all_printable(content.users),
        "cases": cases,
        "rows": rows,
    }
    return json.dumps(data, separators=(",", ":"), check_circular=False).replace("<", "\\u003c")


def _all_printable(texts: Iterable[str]) -> list[str]:
    return [printable(text) for text in texts]


def _case_data(result: PackageResult) -> dict[str, Any]:
    options = []
    for option, reason in zip(result.options, reasons(result), strict=False):
        options.append([option.verdict, printable(_describe_option(option, reason))])
    notes = []
    if result.unresolved:
        notes.append(result.unresolved.reason)
    if result.note:
        notes.append(result.note)
    if result.options_truncated:
        notes.append("it has more options, none of which does better")
    return {
        "verdict": result.verdict,
        "license": printable(license_label(result)),
        "options": options,
        "remarks": _all_printable(as_sentence(note) for note in notes if note),
    }


def _describe_option(option: Option, reason: str) -> str:
    """Such as `MIT AND JSON: JSON is denied (policy: licet.toml:3).`"""
    rules = messages.option_rules(option)
    if rules:
        reason += f" (policy: {rules})"
    if option.violations and len(option.licenses) > 1:
        return f"{' AND '.join(option.licenses)}: {as_sentence(reason)}"
    return as_sentence(reason)


def _evidence(result: PackageResult) -> list[str]:
    sentences = [_describe_statement(statement) for statement in result.licenses]
    sentences += [f"It bundles {messages.describe_part(part)}." for part in result.parts]
    sentences += [f"Unclear text at {messages.describe_passage(passage)}" for passage in result.unclear]
    origin = result.package.origin
    if origin.url:
        sentences.append(f"The package comes from {origin.url} {origin.revision or ''}".rstrip())
    return sentences


def _describe_statement(statement: LicenseStatement) -> str:
    source = _SOURCE_LABELS.get(statement.source, statement.source)
    place = statement.location or statement.url
    if place:
        source += f" ({place})"

    if statement.type == "concluded":
        claim = f"{statement.expression} is concluded"
        if statement.evidence:
            claim += f" from the text of {statement.file}, with {statement.evidence.confidence:.0%} confidence"
    elif statement.raw:
        claim = f"Declared as {_quote(statement.raw)}"
    else:
        claim = "No license is declared"
    return f"{claim}, according to {source}."


def _quote(text: str) -> str:
    if len(text) > _MAX_QUOTE_LENGTH:
        text = text[:_MAX_QUOTE_LENGTH] + "..."
    return f"\N{LEFT DOUBLE QUOTATION MARK}{text}\N{RIGHT DOUBLE QUOTATION MARK}"


def _change(result: PackageResult) -> str:
    if result.preexisting:
        return "pre-existing"
    if result.change is None or result.change == "unchanged":
        return ""
    if result.change == "relicensed" and result.previous:
        return printable(f"relicensed from {result.previous.expression or 'an unknown license'}")
    return result.change
