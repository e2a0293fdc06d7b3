"""The table of packages: its empty frame, and the data that the script fills it from, a page at a time."""

from __future__ import annotations

import json
from collections.abc import Hashable, Iterable
from typing import Any

from licet.model.results import LicenseStatement, PackageResult
from licet.reports.html.cards import reasons, sentence
from licet.reports.html.content import VERDICTS, Content, license_label
from licet.reports.html.markup import Markup, section, shown, tag

_SOURCES = {
    "lockfile": "the lockfile",
    "installed": "the installed package",
    "store": "licet's store of registry answers",
    "registry": "the registry",
    "clarification": "a clarification in the policy",
}
_LONGEST_QUOTE = 200


def frame(content: Content) -> Markup | None:
    if not content.items:
        return None
    results = [item.result for item in content.items]
    present = {result.verdict for result in results}
    controls = [
        tag("label", "Search", tag("input", id="search", type="search", placeholder="Package or license")),
        _choice("verdict", "Verdict", [(verdict, name) for verdict, name in VERDICTS.items() if verdict in present]),
        _choice("license", "License", _sorted(map(license_label, results))),
        _choice("scope", "Scope", _sorted(result.package.scope for result in results)),
    ]
    columns = {"name": "Package", "license": "License", "verdict": "Verdict", "scope": "Scope"}
    if content.summaries:
        controls.append(_choice("user", content.unit.capitalize(), _sorted(each.name for each in content.summaries)))
        columns["users"] = "Used by"
    headings = [tag("th", tag("button", name, type="button"), scope="col", data_key=k) for k, name in columns.items()]
    buttons = [tag("button", name, type="button", id=name.lower()) for name in ("Previous", "Next")]
    return section(
        "packages",
        "All packages",
        tag("noscript", "This table needs scripts. Open the file in a browser that allows them."),
        tag("div.controls", *controls, role="search"),
        tag("div.pager", tag("p", id="status", role="status"), *buttons),
        tag("table.packages", tag("thead", tag("tr", *headings)), tag("tbody", id="rows")),
    )


def _sorted(names: Iterable[str]) -> list[tuple[str, str]]:
    return [(name, name) for name in sorted(set(names), key=lambda name: (name.lower(), name))]


def _choice(id: str, label: str, options: list[tuple[str, str]]) -> Markup:
    listed = (tag("option", name, value=value) for value, name in [("", "All"), *options])
    return tag("label", label, tag("select", *listed, id=id))


def data(content: Content) -> str:
    """JSON that is safe inside a script element. What rows share is given once, and referred to by its index."""
    cases: dict[Hashable, int] = {}
    users: dict[str, int] = {}
    case_data: list[dict[str, Any]] = []
    rows = []
    for result, names, places in content.items:
        notes = tuple(note for statement in result.licenses for note in statement.notes)
        key = (result.verdict, result.expression, result.options, result.unresolved, result.note, notes)
        if (case := cases.setdefault(key, len(cases))) == len(case_data):
            case_data.append(_case(result))
        package = result.package
        row = [*map(shown, (package.name, package.version, package.ecosystem)), package.scope, case]
        row += [[users.setdefault(name, len(users)) for name in names], _texts(places), _texts(_evidence(result))]
        rows.append([*row, shown(_change(result))])
    whole = {"verdicts": VERDICTS, "unit": content.unit, "users": _texts(users), "cases": case_data, "rows": rows}
    return json.dumps(whole, separators=(",", ":")).replace("<", "\\u003c")


def _texts(texts: Iterable[str]) -> list[str]:
    return [shown(text) for text in texts]


def _case(result: PackageResult) -> dict[str, Any]:
    options = []
    for option, reason in zip(result.options, reasons(result), strict=False):
        rules = ", ".join(dict.fromkeys(str(violation.rule) for violation in option.violations if violation.rule))
        whole = f"{' AND '.join(option.licenses)}: " if option.violations and len(option.licenses) > 1 else ""
        options.append([option.verdict, shown(whole + sentence(reason + (f" (policy: {rules})" if rules else "")))])
    remarks = [result.unresolved.reason if result.unresolved else None, result.note]
    if result.options_truncated:
        remarks.append("it has more options, none of which does better")
    return {
        "verdict": result.verdict,
        "license": shown(license_label(result)),
        "options": options,
        "remarks": _texts(sentence(remark) for remark in remarks if remark),
    }


def _evidence(result: PackageResult) -> list[str]:
    origin = result.package.origin
    where = [f"The package comes from {origin.url} {origin.revision or ''}".rstrip()] if origin.url else []
    return [*map(_statement, result.licenses), *where]


def _statement(statement: LicenseStatement) -> str:
    source = _SOURCES.get(statement.source, statement.source)
    if place := statement.location or statement.url:
        source += f" ({place})"
    if statement.type == "declared":
        quote = statement.raw[:_LONGEST_QUOTE] + ("..." if len(statement.raw) > _LONGEST_QUOTE else "")
        said = f"Declared as \u201c{quote}\u201d" if quote else "No license is declared"
        return f"{said}, according to {source}."
    text = f" from the text of {statement.file}" if statement.evidence else ""
    confidence = f", with {statement.evidence.confidence:.0%} confidence" if statement.evidence else ""
    return f"{statement.expression} is concluded{text}{confidence}, according to {source}."


def _change(result: PackageResult) -> str:
    if result.preexisting:
        return "pre-existing"
    if result.change == "relicensed" and result.previous:
        return f"relicensed from {result.previous.expression or 'an unknown license'}"
    return "" if result.change in (None, "unchanged") else str(result.change)
