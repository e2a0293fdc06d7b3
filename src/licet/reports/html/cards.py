"""The findings, alike ones on one card. They are plain HTML, so they read the same where scripts are off."""

from collections.abc import Hashable, Sequence

from licet.model.results import PackageResult
from licet.reports import findings, messages
from licet.reports.formatting import short_list
from licet.reports.html.content import PageContent, PagePackage, as_sentence, license_label, reasons, remarks
from licet.reports.html.markup import Markup, description_list, section, tag, with_code
from licet.reports.html.widgets import badge, filter_link
from licet.terminal import counted

_MAX_CARDS = 50
_MAX_PACKAGES = 5  # on one card
_MAX_OPTIONS = 4


def findings_section(content: PageContent) -> Markup:
    """Returns the section with the advice, and a card for each group of alike findings."""
    groups = _group_findings(content.packages)
    children = []
    if not groups:
        children.append(tag("p", "None among the packages listed here."))
    children += [tag("p", sentence) for sentence in content.advice]
    children += [_card(group, content) for group in groups[:_MAX_CARDS]]
    if len(groups) > _MAX_CARDS:
        children.append(tag("p", f"{counted(len(groups) - _MAX_CARDS, 'more finding')}: see the table of packages."))
    return section("findings", "Findings", *children)


def _group_findings(packages: Sequence[PagePackage]) -> list[list[PagePackage]]:
    """The most pressing group first; of equally pressing ones, the largest."""
    groups: dict[Hashable, list[PagePackage]] = {}
    for package in packages:
        result = package.result
        if result.is_finding:
            why = (*reasons(result), *remarks(result))
            key = (result.verdict, result.preexisting, result.expression, result.note, why)
            groups.setdefault(key, []).append(package)
    return sorted(groups.values(), key=lambda group: (findings.priority(group[0].result), -len(group)))


def _card(group: list[PagePackage], content: PageContent) -> Markup:
    first = group[0].result
    descriptions = {}
    why = _why(first)
    if why:
        descriptions["Why"] = [tag("p", as_sentence(clause)) for clause in why]
    descriptions[counted(len(group), "package")] = [_package_list(group, content)]
    if content.projects:
        names = sorted({name for package in group for name in content.users_of(package)})
        descriptions[counted(len(names), content.project_noun)] = [tag("p", short_list(names))]
    descriptions["Next step"] = [tag("p", *with_code(messages.next_step_for_group(first, len(group))))]
    return tag(
        f"article.card.{first.verdict}",
        tag("h3", badge(first.verdict), " ", tag("span", license_label(first))),
        tag("p.quiet", _effect(first)),
        description_list(descriptions),
    )


def _effect(result: PackageResult) -> str:
    effect = "Does not block the check."
    if result.blocking:
        effect = "Blocks the check."
    if result.preexisting:
        return f"Was there before this change. {effect}"
    return effect


def _why(result: PackageResult) -> list[str]:
    clauses = reasons(result)
    if len(clauses) > 1:
        clauses = [
            f"{messages.option_number(result, index).capitalize()}: {reason}"
            for index, reason in enumerate(clauses[:_MAX_OPTIONS])
        ]
    if len(result.options) > _MAX_OPTIONS:
        clauses.append("No further option does better")
    clauses += remarks(result)
    if result.note:
        clauses.append(result.note)
    return [clause for clause in clauses if clause]


def _package_list(group: list[PagePackage], content: PageContent) -> Markup:
    items = [_package_item(package, content) for package in group[:_MAX_PACKAGES]]
    if len(group) > _MAX_PACKAGES:
        first = group[0].result
        label = f"and {len(group) - _MAX_PACKAGES:,} more"
        items.append(tag("li", filter_link(label, verdict=first.verdict, license=license_label(first))))
    return tag("ul", *items)


def _package_item(package: PagePackage, content: PageContent) -> Markup:
    where = package.places[0]
    if len(package.used_by) > 1:
        where = f"used by {short_list(content.users_of(package))}"
    return tag("li", tag("strong", messages.name_of(package.result.package)), " ", tag("small", where))
