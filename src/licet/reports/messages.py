"""The sentences that every format shares. They hold names as they are: each format escapes them its own way."""

import json
from collections import Counter
from collections.abc import Iterable

from licet.expressions import NOASSERTION
from licet.expressions.families import is_vague
from licet.model.packages import Package
from licet.model.purl import format_purl
from licet.model.results import Option, PackageResult, Report
from licet.policy.term_rules import shown
from licet.terminal import counted

_STATES = {"denied": "is denied", "review": "needs review", "allowed": "is allowed", "skipped": "is skipped"}


def name_of(package: Package) -> str:
    return f"{package.name} {package.version}".rstrip()


def license_of(result: PackageResult) -> str:
    """The expression for people to read: a vague name as such, and an unidentified one as it was written."""
    if result.expression is None:
        return "no license found"
    if result.expression == NOASSERTION:
        return "unidentified license"
    return (
        " ".join(map(_unwrapped, result.expression.split(" "))) if "vague" in result.expression else result.expression
    )


def _unwrapped(word: str) -> str:
    term = word.strip("()")
    return word.replace(term, shown(term))


def headline(result: PackageResult) -> str:
    if result.unresolved:
        return f"{name_of(result.package)} is unresolved: {result.unresolved.reason}"
    state = f"{name_of(result.package)} {_STATES[result.verdict]}"
    return f"{state}: {license_of(result)}" if result.expression else state


def obstacles(result: PackageResult, option: Option) -> str:
    """What stands against one option."""
    notes = [note for statement in result.licenses for note in statement.notes]
    because = f" ({'; '.join(dict.fromkeys(notes))})" if notes else ""
    said = [each.message + (because if each.license == NOASSERTION else "") for each in option.violations]
    return "; ".join(said) or f"{' AND '.join(map(shown, option.licenses))} is allowed"


def option_number(result: PackageResult, index: int) -> str:
    return f"option {index + 1} of {len(result.options)}{'+' if result.options_truncated else ''}"


def option_line(result: PackageResult, index: int) -> str:
    return f"{name_of(result.package)}, {option_number(result, index)}: {obstacles(result, result.options[index])}"


def chain(package: Package) -> str:
    """How a package came in."""
    scope = "" if package.scope == "runtime" else f"{package.scope} "
    if package.via:
        return f"{scope}dependency via {' > '.join(package.via.labels(8))}"
    return f"direct {scope}dependency" if package.direct else f"{scope}dependency"


def needs_clarifying(result: PackageResult) -> bool:
    """Whether the trouble is not knowing the license, rather than the license."""
    against = (violation.license for option in result.options[:1] for violation in option.violations)
    return not result.options or any(license == NOASSERTION or is_vague(license) for license in against)


def way_out(result: PackageResult) -> str:
    if result.unresolved:
        return result.unresolved.hint[:1].upper() + result.unresolved.hint[1:].rstrip(".") + "."
    if needs_clarifying(result):
        return "Read its license, then state it in the policy as a clarification."
    package = result.package
    culprit = f"Replace {package.via.first}, which brings it in" if package.via else "Replace it"
    if result.verdict == "review":
        return "If its terms suit your use, record that in the policy as an exception."
    return f"{culprit}, or record an exception in the policy."


def way_out_of_many(result: PackageResult) -> str:
    """For a group of packages with the same finding as this one."""
    if needs_clarifying(result):
        return "Read their licenses, then state each in the policy as a clarification."
    violations = result.options[0].violations
    if any(violation.reason.startswith(("incompatible", "compatibility")) for violation in violations):
        return "Replace them, or record exceptions in the policy."
    licenses = ", ".join(_toml(violation.license) for violation in violations)
    start = "If the terms suit your use," if result.verdict == "review" else "Replace them, or"
    return f"{start} record exceptions in the policy or put {licenses} in its `allow` list."


def policy_lines(results: Iterable[PackageResult]) -> str:
    """The TOML tables that would settle these findings."""
    return "\n".join(dict.fromkeys(_table(result) for result in results if result.is_finding))


def _table(result: PackageResult) -> str:
    package = result.package
    if needs_clarifying(result):
        lines = ["[[clarifications]]", f"package = {_toml(result.purl)}", 'license = "..."']
        if text := next((s for s in result.licenses if s.file and s.notes), None):
            lines += [f"file = {_toml(text.file)}", f"sha256 = {_toml(text.sha256)}"]
    else:
        lines = [
            "[[exceptions]]",
            f"package = {_toml(format_purl(package.ecosystem, package.name).replace('/%40', '/@'))}",
            f"allow = {_toml([violation.license for violation in result.options[0].violations])}",
            'reason = "..."',
        ]
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def summary(report: Report) -> str:
    """The run in one line."""
    results = report.results
    new = Counter(result.verdict for result in results if not result.preexisting)
    counts = {
        "denied": new["denied"],
        "unresolved": new["unresolved"],
        "for review": new["review"],
        "pre-existing": len(results) - new.total(),
        "allowed": new["allowed"],
        "skipped": new["skipped"],
    }
    errors = sum(diagnostic.level == "error" for diagnostic in report.diagnostics)
    state = ("passed", "failed", "could not check")[report.exit_code] + (
        f" ({counted(errors, 'error')})" if errors else ""
    )
    if not report.projects:
        return f"licet: {state}" + ("" if errors else ": nothing to check")
    where = report.projects[0].lockfile if len(report.projects) == 1 else counted(len(report.projects), "lockfile")
    tally = ", ".join(f"{count:,} {name}" for name, count in counts.items() if count)
    if len(results) == new["allowed"]:
        tally = "all allowed" if results else ""
    return f"licet: {state}: {counted(len(results), 'package')} in {where}" + (f", {tally}" if tally else "")


def advice(report: Report) -> list[str]:
    """The shortest ways out of a failed run: one license to allow, one direct dependency to drop."""
    blocked = [result for result in report.results if result.blocking and result.options]
    clears = Counter(license for result in blocked for license in _single_obstacles(result))
    behind = Counter(
        o.package.via.first if o.package.via else o.package.label for o in blocked if _is_traced(o.package)
    )
    of_all = f"of the {counted(len(blocked), 'blocked package')}"
    sentences = []
    for license, count in clears.most_common(1):
        sentences.append(f"Allowing {license} would clear {count:,} {of_all}.")
    for label, count in behind.most_common(1):
        sentences.append(f"The direct dependency {label} is behind {count:,} {of_all}.")
    return sentences


def _is_traced(package: Package) -> bool:
    return package.direct or package.via is not None


def _single_obstacles(result: PackageResult) -> list[str]:
    """The licenses that alone keep some option from doing better, and that a list could allow."""
    found = []
    for option in result.options:
        against = [v for v in option.violations if result.verdict == "review" or v.tier == "denied"]
        if len(against) == 1 and against[0].reason in ("denied", "review", "unlisted", "unknown"):
            found.append(against[0].license)
    return [license for license in dict.fromkeys(found) if license != NOASSERTION and not is_vague(license)]


def decimal(number: int) -> str:
    """Python's `str` refuses an integer of more than 4,300 digits."""
    if number.bit_length() < 10_000:
        return str(number)
    from decimal import Decimal

    return format(Decimal(number), "f")
