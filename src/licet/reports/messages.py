"""The sentences about one package that every format shares. Names are left unescaped: each format escapes them."""

import json

from licet.expressions import NOASSERTION
from licet.expressions.families import is_vague
from licet.model.packages import Package
from licet.model.results import Option, PackageResult
from licet.policy.term_rules import shown
from licet.reports import statements

_VERDICT_PHRASES = {"denied": "is denied", "review": "needs review", "allowed": "is allowed", "skipped": "is skipped"}
_COMPATIBILITY_REASONS = ("incompatible", "compatibility-unknown")  # violations that an `allow` list does not settle
_MAX_CHAIN_LABELS = 8


def name_of(package: Package) -> str:
    """Returns the package's name, and its version if it has one: `zq-chart 2.1.0`."""
    return f"{package.name} {package.version}".rstrip()


def license_of(result: PackageResult) -> str:
    """Returns the package's expression for people to read, with words for a missing, unidentified or vague license."""
    if result.expression is None:
        return "no license found"
    if result.expression == NOASSERTION:
        return "unidentified license"
    if "vague" not in result.expression:
        return result.expression
    words = []
    for word in result.expression.split(" "):
        term = word.strip("()")
        words.append(word.replace(term, shown(term)))
    return " ".join(words)


def headline(result: PackageResult) -> str:
    """Returns the package's verdict in one clause: `zq-chart 2.1.0 is denied: GPL-3.0-only`."""
    name = name_of(result.package)
    if result.unresolved:
        return f"{name} is unresolved: {result.unresolved.reason}"
    if not result.expression:
        return f"{name} {_VERDICT_PHRASES[result.verdict]}"
    return f"{name} {_VERDICT_PHRASES[result.verdict]}: {license_of(result)}"


def note_on(result: PackageResult) -> str:
    """Returns why a package has no license, an unidentified one, or a verdict other than its license's; else ""."""
    if result.unresolved:
        return result.unresolved.reason
    clauses = [result.note, statements.joined_notes(result)]
    return "; ".join(clause for clause in clauses if clause)


def option_reason(result: PackageResult, option: Option) -> str:
    """Returns the violations of one of the package's options as one clause, or says that the option is allowed."""
    notes = statements.joined_notes(result)
    clauses = []
    for violation in option.violations:
        if notes and violation.license == NOASSERTION:
            clauses.append(f"{violation.message} ({notes})")
        else:
            clauses.append(violation.message)
    if clauses:
        return "; ".join(clauses)
    return f"{' AND '.join(map(shown, option.licenses))} is allowed"


def option_rules(option: Option) -> str:
    """Returns the policy lines behind an option's violations, as `licet.toml:3, licet.toml:7`; "" if there are none."""
    rules = [str(violation.rule) for violation in option.violations if violation.rule]
    return ", ".join(dict.fromkeys(rules))


def option_number(result: PackageResult, index: int) -> str:
    """Names the option at `index`: `option 1 of 2`, or `option 1 of 64+` if not all options are listed."""
    label = f"option {index + 1} of {len(result.options)}"
    if result.options_truncated:
        label += "+"
    return label


def option_line(result: PackageResult, index: int) -> str:
    """Describes the option at `index`: `zq-chart 2.1.0, option 1 of 2: GPL-3.0-only is denied`."""
    reason = option_reason(result, result.options[index])
    return f"{name_of(result.package)}, {option_number(result, index)}: {reason}"


def chain(package: Package) -> str:
    """Says how a package came in: `direct dev dependency`, or `dependency via zq-ui@1.0.0 > zq-axis@2.0.0`."""
    kind = "dependency"
    if package.scope != "runtime":
        kind = f"{package.scope} dependency"
    if package.via:
        return f"{kind} via {' > '.join(package.via.labels(_MAX_CHAIN_LABELS))}"
    if package.direct:
        return f"direct {kind}"
    return kind


def relicensing(result: PackageResult) -> str:
    """Describes a change of license: `zq-chart 2.1.0 is under BUSL-1.1; 2.0.0 was under MIT`."""
    text = f"{name_of(result.package)} is under {license_of(result)}"
    if result.previous:
        text += f"; {result.previous.version} was under {result.previous.expression or 'an unknown license'}"
    return text


def is_unidentified(license: str) -> bool:
    """Whether a term names no exact license: NOASSERTION, or a vague name such as BSD."""
    return license == NOASSERTION or is_vague(license)


def needs_clarification(result: PackageResult) -> bool:
    """Whether a finding comes from not knowing the package's license, rather than from the license itself."""
    if not result.options:
        return True
    best = result.options[0]
    return any(is_unidentified(violation.license) for violation in best.violations)


def next_step(result: PackageResult) -> str:
    """Returns one sentence on what the user can do about a finding."""
    if result.unresolved:
        hint = result.unresolved.hint
        return hint[:1].upper() + hint[1:].rstrip(".") + "."
    if needs_clarification(result):
        return "Read its license, then state it in the policy as a clarification."
    if result.verdict == "review":
        return "If its terms suit your use, record that in the policy as an exception."
    if result.package.via:
        return f"Replace {result.package.via.first}, which brings it in, or record an exception in the policy."
    return "Replace it, or record an exception in the policy."


def next_step_for_group(result: PackageResult, group_size: int) -> str:
    """Returns one sentence on what the user can do about `group_size` packages with the same finding as `result`."""
    if group_size == 1 or result.unresolved:
        return next_step(result)
    if needs_clarification(result):
        return "Read their licenses, then state each in the policy as a clarification."
    violations = result.options[0].violations
    if any(violation.reason in _COMPATIBILITY_REASONS for violation in violations):
        return "Replace them, or record exceptions in the policy."
    licenses = ", ".join(json.dumps(violation.license, ensure_ascii=False) for violation in violations)
    accept = f"record exceptions in the policy or put {licenses} in its `allow` list."
    if result.verdict == "review":
        return f"If the terms suit your use, {accept}"
    return f"Replace them, or {accept}"
