"""The dependency files that were not judged in full: their diagnostics, and what those mean for a run."""

from collections.abc import Iterable, Iterator, Sequence

from licet.model.diagnostics import Diagnostic, Location
from licet.model.results import PackageResult
from licet.policy import Policy
from licet.resolver.diagnostics import warnings_by_cause

UNCHECKED = "unchecked"
# The diagnostics that leave a file's dependencies, or some of them, unjudged.
_CODES = (UNCHECKED, "no-lockfile", "outdated-lockfile", "incomplete-lockfile")


def as_unchecked(diagnostic: Diagnostic, path: str) -> Diagnostic:
    """Returns an error in the file at `path` as a warning that it is unchecked. Other diagnostics stay as they are."""
    if diagnostic.level != "error":
        return diagnostic
    return Diagnostic(
        UNCHECKED, "warning", f"not checked in full: {diagnostic.message}", diagnostic.location or Location(path)
    )


def by_policy(diagnostic: Diagnostic, policy: Policy) -> Diagnostic:
    """Returns a warning of an unchecked file as an error under `unchecked = "fail"`, and any other as it is."""
    if policy.unchecked == "fail" and diagnostic.code in _CODES and diagnostic.level == "warning":
        return diagnostic._replace(code=UNCHECKED, level="error")
    return diagnostic


def unresolved_diagnostics(results: Sequence[PackageResult], policy: Policy) -> Iterator[Diagnostic]:
    """Yields a diagnostic for each reason why packages are unresolved, where that makes their file unchecked."""
    failures = [(result.package, result.unresolved) for result in results if result.is_unchecked and result.unresolved]
    for warning in warnings_by_cause(UNCHECKED, "not checked in full: no license for", failures):
        yield by_policy(warning, policy)


def unchecked_files(diagnostics: Iterable[Diagnostic]) -> tuple[str, ...]:
    """Returns the paths of the files that these diagnostics leave unchecked, sorted."""
    paths = set()
    for diagnostic in diagnostics:
        is_about_a_folder = diagnostic.code == "no-lockfile" and diagnostic.level == "error"
        if diagnostic.code in _CODES and diagnostic.location and not is_about_a_folder:
            paths.add(diagnostic.location.path)
    return tuple(sorted(paths))
