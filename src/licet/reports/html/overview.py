"""The parts of the page that are about the whole run: the header, the diagnostics and the table of projects."""

from collections import Counter

from licet.model.diagnostics import Diagnostic
from licet.model.results import Verdict
from licet.reports.formatting import STATUS_BY_EXIT_CODE, verdict_counts, verdict_rank
from licet.reports.html.content import VERDICT_LABELS, PageContent, PageProject
from licet.reports.html.markup import Markup, section, table, tag, with_code
from licet.reports.html.widgets import badge, filter_link
from licet.terminal import counted

_CSS_CLASS_BY_EXIT_CODE = {0: "allowed", 1: "denied", 2: "unresolved"}
_VERDICT_MEANINGS: dict[Verdict, str] = {
    "denied": "the policy does not allow it",
    "unresolved": "its license could not be found",
    "review": "a person has to decide",
    "allowed": "the policy allows it",
    "skipped": "the policy leaves it out",
}
_MAX_PROJECTS = 25  # the rest are folded away


def header(content: PageContent) -> Markup:
    """Returns the page's header: whether the run passed, its details, and a tile with the count of each verdict."""
    status = STATUS_BY_EXIT_CODE[content.exit_code].capitalize()
    details = [tag("div", tag("dt", label), tag("dd", value)) for label, value in content.details.items()]
    counts = Counter(package.result.verdict for package in content.packages)
    tiles = [_tile(verdict, counts[verdict]) for verdict in VERDICT_LABELS]
    return tag(
        "header",
        tag("p.kind", content.title),
        tag("h1", tag(f"span.{_CSS_CLASS_BY_EXIT_CODE[content.exit_code]}", status)),
        tag("p.lead", _lead(content)),
        tag("dl.facts", *details),
        tag("ul.tiles", *tiles, aria_label="Packages by verdict"),
    )


def _tile(verdict: Verdict, count: int) -> Markup:
    if count:
        element = f"li.{verdict}"
        label = filter_link(VERDICT_LABELS[verdict], verdict=verdict)
    else:
        element = "li.none"
        label = tag("span", VERDICT_LABELS[verdict])
    return tag(element, tag("strong", f"{count:,}"), label, tag("small", _VERDICT_MEANINGS[verdict]))


def _lead(content: PageContent) -> str:
    """Such as `1 of 4 packages blocks the check. 1 more needs a look.`"""
    results = [package.result for package in content.packages]
    blocking = sum(result.blocking for result in results)
    other_findings = sum(result.is_finding for result in results) - blocking
    total = counted(len(results), "package")

    sentences = []
    if any(diagnostic.level == "error" for _project, diagnostic in content.diagnostics):
        sentences.append("Not everything could be checked, so this report is incomplete.")

    if not results:
        sentences.append("No package is listed here.")
    elif not blocking:
        sentences.append(f"Nothing blocks among the {total} listed here.")
    elif blocking == 1:
        sentences.append(f"1 of {total} blocks the check.")
    else:
        sentences.append(f"{blocking:,} of {total} block the check.")

    if other_findings and blocking:
        sentences.append(counted(other_findings, "more needs a look.", "more need a look."))
    elif other_findings:
        sentences.append(counted(other_findings, "needs a look.", "need a look."))
    return " ".join(sentences)


def errors_section(content: PageContent) -> Markup | None:
    """Returns the section on what could not be checked, or None if there is no error."""
    items = [
        _diagnostic_item(project, diagnostic)
        for project, diagnostic in content.diagnostics
        if diagnostic.level == "error"
    ]
    if not items:
        return None
    return section("errors", "What could not be checked", tag("ul.card.unresolved", *items))


def notes_section(content: PageContent) -> Markup | None:
    """Returns the section with the warnings and notices, or None if there are none."""
    items = [
        _diagnostic_item(project, diagnostic)
        for project, diagnostic in content.diagnostics
        if diagnostic.level != "error"
    ]
    if not items:
        return None
    return section("notes", "Notes", tag("ul", *items))


def _diagnostic_item(project: str | None, diagnostic: Diagnostic) -> Markup:
    prefixes = []
    if project:
        prefixes.append(tag("strong", f"{project}: "))
    if diagnostic.location:
        prefixes.append(tag("strong", f"{diagnostic.location}: "))
    return tag("li", *prefixes, *with_code(diagnostic.message))


def projects_section(content: PageContent) -> Markup | None:
    """Returns the table of lockfiles or projects, the worst verdict first, or None if the page lists none."""
    if not content.projects:
        return None
    noun = content.project_noun
    headings = [noun.capitalize(), "Verdict", "Packages", "Remarks"]
    projects = sorted(content.projects, key=lambda project: verdict_rank(project.verdict))
    rows = [_project_row(project) for project in projects]

    children = [table("summaries", headings, rows[:_MAX_PROJECTS])]
    folded_rows = rows[_MAX_PROJECTS:]
    if folded_rows:
        summary = tag("summary", counted(len(folded_rows), f"more {noun}"))
        children.append(tag("details", summary, table("summaries", headings, folded_rows)))
    return section("summaries", f"{noun.capitalize()}s", *children)


def _project_row(project: PageProject) -> Markup:
    name = project.name
    if project.counts:
        name = filter_link(project.name, user=project.name)
    return tag(
        "tr",
        tag("th", name, scope="row"),
        tag("td", badge(project.verdict)),
        tag("td", verdict_counts(project.counts)),
        tag("td.quiet", project.note),
    )
