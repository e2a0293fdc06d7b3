"""The parts of the page that count: the result, the projects, the chart, and the diagnostics."""

from __future__ import annotations

from collections import Counter, defaultdict

from licet.model.results import Verdict
from licet.reports.html.content import VERDICTS, Content, Summary, license_label
from licet.reports.html.markup import Markup, prose, section, table, tag
from licet.reports.tallies import GRAVEST_FIRST, tally
from licet.terminal import counted

STATES = ("Passed", "Failed", "Could not check")  # by exit code
_STATE_COLORS = ("allowed", "denied", "unresolved")
_MEANINGS: dict[Verdict, str] = {
    "denied": "the policy does not allow it",
    "unresolved": "its license could not be found",
    "review": "a person has to decide",
    "allowed": "the policy allows it",
    "skipped": "the policy leaves it out",
}
_MOST_BARS = 15
_MOST_SUMMARIES = 25  # the rest are folded away
_THINNEST_BAR = 0.6  # in percent, so that one package among thousands still shows


def badge(verdict: Verdict) -> Markup:
    return tag(f"span.badge.{verdict}", VERDICTS[verdict])


def narrowing(label: str, **filters: str) -> Markup:
    """A link to the table of packages, which the script narrows to these filters."""
    return tag("a.narrowing", label, href="#packages", **{f"data_{key}": value for key, value in filters.items()})


def header(content: Content) -> Markup:
    counts = Counter(item.result.verdict for item in content.items)
    tiles = [
        tag(
            f"li.{verdict if counts[verdict] else 'none'}",
            tag("strong", f"{counts[verdict]:,}"),
            narrowing(name, verdict=verdict) if counts[verdict] else tag("span", name),
            tag("small", _MEANINGS[verdict]),
        )
        for verdict, name in VERDICTS.items()
    ]
    return tag(
        "header",
        tag("p.kind", content.title),
        tag("h1", tag(f"span.{_STATE_COLORS[content.exit_code]}", STATES[content.exit_code])),
        tag("p.lead", _lead(content)),
        tag("dl.facts", *(tag("div", tag("dt", label), tag("dd", value)) for label, value in content.facts)),
        tag("ul.tiles", *tiles, aria_label="Packages by verdict"),
    )


def _lead(content: Content) -> str:
    results = [item.result for item in content.items]
    blocking = sum(result.blocking for result in results)
    others = sum(result.is_finding for result in results) - blocking
    whole = counted(len(results), "package")
    sentences = [f"{blocking:,} of {whole} {'blocks' if blocking == 1 else 'block'} the check."]
    if not blocking:
        sentences = [f"Nothing blocks among the {whole} listed here." if results else "No package is listed here."]
    if others:
        sentences.append(f"{others:,} {'more ' if blocking else ''}{'needs' if others == 1 else 'need'} a look.")
    if any(diagnostic.level == "error" for _, diagnostic in content.diagnostics):
        sentences.insert(0, "Not everything could be checked, so this report is incomplete.")
    return " ".join(sentences)


def diagnostics(content: Content, *, errors: bool) -> Markup | None:
    lines = [
        tag("li", *(tag("strong", f"{part}: ") for part in (project, each.location) if part), *prose(each.message))
        for project, each in content.diagnostics
        if (each.level == "error") == errors
    ]
    if not lines:
        return None
    if errors:
        return section("errors", "What could not be checked", tag("ul.card.unresolved", *lines))
    return section("notes", "Notes", tag("ul", *lines))


def summaries(content: Content) -> Markup | None:
    if not content.summaries:
        return None
    rows = [_summary(each) for each in sorted(content.summaries, key=lambda each: GRAVEST_FIRST.index(each.verdict))]
    headings = [content.unit.capitalize(), "Verdict", "Packages", "Remarks"]
    rest = rows[_MOST_SUMMARIES:]
    folded = tag(
        "details", tag("summary", counted(len(rest), f"more {content.unit}")), table("summaries", headings, rest)
    )
    shown = table("summaries", headings, rows[:_MOST_SUMMARIES])
    return section("summaries", f"{content.unit.capitalize()}s", shown, folded if rest else None)


def _summary(summary: Summary) -> Markup:
    name = narrowing(summary.name, user=summary.name) if summary.counts else summary.name
    cells = (tag("td", badge(summary.verdict)), tag("td", tally(summary.counts)), tag("td.quiet", summary.remark))
    return tag("tr", tag("th", name, scope="row"), *cells)


def chart(content: Content) -> Markup | None:
    """The most used licenses, and before them all that have a finding, as far as there is room."""
    licenses: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
    for item in content.items:
        licenses[license_label(item.result)][item.result.verdict] += 1
    if not licenses:
        return None
    by_use = sorted(licenses, key=lambda name: (-licenses[name].total(), name))
    troubled = [name for name in by_use if licenses[name].keys() - {"allowed", "skipped"}]
    kept = set(list(dict.fromkeys([*by_use[:5], *troubled, *by_use]))[:_MOST_BARS])
    bars: list[tuple[str, Counter[Verdict]]] = [(narrowing(n, license=n), licenses[n]) for n in by_use if n in kept]
    if rest := [licenses[name] for name in by_use if name not in kept]:
        bars.append((counted(len(rest), "other"), sum(rest, Counter[Verdict]())))
    longest = max(counts.total() for _, counts in bars)
    rows = [
        tag("tr", tag("th", label, scope="row"), tag("td", _bar(counts, longest)), tag("td", _colored_tally(counts)))
        for label, counts in bars
    ]
    return section("chart", "Packages by license", table("chart", ["License", "Share", "Packages"], rows))


def _colored_tally(counts: Counter[Verdict]) -> Markup:
    """In the color of its gravest verdict, since a finding's bar is often too thin to see."""
    return tag(f"span.{min(counts, key=GRAVEST_FIRST.index)}", tally(counts))


def _bar(counts: Counter[Verdict], longest: int) -> Markup:
    pieces, start = [], 0.0
    for verdict in filter(counts.__getitem__, VERDICTS):
        width = max(_THINNEST_BAR, 100 * counts[verdict] / longest)
        pieces.append(tag(f"rect.{verdict}", x=f"{start:.2f}%", width=f"{width:.2f}%", height="100%"))
        start += width
    return tag("svg", *pieces, aria_hidden="true")
