"""Collects the content of the attribution file: what ships, under which of its options, and with which texts."""

from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from licet.analysis.preference import preferred_option
from licet.detection import is_notice_file
from licet.ecosystems.common.package_files import PackageFiles, read_license_files
from licet.errors import LicetError, unresolved
from licet.fs.files import Tree
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.pipeline import CheckedProject, FoundProject, Settings, analyse
from licet.pipeline.projects import VENDORED
from licet.policy import Subject
from licet.resolver import Resolver

_NO_TEXT = Unresolved("the package has no license file", "get the text from its authors, and add it to the notices")

_Files = tuple[LicenseFile, ...] | Unresolved  # a package's license and notice files, or why they are not known


class Text(NamedTuple):
    """One distinct license or notice text, and the packages that have it."""

    number: int
    content: str
    packages: list[Package]


class Credit(NamedTuple):
    """The entry for one package that ships."""

    result: PackageResult
    chosen: tuple[str, ...]  # the option's terms; empty if the package is denied or unresolved
    files: tuple[tuple[str, int], ...]  # each file's path, and the number of its text
    missing: Unresolved | None  # why it has no license text


class Attribution(NamedTuple):
    """The content of an attribution file."""

    credits: list[Credit]
    texts: list[Text]
    diagnostics: list[Diagnostic]


class _Shipped(NamedTuple):
    """A package that ships, as one lockfile uses it."""

    result: PackageResult
    chosen: tuple[str, ...]
    files: _Files


def attribute(settings: Settings) -> Attribution:
    """Runs a check, and returns a credit for every package that is neither dev nor ignored, sorted by name."""
    analysis = analyse(settings)
    shipped: list[_Shipped] = []
    with Resolver(offline=settings.offline) as resolver:
        for found, checked in zip(analysis.found, analysis.judged, strict=True):
            shipped += _shipped_packages(found, checked, resolver)
    texts: dict[str, Text] = {}
    credits = [_credit(each, texts) for each in _merge_lockfiles(shipped)]
    diagnostics = list(dict.fromkeys([*analysis.report.diagnostics, *resolver.diagnostics]))
    return Attribution(credits, list(texts.values()), diagnostics)


def _shipped_packages(found: FoundProject, checked: CheckedProject, resolver: Resolver) -> Iterator[_Shipped]:
    results = []
    subjects = []
    for result, subject in zip(checked.results, checked.subjects, strict=True):
        if result.package.scope != "dev" and result.verdict != "skipped":
            results.append(result)
            subjects.append(subject)

    chosen: dict[Subject | None, tuple[str, ...]] = {None: ()}  # An unresolved package has no subject, and no option.
    for subject in subjects:
        if subject is not None and subject not in chosen:
            chosen[subject] = preferred_option(checked, subject)

    files = _license_files(found, [result.package for result in results], resolver)
    for result, subject, own_files in zip(results, subjects, files, strict=True):
        yield _Shipped(result, chosen[subject], own_files)


def _license_files(project: FoundProject, packages: Sequence[Package], resolver: Resolver) -> list[_Files]:
    if project.lockfile.format == VENDORED:
        return [_vendored_files(project.folder, package.name) for package in packages]
    return resolver.license_files(project.folder, project.lockfile, packages)


def _vendored_files(tree: Tree, folder: str) -> _Files:
    try:
        return read_license_files(PackageFiles(tree, folder))
    except LicetError as error:
        return unresolved(error)


def _merge_lockfiles(shipped: Sequence[_Shipped]) -> list[_Shipped]:
    """Returns each package once for each way in which it is used, with its files from whichever lockfile has them."""
    known_files: dict[Hashable, _Files] = {}
    uses: dict[Hashable, _Shipped] = {}
    for each in shipped:
        identity = each.result.package.identity
        uses[identity, each.result.verdict, each.result.expression, each.chosen] = each
        if not isinstance(each.files, Unresolved):
            known_files[identity] = each.files

    merged = []
    for each in uses.values():
        merged.append(each._replace(files=known_files.get(each.result.package.identity, each.files)))
    return sorted(merged, key=_by_name)


def _by_name(shipped: _Shipped) -> tuple[str, ...]:
    package = shipped.result.package
    return package.name.lower(), package.name, package.version, package.ecosystem, repr(package.origin)


def _credit(shipped: _Shipped, texts: dict[str, Text]) -> Credit:
    """Returns a package's credit, and adds its texts to `texts`. Those that differ only in white space are one."""
    if isinstance(shipped.files, Unresolved):
        return Credit(shipped.result, shipped.chosen, files=(), missing=shipped.files)

    package = shipped.result.package
    numbered = []
    for file in shipped.files:
        words = " ".join(file.text.split())
        if not words:
            continue
        if words not in texts:
            texts[words] = Text(number=len(texts) + 1, content=file.text.strip("\n").rstrip(), packages=[])
        text = texts[words]
        if not text.packages or text.packages[-1] != package:  # A package can have the same text in two files.
            text.packages.append(package)
        numbered.append((file.path, text.number))

    missing = None
    if all(is_notice_file(path) for path, _ in numbered):
        missing = _NO_TEXT
    return Credit(shipped.result, shipped.chosen, files=tuple(numbered), missing=missing)
