"""What ships, under which of its options, and with which texts: the content of the attribution file."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from licet.detection import is_notice_file
from licet.ecosystems.common.package_files import PackageFiles, read_license_files
from licet.errors import LicetError, unresolved
from licet.expressions.options import EVERY_TERM
from licet.expressions.tree import split_term
from licet.fs.files import Tree
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.pipeline import CheckedProject, FoundProject, Settings, analyse
from licet.pipeline.projects import VENDORED
from licet.policy import Policy, Subject
from licet.policy.entries import SEVERITY
from licet.resolver import Resolver

_NO_TEXT = Unresolved("the package has no license file", "get the text from its authors, and add it to the notices")


class Text(NamedTuple):
    """One distinct text, and the packages that have it."""

    number: int
    content: str
    packages: list[Package]


class Credit(NamedTuple):
    """One package that ships."""

    result: PackageResult
    chosen: tuple[str, ...]  # the option's terms; empty if the package is denied or unresolved
    files: tuple[tuple[str, int], ...]  # each file's path, and the number of its text
    missing: Unresolved | None  # why its license text could not be had


class Attribution(NamedTuple):
    credits: list[Credit]
    texts: list[Text]
    diagnostics: list[Diagnostic]


class _Shipped(NamedTuple):
    result: PackageResult
    chosen: tuple[str, ...]
    files: tuple[LicenseFile, ...] | Unresolved

    @property
    def order(self) -> tuple[str, ...]:
        package = self.result.package
        return package.name.lower(), package.name, package.version, package.ecosystem, repr(package.origin)


def attribute(settings: Settings) -> Attribution:
    """Every package that is neither dev nor ignored, by name."""
    report, found, judged = analyse(settings)
    with Resolver(offline=settings.offline) as resolver:
        shipped = [each for pair in zip(found, judged, strict=True) for each in _shipped(*pair, resolver)]
    texts: dict[str, Text] = {}
    credits = [_credit(each, texts) for each in _distinct(shipped)]
    return Attribution(credits, list(texts.values()), list(dict.fromkeys([*report.diagnostics, *resolver.diagnostics])))


def _shipped(found: FoundProject, project: CheckedProject, resolver: Resolver) -> Iterator[_Shipped]:
    kept = [
        (result, subject)
        for result, subject in zip(project.results, project.subjects, strict=True)
        if result.package.scope != "dev" and result.verdict != "skipped"
    ]
    choices = {subject: choose(project, subject) for subject in {subject for _, subject in kept if subject}}
    packages = [result.package for result, _ in kept]
    if found.lockfile.format == VENDORED:
        files = [_copied_files(found.folder, package.name) for package in packages]
    else:
        files = resolver.license_files(found.folder, found.lockfile, packages)
    for (result, subject), own in zip(kept, files, strict=True):
        yield _Shipped(result, choices[subject] if subject else (), own)


def _copied_files(tree: Tree, folder: str) -> tuple[LicenseFile, ...] | Unresolved:
    try:
        return read_license_files(PackageFiles(tree, folder))
    except LicetError as error:
        return unresolved(error)


def choose(project: CheckedProject, subject: Subject) -> tuple[str, ...]:
    """The option of the best tier whose least wanted license is the most wanted. None is chosen of a denied package.

    Terms are given up from the least wanted on, while an option remains. That is exact however many options there are.
    """
    engine = project.engine
    options = engine.options(subject.tree)
    usable = next(filter(options.exist, engine.masks(subject, project.engine_result.chosen[0])), None)
    if usable is None:
        return ()
    by_wish = sorted(engine.licenses(subject.tree, EVERY_TERM), key=lambda term: _rank(project.policy, term))
    for term in reversed(by_wish):
        if options.exist(fewer := usable & ~engine.vocabulary.bit(term)):
            usable = fewer
    return engine.licenses(subject.tree, usable)


def _rank(policy: Policy, term: str) -> int:
    """A term's place in `prefer`, then in `allow`, then in `review`."""
    wishes = [*policy.prefer, *sorted(policy.entries, key=lambda entry: SEVERITY[entry.tier])]
    forms = {term, split_term(term)[0]}
    places = (place for place, entry in enumerate(wishes) if entry.tier != "denied" and any(map(entry.covers, forms)))
    return next(places, len(wishes))


def _distinct(shipped: Sequence[_Shipped]) -> list[_Shipped]:
    """A package of several lockfiles once for each way in which it is used, with its files from whichever has them."""
    files = {each.order: each.files for each in shipped if not isinstance(each.files, Unresolved)}
    uses = {(each.order, each.result.verdict, each.result.expression, each.chosen): each for each in shipped}
    merged = (each._replace(files=files.get(each.order, each.files)) for each in uses.values())
    return sorted(merged, key=lambda each: each.order)


def _credit(shipped: _Shipped, texts: dict[str, Text]) -> Credit:
    """Adds the package's texts to `texts`, where those that differ only in white space are one."""
    result, chosen, files = shipped
    if isinstance(files, Unresolved):
        return Credit(result, chosen, (), files)
    numbered = []
    for file in files:
        if words := " ".join(file.text.split()):
            text = texts.setdefault(words, Text(len(texts) + 1, file.text.strip("\n").rstrip(), []))
            if text.packages[-1:] != [result.package]:
                text.packages.append(result.package)
            numbered.append((file.path, text.number))
    has_license = any(not is_notice_file(path) for path, _ in numbered)
    return Credit(result, chosen, tuple(numbered), None if has_license else _NO_TEXT)
