"""The sentences about one package that every format shares. Names are left unescaped: each format escapes them."""

import json

from licet.expressions import NOASSERTION
from licet.expressions.families import is_vague
from licet.model.diagnostics import Location
from licet.model.licenses import Part, Passage
from licet.model.packages import Package
from licet.model.results import Option, PackageResult
from licet.policy.term_rules import shown
from licet.reports import causes, statements
from licet.reports.formatting import short_list
from licet.terminal import counted

_VERDICT_PHRASES = {"denied": "is denied", "review": "needs review", "allowed": "is allowed", "skipped": "is skipped"}
_COMPATIBILITY_REASONS = ("incompatible", "compatibility-unknown")  # violations that an `allow` list does not settle
_MAX_CHAIN_LABELS = 8
_MAX_MEMBERS = 3
_MAX_PARTS = 3
_MAX_PASSAGES = 3
_MAX_QUOTE_LENGTH = 200


def name_of(package: Package) -> str:
    """Returns the package's name, and its version if it has one: `zq-chart 2.1.0`."""
    return f"{package.name} {package.version}".rstrip()


def license_of(result: PackageResult) -> str:
    """Returns the package's expression for people to read, with words for a missing, unidentified or vague license."""
    if result.expression is None:
        return "no license found"
    return readable(result.expression)


def own_license_of(result: PackageResult) -> str:
    """As `license_of`, without the licenses of what the package bundles."""
    if result.parts and result.own_expression:
        return readable(result.own_expression)
    return license_of(result)


def readable(expression: str) -> str:
    """Returns an expression with words for an unidentified or vague license."""
    if expression == NOASSERTION:
        return "unidentified license"
    if "vague" not in expression:
        return expression
    words = []
    for word in expression.split(" "):
        term = word.strip("()")
        words.append(word.replace(term, shown(term)))
    return " ".join(words)


def headline(result: PackageResult) -> str:
    """Returns the package's verdict in one clause: `zq-chart 2.1.0 is denied: GPL-3.0-only`."""
    name = name_of(result.package)
    if result.unresolved:
        return f"{name} is unresolved: {result.unresolved.reason}"
    verdict = _VERDICT_PHRASES[result.verdict]
    if not result.expression:
        return f"{name} {verdict}"
    bundled = bundling(result)
    if bundled:
        return f"{name} ({own_license_of(result)}) {bundled[0]}, and {verdict}"
    return f"{name} {verdict}: {own_license_of(result)}"


def describe_part(part: Part) -> str:
    """Returns what a part is, and where its license is: `libzq under GPL-2.0-only (libzq/COPYING:1)`."""
    license = readable(part.expression)
    if part.expression == NOASSERTION:
        license = "terms that are no known license"
    return f"{part.name or 'code'} under {license} ({Location(part.path, part.line)})"


def bundling(result: PackageResult) -> list[str]:
    """Returns `bundles libzq under ...` for each of the first parts that cause a finding, and counts the others."""
    parts = causes.failing_parts(result)
    clauses = [f"bundles {describe_part(part)}" for part in parts[:_MAX_PARTS]]
    if len(parts) > _MAX_PARTS:
        clauses.append(f"bundles {counted(len(parts) - _MAX_PARTS, 'more such part')}, which `licet explain` lists")
    return clauses


def quote(passage: Passage) -> str:
    """Returns the start of a passage, on one line."""
    text = " ".join(passage.text.split())
    if len(text) > _MAX_QUOTE_LENGTH:
        return text[:_MAX_QUOTE_LENGTH].rstrip() + "..."
    return text


def describe_passage(passage: Passage) -> str:
    """Returns a passage with its place: `LICENSE:24: "Ask us first."`."""
    return f'{Location(passage.path, passage.line)}: "{quote(passage)}"'


