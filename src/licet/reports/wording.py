"""The sentences that every format shares. They hold names as they are: each format escapes them its own way."""

import json
from collections import Counter
from collections.abc import Iterable

from licet.expressions import NOASSERTION
from licet.expressions.families import is_vague
from licet.model import Package
from licet.policy.rulings import shown
from licet.purl import format_purl
from licet.results import Option, Outcome, Report
from licet.terminal import counted

_STATES = {"denied": "is denied", "review": "needs review", "allowed": "is allowed", "skipped": "is skipped"}


def name_of(package: Package) -> str:
    return f"{package.name} {package.version}".rstrip()


def license_of(outcome: Outcome) -> str:
    """The expression for people to read: a vague name as such, and an unidentified one as it was written."""
    if outcome.expression is None:
        return "no license found"
    if outcome.expression == NOASSERTION:
        return "unidentified license"
    return (
        " ".join(map(_unwrapped, outcome.expression.split(" ")))
        if "vague" in outcome.expression
        else outcome.expression
    )


def _unwrapped(word: str) -> str:
    term = word.strip("()")
    return word.replace(term, shown(term))


def headline(outcome: Outcome) -> str:
    if outcome.unresolved:
        return f"{name_of(outcome.package)} is unresolved: {outcome.unresolved.reason}"
    state = f"{name_of(outcome.package)} {_STATES[outcome.verdict]}"
    return f"{state}: {license_of(outcome)}" if outcome.expression else state


def obstacles(outcome: Outcome, option: Option) -> str:
    """What stands against one option."""
    notes = [note for statement in outcome.licenses for note in statement.notes]
    because = f" ({'; '.join(dict.fromkeys(notes))})" if notes else ""
    said = [each.message + (because if each.license == NOASSERTION else "") for each in option.violations]
    return "; ".join(said) or f"{' AND '.join(map(shown, option.licenses))} is allowed"


def option_number(outcome: Outcome, index: int) -> str:
    return f"option {index + 1} of {len(outcome.options)}{'+' if outcome.options_truncated else ''}"


def option_line(outcome: Outcome, index: int) -> str:
    return f"{name_of(outcome.package)}, {option_number(outcome, index)}: {obstacles(outcome, outcome.options[index])}"


def chain(package: Package) -> str:
    """How a package came in."""
    scope = "" if package.scope == "runtime" else f"{package.scope} "
    if package.via:
        return f"{scope}dependency via {' > '.join(package.via.labels(8))}"
    return f"direct {scope}dependency" if package.direct else f"{scope}dependency"


def needs_clarifying(outcome: Outcome) -> bool:
    """Whether the trouble is not knowing the license, rather than the license."""
    against = (violation.license for option in outcome.options[:1] for violation in option.violations)
    return not outcome.options or any(license == NOASSERTION or is_vague(license) for license in against)


def way_out(outcome: Outcome) -> str:
    if outcome.unresolved:
        return outcome.unresolved.hint[:1].upper() + outcome.unresolved.hint[1:].rstrip(".") + "."
    if needs_clarifying(outcome):
        return "Read its license, then state it in the policy as a clarification."
    package = outcome.package
    culprit = f"Replace {package.via.first}, which brings it in" if package.via else "Replace it"
    if outcome.verdict == "review":
        return "If its terms suit your use, record that in the policy as an exception."
    return f"{culprit}, or record an exception in the policy."


def way_out_of_many(outcome: Outcome) -> str:
    """For a group of packages with the same finding as this one."""
    if needs_clarifying(outcome):
        return "Read their licenses, then state each in the policy as a clarification."
    violations = outcome.options[0].violations
    if any(violation.reason.startswith(("incompatible", "compatibility")) for violation in violations):
        return "Replace them, or record exceptions in the policy."
    licenses = ", ".join(_toml(violation.license) for violation in violations)
    start = "If the terms suit your use," if outcome.verdict == "review" else "Replace them, or"
    return f"{start} record exceptions in the policy or put {licenses} in its `allow` list."


def policy_lines(outcomes: Iterable[Outcome]) -> str:
    """The TOML tables that would settle these findings."""
    return "\n".join(dict.fromkeys(_table(outcome) for outcome in outcomes if outcome.is_finding))


def _table(outcome: Outcome) -> str:
    package = outcome.package
    if needs_clarifying(outcome):
        lines = ["[[clarifications]]", f"package = {_toml(outcome.purl)}", 'license = "..."']
        if text := next((s for s in outcome.licenses if s.file and s.notes), None):
            lines += [f"file = {_toml(text.file)}", f"sha256 = {_toml(text.sha256)}"]
    else:
        lines = [
            "[[exceptions]]",
            f"package = {_toml(format_purl(package.ecosystem, package.name).replace('/%40', '/@'))}",
            f"allow = {_toml([violation.license for violation in outcome.options[0].violations])}",
            'reason = "..."',
        ]
    return "\n".join(lines) + "\n"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)


def summary(report: Report) -> str:
    """The run in one line."""
    outcomes = report.outcomes
    new = Counter(outcome.verdict for outcome in outcomes if not outcome.preexisting)
    counts = {
        "denied": new["denied"],
        "unresolved": new["unresolved"],
        "for review": new["review"],
        "pre-existing": len(outcomes) - new.total(),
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
    if len(outcomes) == new["allowed"]:
        tally = "all allowed" if outcomes else ""
    return f"licet: {state}: {counted(len(outcomes), 'package')} in {where}" + (f", {tally}" if tally else "")


def advice(report: Report) -> list[str]:
    """The shortest ways out of a failed run: one license to allow, one direct dependency to drop."""
    blocked = [outcome for outcome in report.outcomes if outcome.blocking and outcome.options]
    clears = Counter(license for outcome in blocked for license in _single_obstacles(outcome))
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


def _single_obstacles(outcome: Outcome) -> list[str]:
    """The licenses that alone keep some option from doing better, and that a list could allow."""
    found = []
    for option in outcome.options:
        against = [v for v in option.violations if outcome.verdict == "review" or v.tier == "denied"]
        if len(against) == 1 and against[0].reason in ("denied", "review", "unlisted", "unknown"):
            found.append(against[0].license)
    return [license for license in dict.fromkeys(found) if license != NOASSERTION and not is_vague(license)]


def decimal(number: int) -> str:
    """Python's `str` refuses an integer of more than 4,300 digits."""
    if number.bit_length() < 10_000:
        return str(number)
    from decimal import Decimal

    return format(Decimal(number), "f")
