"""`licet explain`, as text and as JSON."""

from collections.abc import Iterator, Sequence
from typing import Any

from licet.analysis.explanation import ExplainedPackage, Explanation
from licet.model.results import LicenseStatement
from licet.reports import messages
from licet.reports.json import SCHEMA, dump, location_data, option_data, outcome_data
from licet.terminal import plain

Row = tuple[str, str]


def expression_text(explanation: Explanation) -> str:
    return _aligned([*_stages(explanation), ("verdict", explanation.verdict)])


def packages_text(packages: Sequence[ExplainedPackage]) -> str:
    return "\n".join(_aligned(list(_package(package))) for package in packages)


def _aligned(rows: list[Row]) -> str:
    return "".join(f"{label:<12}{plain(text, 2000)}\n" for label, text in rows)


def _package(explained: ExplainedPackage) -> Iterator[Row]:
    _, result, explanation = explained
    package = result.package
    yield "package", f"{messages.name_of(package)} ({result.purl})"
    yield "locked at", str(package.location)
    yield "scope", package.scope
    yield "chain", " > ".join([*package.via.labels(), package.label]) if package.via else messages.chain(package)
    yield from ((statement.type, _evidence(statement)) for statement in result.licenses)
    if explanation:
        yield from _stages(explanation)
    if result.unresolved:
        yield "unresolved", result.unresolved.reason
    yield "verdict", result.verdict + (f": {result.note}" if result.note else "")
    if result.is_finding:
        yield "next", messages.way_out(result)


def _evidence(statement: LicenseStatement) -> str:
    places = [statement.source, statement.file or statement.location or statement.url]
    if found := statement.evidence:
        places.append(f"characters {found.offset} to {found.offset + found.extent}, confidence {found.confidence:.2f}")
    return f"{plain(statement.raw, 200) or 'no license'} ({', '.join(str(place) for place in places if place)})"


def _stages(explanation: Explanation) -> Iterator[Row]:
    yield "as written", explanation.written
    yield "normalized", explanation.normalized
    yield from (("", note) for note in explanation.notes)
    yield "or-later", explanation.expanded
    yield "grouped", explanation.grouped
    yield "tree", explanation.prefix
    yield "policy", ", extending ".join(explanation.policy) or "built-in"
    if explanation.outbound:
        yield "outbound", " or ".join(explanation.outbound)
    yield "bits", ", ".join(f"{bit} = {term}" for bit, term in enumerate(explanation.terms))
    yield "allowed", explanation.allowed_bits
    for number, (option, bits, term_results) in enumerate(explanation.options, 1):
        yield f"option {number}", f"{bits}  {' AND '.join(option.licenses)}: {option.verdict}"
        for term_result in term_results.values():
            yield "", f"  {term_result.message}" + (f" [{term_result.rule}]" if term_result.rule else "")
    if (count := explanation.option_count) != len(explanation.options):
        yield "", "and more" if count is None else f"and {messages.decimal(count - len(explanation.options))} more"


def expression_json(explanation: Explanation) -> str:
    return dump({"schema": SCHEMA, **_data(explanation)})


def packages_json(packages: Sequence[ExplainedPackage]) -> str:
    rows = [outcome_data(o, lockfile) | {"explanation": stages and _data(stages)} for lockfile, o, stages in packages]
    return dump({"schema": SCHEMA, "packages": rows})


def _data(explanation: Explanation) -> dict[str, Any]:
    options = []
    for option, bits, term_results in explanation.options:
        decided = [
            {"license": term, "verdict": r.tier, "message": r.message, "rule": location_data(r.rule)}
            for term, r in term_results.items()
        ]
        options.append(option_data(option) | {"bits": bits, "rulings": decided})
    count = None if explanation.option_count is None else messages.decimal(explanation.option_count)
    return explanation._asdict() | {"options": options, "option_count": count}
