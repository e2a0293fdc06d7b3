"""The resolver's warnings about license files: those that could not be read, and those that contradict a statement."""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from licet.ecosystems.declared import read_claims
from licet.expressions import NOASSERTION, Node, category, contradicts, parse, terms
from licet.expressions.families import is_vague
from licet.expressions.settling import narrowed
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Conclusion, Unresolved
from licet.model.packages import Package
from licet.resolver.lookup import Lookup
from licet.terminal import counted

_MAX_NAMED_PACKAGES = 3
_NOT_INSTALLED = Unresolved("they are not installed, and no registry was asked", "install the dependencies")


def unread_license_files(lookups: Iterable[Lookup], *, deep: bool) -> Iterator[Diagnostic]:
    """Returns warnings for the packages whose license files were needed and failed, or with `deep` were not read."""
    failures = []
    for lookup in lookups:
        if lookup.declared is None or lookup.files is not None or (lookup.is_recorded and not lookup.is_outdated):
            continue
        if deep or (lookup.failure and lookup.needs_conclusion):
            failures.append((lookup.package, lookup.failure or _NOT_INSTALLED))
    return warnings_by_cause("license-files-unread", "did not read the license files of", failures)


def unread_parts(lookups: Iterable[Lookup]) -> Iterator[Diagnostic]:
    """Returns warnings for the packages in whose subfolders some license files were left unread."""
    hint = "read what it bundles there, and state the license under [[clarifications]]"
    failures = [(lookup.package, Unresolved(lookup.unread, hint)) for lookup in lookups if lookup.unread]
    return warnings_by_cause(
        "license-files-unread", "did not read the license files of all that is bundled in", failures
    )


def contradictions(lookups: Iterable[Lookup]) -> Iterator[Diagnostic]:
    """Yields a warning for each package whose license files contradict its clear statement."""
    for lookup in lookups:
        package = lookup.package
        concluded = lookup.concluded
        if lookup.declared is None or concluded is None or not concluded.expression:
            continue
        declared = read_claims(lookup.claims, package.ecosystem)
        if declared.needs_text or not _is_contradicted(declared.tree, concluded):
            continue
        in_parts = {part.path for part in concluded.parts if NOASSERTION in part.expression}
        files = ", ".join(sorted({match.file for match in concluded.matches} - in_parts)) or "its files"
        message = (
            f"{package.label} declares {declared.expression}, which the text of {files} contradicts: "
            f"it reads as {concluded.expression}; read it, and record the outcome under [[clarifications]]"
        )
        yield Diagnostic("license-contradiction", "warning", message, package.location)


def _is_contradicted(declared: Node, conclusion: Conclusion) -> bool:
    """Returns whether the files give another license than the declared one, or add stricter terms to it.

    A further permissive license beside the declared one, or a variant of it such as MIT-0 for MIT, is neither.
    The declared one may stand in a later section of the file, as it does below a license for the artwork.
    """
    concluded = narrowed(parse(conclusion.expression).tree, declared)
    if not contradicts(declared, concluded):
        return False
    added = [term for term in terms(concluded) if contradicts(declared, term)]
    if any(category(term) not in ("permissive", "public-domain") and not is_vague(term) for term in added):
        return True
    stated = list(terms(concluded))
    own_files = {match.file for match in conclusion.matches}
    for part in conclusion.parts:
        if part.path in own_files:
            stated += terms(parse(part.expression).tree)
    return set(map(_stem, stated)).isdisjoint(map(_stem, terms(declared)))


def _stem(term: str) -> str:
    """Returns `BSD` for BSD-3-Clause. Python's license holds the PSF's."""
    stem, _, _ = term.partition("-")
    return stem.replace("Python", "PSF")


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
