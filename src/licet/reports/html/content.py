"""What a page says, whether of one check or of a group. All of it is plain text."""

from collections import Counter
from collections.abc import Mapping, Sequence

from licet.model.diagnostics import Diagnostic
from licet.model.packages import Package
from licet.model.results import PackageResult, Verdict
from licet.model.tuples import NamedTuple
from licet.reports import messages

# The worst first.
VERDICT_LABELS: dict[Verdict, str] = {
    "denied": "Denied",
    "unresolved": "Unresolved",
    "review": "Needs review",
    "allowed": "Allowed",
    "skipped": "Skipped",
}
# The words that start a clause and cannot be a license's id, whose case must be kept.
_ORDINARY_FIRST_WORDS = ("a", "the", "it", "its", "allowed", "no")


class PagePackage(NamedTuple):
    """One row of the table of packages."""

    result: PackageResult
    used_by: Sequence[int]  # indexes into the page's `users`
    places: Sequence[str]  # how the first of them come to have it


class PageProject(NamedTuple):
    """One lockfile of a check, or one project of a group."""

    name: str
    verdict: Verdict
    counts: Counter[Verdict]
    note: str


class PageContent(NamedTuple):
    """All that `render_page` shows."""

    title: str
    exit_code: int
    details: Mapping[str, str]  # the header's labels and their values
    diagnostics: Sequence[tuple[str | None, Diagnostic]]  # each with its project's name, in a group
    advice: Sequence[str]
    project_noun: str  # what the page calls one of `projects`: "lockfile" or "project"
    projects: Sequence[PageProject]  # empty for a check of one lockfile
    users: Sequence[str]  # the names of all lockfiles or projects, each once
    packages: Sequence[PagePackage]

    def users_of(self, package: PagePackage) -> list[str]:
        """Returns the names of the lockfiles or projects that have a package."""
        return [self.users[index] for index in package.used_by]


def describe_place(package: Package) -> str:
    """Returns where a package is locked and how it came in: `uv.lock:7, direct dependency`."""
    return f"{package.location}, {messages.how_needed(package)}"


def license_label(result: PackageResult) -> str:
    """Returns the name under which the page shows, counts and filters a package's license."""
    if result.verdict == "skipped" and not result.expression:
        return "not read"
    return messages.license_of(result)


def reasons(result: PackageResult) -> list[str]:
    """Returns a clause on each of a package's options, or one on why it is unresolved."""
    if result.unresolved:
        return [result.unresolved.reason]
    return [messages.option_reason(result, option) for option in result.options]


def remarks(result: PackageResult) -> list[str]:
    """Returns a clause on each part that causes a package's finding, on its unclear text, and on who decided."""
    clauses = [f"it {clause}" for clause in messages.bundling(result)]
    clauses += [f"the text is unclear: {line}" for line in messages.unclear_lines(result)]
    if result.by_org_policy:
        clauses.append(messages.deciding_policy(result))
    return clauses


def as_sentence(clause: str) -> str:
    """Returns a clause with a full stop. Its first word gets a capital only if it cannot be a license's id."""
    first_word, space, rest = clause.partition(" ")
    if first_word in _ORDINARY_FIRST_WORDS:
        first_word = first_word.capitalize()
    return f"{first_word}{space}{rest.rstrip('.')}."
