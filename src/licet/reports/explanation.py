"""`licet explain`, as text and as JSON."""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from licet.analysis.explanation import ExplainedOption, ExplainedPackage, Explanation
from licet.model.diagnostics import Location
from licet.model.results import LicenseStatement, PackageResult
from licet.reports import causes, messages, obligations
from licet.reports.formatting import decimal
from licet.reports.json import SCHEMA, count_data, dump, location_data, option_data, package_data
from licet.terminal import plain

_LABEL_WIDTH = 12
_MAX_LINE_LENGTH = 2000
_MAX_QUOTE_LENGTH = 200

_LabelledLine = tuple[str, str]  # a label, which is empty on a continued line, and a text


def expression_text(explanation: Explanation) -> str:
    """Returns a labelled line for each stage of judging one expression, and its verdict."""
    return _align([*_stage_lines(explanation), ("verdict", explanation.verdict)])


def packages_text(packages: Sequence[ExplainedPackage]) -> str:
    """Returns a paragraph for each package: where it is locked, its evidence, the stages and the verdict."""
    return "\n".join(_align(_package_lines(package)) for package in packages)


def _align(lines: Iterable[_LabelledLine]) -> str:
    return "".join(f"{label:<{_LABEL_WIDTH}}{plain(text, _MAX_LINE_LENGTH)}\n" for label, text in lines)


def _package_lines(explained: ExplainedPackage) -> Iterator[_LabelledLine]:
    result = explained.result
    package = result.package
    yield "package", f"{messages.name_of(package)} ({result.purl})"
    yield "locked at", str(package.location)
    yield "scope", package.scope
    if package.via:
        yield "chain", " > ".join([*package.via.labels(), package.label])
    else:
        yield "chain", messages.chain(package)
    if package.members:
        yield "members", ", ".join(messages.member_names(package))
    if package.other_platform:
        yield "platform", package.other_platform
    for statement in result.licenses:
        yield statement.type, _describe_statement(statement)
    yield from _content_lines(result)
    if explained.explanation:
        yield from _stage_lines(explained.explanation)
    strictest = obligations.strictest(result)
    if strictest:
        yield "asks for", f"{obligations.asks_for(strictest)} ({strictest})"
    if result.unresolved:
        yield "unresolved", result.unresolved.reason
    if result.note:
        yield "verdict", f"{result.verdict}: {result.note}"
    else:
        yield "verdict", result.verdict
    if result.is_finding:
        yield "next", messages.next_step(result)


def _content_lines(result: PackageResult) -> Iterator[_LabelledLine]:
    """Every part and every unclear passage, where a report names only a few."""
    if result.parts:
        yield "own license", messages.own_license_of(result)
    failing = set(causes.failing_parts(result))
    for part in result.parts:
        if part in failing:
            yield "bundles", f"{messages.describe_part(part)}, which causes the finding"
        else:
            yield "bundles", messages.describe_part(part)
    for passage in result.unclear:
        yield "unclear", f'{Location(passage.path, passage.line)}: "{" ".join(passage.text.split())}"'


def _describe_statement(statement: LicenseStatement) -> str:
    """Such as `MIT (installed, LICENSE, characters 0 to 1023, confidence 1.00)`."""
    details = [statement.source, statement.file or statement.location or statement.url]
    evidence = statement.evidence
    if evidence:
        details.append(f"characters {evidence.offset} to {evidence.offset + evidence.extent}")
        details.append(f"confidence {evidence.confidence:.2f}")
    quote = plain(statement.raw, _MAX_QUOTE_LENGTH) or "no license"
    return f"{quote} ({', '.join(str(detail) for detail in details if detail)})"


def _stage_lines(explanation: Explanation) -> Iterator[_LabelledLine]:
    yield "as written", explanation.written
    yield "normalized", explanation.normalized
    for note in explanation.notes:
        yield "", note
    yield "or-later", explanation.expanded
    yield "grouped", explanation.grouped
    yield "tree", explanation.prefix
    yield "policy", ", extending ".join(explanation.policy) or "built-in"
    if explanation.outbound:
        yield "outbound", " or ".join(explanation.outbound)
    yield "bits", ", ".join(f"{bit} = {term}" for bit, term in enumerate(explanation.terms))
    yield "allowed", explanation.allowed_bits
    for number, explained in enumerate(explanation.options, start=1):
        yield from _option_lines(number, explained)
    if explanation.option_count is None:
        yield "", "and more"
    elif explanation.option_count != len(explanation.options):
        yield "", f"and {decimal(explanation.option_count - len(explanation.options))} more"


def _option_lines(number: int, explained: ExplainedOption) -> Iterator[_LabelledLine]:
    option = explained.option
    yield f"option {number}", f"{explained.bits}  {' AND '.join(option.licenses)}: {option.verdict}"
    for term_result in explained.term_results.values():
        if term_result.rule:
            yield "", f"  {term_result.message} [{term_result.rule}]"
        else:
            yield "", f"  {term_result.message}"


def expression_json(explanation: Explanation) -> str:
    """Returns the stages of judging one expression as JSON."""
    return dump({"schema": SCHEMA, **_explanation_data(explanation)})


def packages_json(packages: Sequence[ExplainedPackage]) -> str:
    """Returns the packages as the JSON report has them, each with an `explanation`, which may be null."""
    items = []
    for explained in packages:
        data = package_data(explained.result, explained.lockfile)
        data["explanation"] = None
        if explained.explanation:
            data["explanation"] = _explanation_data(explained.explanation)
        items.append(data)
    return dump({"schema": SCHEMA, "packages": items})


def _explanation_data(explanation: Explanation) -> dict[str, Any]:
    return {
        "written": explanation.written,
        "notes": explanation.notes,
        "normalized": explanation.normalized,
        "expanded": explanation.expanded,
        "grouped": explanation.grouped,
        "prefix": explanation.prefix,
        "terms": explanation.terms,
        "allowed_bits": explanation.allowed_bits,
        "options": [_explained_option_data(explained) for explained in explanation.options],
        "option_count": count_data(explanation.option_count),
        "verdict": explanation.verdict,
        "policy": explanation.policy,
        "outbound": explanation.outbound,
    }


def _explained_option_data(explained: ExplainedOption) -> dict[str, Any]:
    data = option_data(explained.option)
    data["bits"] = explained.bits
    data["rulings"] = [
        {"license": term, "verdict": result.tier, "message": result.message, "rule": location_data(result.rule)}
        for term, result in explained.term_results.items()
    ]
    return data
