"""The resolver's warnings about license files: those that could not be read, and those that contradict a statement."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from licet.ecosystems.declared import read_claims
from licet.expressions import contradicts, parse
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.packages import Package
from licet.resolver.lookup import Lookup
from licet.terminal import counted

_MAX_NAMED_PACKAGES = 3
_NOT_INSTALLED = Unresolved("they are not installed, and no registry was asked", "install the dependencies")


def unread_license_files(lookups: Iterable[Lookup], *, deep: bool) -> Iterator[Diagnostic]:
    """Returns warnings for the packages whose license files were needed and failed, or with `deep` were not read."""
    failures = []
    for lookup in lookups:
        if lookup.declared is None or lookup.files is not None:
            continue
        if deep or (lookup.failure and lookup.needs_conclusion):
            failures.append((lookup.package, lookup.failure or _NOT_INSTALLED))
    return warnings_by_cause("license-files-unread", "did not read the license files of", failures)


def contradictions(lookups: Iterable[Lookup]) -> Iterator[Diagnostic]:
    """Yields a warning for each package whose license files contradict its clear statement."""
    for lookup in lookups:
        package = lookup.package
        concluded = lookup.concluded
        if lookup.declared is None or concluded is None:
            continue
        declared = read_claims(lookup.claims, package.ecosystem)
        if declared.needs_text or not contradicts(declared.tree, parse(concluded.expression).tree):
            continue
        files = ", ".join(sorted({match.file for match in concluded.matches})) or "its files"
        message = (
            f"{package.label} declares {declared.expression}, which the text of {files} contradicts: "
            f"it reads as {concluded.expression}; read it, and record the outcome under [[clarifications]]"
        )
        yield Diagnostic("license-contradiction", "warning", message, package.location)


def warnings_by_cause(code: str, opening: str, failures: Iterable[tuple[Package, Unresolved]]) -> Iterator[Diagnostic]:
    """Yields one warning for each cause of failure. Its message is `opening`, a few of the packages, and the cause."""
    packages_by_cause: dict[Unresolved, list[Package]] = defaultdict(list)
    for package, cause in failures:
        packages_by_cause[cause].append(package)
    for cause, packages in packages_by_cause.items():
        labels = ", ".join(package.label for package in packages[:_MAX_NAMED_PACKAGES])
        if len(packages) > _MAX_NAMED_PACKAGES:
            labels += f" and {counted(len(packages) - _MAX_NAMED_PACKAGES, 'other')}"
        yield Diagnostic(code, "warning", f"{opening} {labels}: {cause.reason}; {cause.hint}", packages[0].location)
