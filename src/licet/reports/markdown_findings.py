"""One finding in GitHub's Markdown: its row of the table, and its options and next step for the fold below."""

from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.reports import annotating, causes, messages, obligations
from licet.reports.builds import Finding
from licet.reports.markdown_escaping import code_span, escape_sentence, table_row
from licet.reports.markdown_links import license_links, location_link, package_link

TABLE_HEADER = "| Package | License | Why | Brought in by |\n|---|---|---|---|"

_MAX_MEMBERS = 3


def row(finding: Finding, files_url: str | None) -> str:
    """Returns the table's row for a finding, or for a relicense that is none."""
    result = finding.result
    package_cell = package_link(result.package)
    origin_cell = _brought_in_by(result.package)
    if finding.is_mixed:
        package_cell = f"{len(finding.results):,} packages for other platforms"
        origin_cell = "several"
    elif len(finding.results) > 1:
        package_cell += _small(f"{len(finding.results):,} platform builds")
    if result.package.members:
        origin_cell += _small(f"for {_members(result.package)}")
    origin_cell += _small(location_link(result.package.location, files_url))
    return table_row([package_cell, _license_cell(result), _why_cell(result), origin_cell])


def _small(markdown: str) -> str:
    return f"<br><sub>{markdown}</sub>"


def _license_cell(result: PackageResult) -> str:
    if result.expression is None:
        return "not known"
    license = messages.own_license_of(result)
    cell = license_links(license)
    term = obligations.strictest(result)
    if term is None:
        return cell
    subject = "asks"
    if " " in license:  # Of several licenses, the one that asks the most is named.
        subject = f"{license_links(term)} asks"
    return cell + _small(f"{subject} for {obligations.asks_for(term)}")


def _why_cell(result: PackageResult) -> str:
    earlier = messages.earlier_license(result)
    if not result.is_finding or result.preexisting:
        return f"**Relicensed:** {escape_sentence(earlier)}{_small('This does not block.')}"
    label = "Review"
    if result.blocking:
        label = "Blocks"
    elif result.verdict != "review":
        label = f"{result.verdict.capitalize()}, not blocking"
    cell = f"**{label}:** {_reason(result)}"
    if earlier:
        cell += f"<br>**Relicensed:** {escape_sentence(earlier)}"
    if result.by_org_policy:
        cell += _small("under the organization's policy")
    return cell


def _reason(result: PackageResult) -> str:
    """The one thing that a reviewer must know."""
    if result.unresolved:
        return escape_sentence(result.unresolved.reason)
    if causes.is_unconfirmed(result) or not result.options:
        return escape_sentence(result.note or result.verdict)
    indexes = causes.telling_options(result)
    reason = escape_sentence("; ".join(violation.message for violation in result.options[indexes[0]].violations))
    if len(indexes) > 1:
        reason += ", and no other option does better"
    bundled = messages.bundling(result)
    if bundled:
        return f"it {escape_sentence(bundled[0])}; {reason}"
    if causes.is_only_unclear(result) and result.unclear:
        return reason + _small(_quoted(result)[0])
    return reason


def _quoted(result: PackageResult) -> list[str]:
    passages, left_out = messages.quoted_passages(result)
    lines = [
        f"{code_span(str(Location(passage.path, passage.line)))}: {code_span(messages.quote(passage))}"
        for passage in passages
    ]
    if left_out:
        lines.append(escape_sentence(left_out))
    return lines


def _brought_in_by(package: Package) -> str:
    if not package.via:
        return messages.chain(package)
    if package.scope == "runtime":
        return code_span(package.via.first)
    return f"{code_span(package.via.first)} ({package.scope})"


def _members(package: Package) -> str:
    names = messages.member_names(package)
    text = ", ".join(escape_sentence(name) for name in names[:_MAX_MEMBERS])
    if len(names) > _MAX_MEMBERS:
        text += f" and {len(names) - _MAX_MEMBERS:,} more"
    return text


def details(finding: Finding, *, has_org_policy: bool, is_accepted: bool) -> str:
    """Returns a list item with all that the row leaves out of a finding, and its next step.

    `is_accepted` says that the pull request's own policy accepts what blocks, and only waits to apply.
    """
    result = finding.result
    failing = annotating.failing_options(result)
    sentences = [*messages.bundling(result), *failing.lines, failing.left_out]
    lines = [escape_sentence(sentence) for sentence in sentences if sentence]
    lines += _quoted(result)

    sentences = [result.note or ""]
    if not finding.is_mixed:
        sentences.append(messages.how_needed(result.package))
    if result.options and messages.option_rules(result.options[0]):
        sentences.append(f"decided at {messages.option_rules(result.options[0])}")
    if has_org_policy:
        sentences.append(messages.deciding_policy(result))
    if is_accepted and result.blocking and not result.by_org_policy:
        sentences.append("This pull request's own policy accepts it.")
    else:
        sentences.append(messages.next_step(result))
    lines += [escape_sentence(sentence) for sentence in sentences if sentence]
    return "\n".join([f"- {code_span(messages.name_of(result.package))}", *(f"  - {line}" for line in lines)])