def quoted_passages(result: PackageResult) -> tuple[tuple[Passage, ...], str]:
    """Returns the first unclear passages that the policy objects to, and a clause that counts the others, or ""."""
    if not causes.is_unclear(result):
        return (), ""
    left_out = ""
    if len(result.unclear) > _MAX_PASSAGES:
        left_out = f"{counted(len(result.unclear) - _MAX_PASSAGES, 'more passage')}, which `licet explain` lists"
    return result.unclear[:_MAX_PASSAGES], left_out


def unclear_lines(result: PackageResult) -> list[str]:
    """Returns `quoted_passages` as lines of plain text."""
    passages, left_out = quoted_passages(result)
    lines = [describe_passage(passage) for passage in passages]
    if left_out:
        lines.append(left_out)
    return lines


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
        if notes and violation.license == NOASSERTION and violation.reason != "unclear":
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


def option_reasons(result: PackageResult) -> list[str]:
    """Returns why each telling option is not allowed: `option 1 of 2: GPL-3.0-only is denied`. An only one is bare."""
    indexes = causes.telling_options(result)
    reasons = []
    for index in indexes:
        option = result.options[index]
        if option.verdict == "allowed":
            continue
        reason = option_reason(result, option)
        if len(indexes) > 1:
            reason = f"{option_number(result, index)}: {reason}"
        reasons.append(reason)
    return reasons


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


def member_names(package: Package) -> list[str]:
    """Returns the folders of the workspace members that need a package, with words for the top one."""
    names = [folder for folder in package.members if folder != "."]
    if "." in package.members:
        names.insert(0, "the root")
    return names


def members(package: Package) -> str:
    """Returns the first workspace members that need a package: `apps/web, apps/api and 3 more`; else ""."""
    return short_list(member_names(package), _MAX_MEMBERS)


def how_needed(package: Package) -> str:
    """As `chain`, with the workspace members: `direct dependency, for apps/web`."""
    if not package.members:
        return chain(package)
    return f"{chain(package)}, for {members(package)}"


def deciding_policy(result: PackageResult) -> str:
    """Says which of two policies a finding is under, in a run that has an organization's."""
    if result.by_org_policy:
        return "the organization's policy decided, which no exception in this repository changes"
    return "this repository's own policy decided"


def relicensing(result: PackageResult) -> str:
    """Describes a change of license: `zq-chart 2.1.0 is under BUSL-1.1; 2.0.0 was under MIT`."""
    text = f"{name_of(result.package)} is under {own_license_of(result)}"
    earlier = earlier_license(result)
    if earlier:
        text += f"; {earlier}"
    return text


def earlier_license(result: PackageResult) -> str:
    """Returns `2.0.0 was under MIT` for a package that was relicensed; else ""."""
    if result.change != "relicensed" or result.previous is None:
        return ""
    return f"{result.previous.version} was under {readable(result.previous.expression or 'an unknown license')}"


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
    if result.by_org_policy:
        return f"{_replacing(result)}, or ask those who keep the organization's policy to accept it."
    if causes.is_unconfirmed(result):
        return "Confirm its license at its source, then state it in the policy as a clarification."
    if causes.is_only_unclear(result):
        return "Read that text. If it adds no term, record that with `licet accept`."
    if needs_clarification(result):
        return "Read its license, then state it in the policy as a clarification."
    if result.verdict == "review":
        return "If its terms suit your use, record that in the policy as an exception."
    return f"{_replacing(result)}, or record an exception in the policy."


def _replacing(result: PackageResult) -> str:
    if result.package.via:
        return f"Replace {result.package.via.first}, which brings it in"
    return "Replace it"


def next_step_for_group(result: PackageResult, group_size: int) -> str:
    """Returns one sentence on what the user can do about `group_size` packages with the same finding as `result`."""
    if group_size == 1 or result.unresolved or causes.is_only_unclear(result):
        return next_step(result)
    if result.by_org_policy:
        return "Replace them, or ask those who keep the organization's policy to accept them."
    if causes.is_unconfirmed(result):
        return "Confirm their licenses at their sources, then state each in the policy as a clarification."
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
