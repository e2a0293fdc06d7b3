"""The findings, alike ones on one card. They are plain HTML, so they read the same where scripts are off."""

from __future__ import annotations

from licet.model.results import PackageResult
from licet.reports import messages
from licet.reports.html.content import Content, Item, license_label
from licet.reports.html.markup import Markup, prose, section, tag
from licet.reports.html.overview import badge, narrowing
from licet.reports.tallies import GRAVEST_FIRST, some
from licet.terminal import counted

_MOST_CARDS = 50
_MOST_PACKAGES = 5  # on one card
_MOST_OPTIONS = 4


def findings(content: Content) -> Markup:
    groups: dict[object, list[Item]] = {}
    for item in content.items:
        if (o := item.result).is_finding:
            groups.setdefault((o.verdict, o.preexisting, o.expression, o.note, *reasons(o)), []).append(item)

    def gravity(group: list[Item]) -> tuple[bool, bool, int, int]:
        first = group[0].result
        return not first.blocking, first.preexisting, GRAVEST_FIRST.index(first.verdict), -len(group)

    parts = [tag("p", sentence) for sentence in content.advice]
    parts += [_card(group, content) for group in sorted(groups.values(), key=gravity)[:_MOST_CARDS]]
    if len(groups) > _MOST_CARDS:
        parts.append(tag("p", f"{counted(len(groups) - _MOST_CARDS, 'more finding')}: see the table of packages."))
    if not groups:
        parts.insert(0, tag("p", "None among the packages listed here."))
    return section("findings", "Findings", *parts)


def reasons(result: PackageResult) -> list[str]:
    """What stands against each option, or why there is none."""
    if result.unresolved:
        return [result.unresolved.reason]
    return [messages.obstacles(result, option) for option in result.options]


def _card(group: list[Item], content: Content) -> Markup:
    first = group[0].result
    license = license_label(first)
    effect = "Blocks the check." if first.blocking else "Does not block the check."
    if first.preexisting:
        effect = f"Was there before this change. {effect}"
    users = sorted({name for item in group for name in item.users})
    packages = [_package(item) for item in group[:_MOST_PACKAGES]]
    if len(group) > _MOST_PACKAGES:
        label = f"and {len(group) - _MOST_PACKAGES:,} more"
        packages.append(tag("li", narrowing(label, verdict=first.verdict, license=license)))
    why = reasons(first)
    if len(why) > 1:
        why = [f"{messages.option_number(first, n).capitalize()}: {text}" for n, text in enumerate(why[:_MOST_OPTIONS])]
    if len(first.options) > _MOST_OPTIONS:
        why.append("No further option does better")
    is_one = len(group) == 1 or first.unresolved
    rows = {
        "Why": [tag("p", sentence(text)) for text in (*why, first.note) if text],
        counted(len(group), "package"): [tag("ul", *packages)],
        counted(len(users), content.unit): [tag("p", some(users))] if content.summaries else [],
        "Next step": [tag("p", *prose(messages.way_out(first) if is_one else messages.way_out_of_many(first)))],
    }
    return tag(
        f"article.card.{first.verdict}",
        tag("h3", badge(first.verdict), " ", tag("span", license)),
        tag("p.quiet", effect),
        tag("dl", *(part for label, said in rows.items() if said for part in (tag("dt", label), tag("dd", *said)))),
    )


def _package(item: Item) -> Markup:
    where = item.places[0] if len(item.users) == 1 else f"used by {some(item.users)}"
    return tag("li", tag("strong", messages.name_of(item.result.package)), " ", tag("small", where))


def sentence(clause: str) -> str:
    """A clause with a full stop. Its first word gets a capital only if it cannot be a license's id."""
    first = clause.partition(" ")[0]
    start = first.capitalize() if first in ("a", "the", "it", "its", "allowed", "no") else first
    return f"{start}{clause[len(first) :].rstrip('.')}."
