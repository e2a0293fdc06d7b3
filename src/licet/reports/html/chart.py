"""The bar chart of packages by license."""

from collections import Counter, defaultdict
from collections.abc import Mapping

from licet.model.results import Verdict
from licet.model.tuples import NamedTuple
from licet.reports.formatting import WORST_FIRST, verdict_counts, verdict_rank
from licet.reports.html.content import PageContent, license_label
from licet.reports.html.markup import Markup, section, table, tag
from licet.reports.html.widgets import filter_link
from licet.terminal import counted

_MAX_BARS = 15
_ALWAYS_SHOWN = 5  # the most used licenses, which keep their bar however many others have a finding
_MIN_WIDTH_PERCENT = 0.6  # so that one package among thousands still shows


class _ChartBar(NamedTuple):
    label: str
    counts: Counter[Verdict]


def chart_section(content: PageContent) -> Markup | None:
    """Returns the chart, with a bar for each of the main licenses and one for the rest; None without packages."""
    if not content.packages:
        return None
    counts_by_license: defaultdict[str, Counter[Verdict]] = defaultdict(Counter)
    for package in content.packages:
        counts_by_license[license_label(package.result)][package.result.verdict] += 1

    bars = _bars(counts_by_license)
    longest = max(bar.counts.total() for bar in bars)
    rows = [_row(bar, longest) for bar in bars]
    return section("chart", "Packages by license", table("chart", ["License", "Share", "Packages"], rows))


def _bars(counts_by_license: Mapping[str, Counter[Verdict]]) -> list[_ChartBar]:
    """The most used license first. Where not all fit, those with a finding go before all but the most used."""
    by_use = sorted(counts_by_license, key=lambda license: (-counts_by_license[license].total(), license))
    with_findings = [license for license in by_use if _has_finding(counts_by_license[license])]
    by_priority = list(dict.fromkeys(by_use[:_ALWAYS_SHOWN] + with_findings + by_use))
    shown = set(by_priority[:_MAX_BARS])

    bars = []
    other_counts: Counter[Verdict] = Counter()
    for license in by_use:
        if license in shown:
            bars.append(_ChartBar(filter_link(license, license=license), counts_by_license[license]))
        else:
            other_counts.update(counts_by_license[license])
    if other_counts:
        bars.append(_ChartBar(counted(len(by_use) - len(shown), "other"), other_counts))
    return bars


def _has_finding(counts: Counter[Verdict]) -> bool:
    return any(verdict not in ("allowed", "skipped") for verdict in counts)


def _row(bar: _ChartBar, longest: int) -> Markup:
    # The numbers take the color of the worst verdict, since a finding's part of the bar is often too thin to see.
    worst = min(bar.counts, key=verdict_rank)
    return tag(
        "tr",
        tag("th", bar.label, scope="row"),
        tag("td", _svg(bar.counts, longest)),
        tag("td", tag(f"span.{worst}", verdict_counts(bar.counts))),
    )


def _svg(counts: Counter[Verdict], longest: int) -> Markup:
    """A rectangle for each verdict, side by side. `longest` packages fill the width."""
    rectangles = []
    start = 0.0
    for verdict in WORST_FIRST:
        if not counts[verdict]:
            continue
        width = max(_MIN_WIDTH_PERCENT, 100 * counts[verdict] / longest)
        rectangles.append(tag(f"rect.{verdict}", x=f"{start:.2f}%", width=f"{width:.2f}%", height="100%"))
        start += width
    return tag("svg", *rectangles, aria_hidden="true")
