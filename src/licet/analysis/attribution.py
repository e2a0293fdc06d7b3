"""Collects the content of the attribution file: what ships, under which of its options, and with which texts."""

from collections.abc import Hashable, Iterator, Sequence

from licet.analysis.license_texts import PackageTexts, TextFinder, TextKind
from licet.analysis.preference import preferred_option
from licet.model.diagnostics import Diagnostic
from licet.model.licenses import Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.pipeline import CheckedProject, Settings, analyse
from licet.policy import Subject
from licet.resolver import Resolver


class Text(NamedTuple):
    """One distinct license or notice text, and the packages that have it."""

    number: int
    content: str
    packages: list[Package]
    standard_of: str | None = None  # the license, if this is its standard text in the place of the packages' own


class CreditedFile(NamedTuple):
    """One of a package's texts."""

    name: str  # a path, or for a standard text the license
    number: int
    kind: TextKind


class Credit(NamedTuple):
    """The entry for one package that ships."""

    result: PackageResult
    chosen: tuple[str, ...]  # the option's terms; empty if the package is denied or unresolved
    files: tuple[CreditedFile, ...]
    missing: Unresolved | None  # why it has no license text
    authors: tuple[str, ...] = ()  # from its manifest, if it has a standard text
    is_elsewhere: bool = False  # only other platforms install it, so its files are not at hand


class Attribution(NamedTuple):
    """The content of an attribution file."""

    credits: list[Credit]
    texts: list[Text]
    diagnostics: list[Diagnostic]


class _Shipped(NamedTuple):
    """A package that ships, as one lockfile uses it."""

    result: PackageResult
    chosen: tuple[str, ...]
    texts: PackageTexts


def attribute(settings: Settings) -> Attribution:
    """Runs a check, and returns a credit for every package that ships and is not ignored, sorted by name."""
    analysis = analyse(settings)
    shipped: list[_Shipped] = []
    with Resolver(offline=settings.offline, deep=settings.deep) as resolver:
        for found, checked in zip(analysis.found, analysis.judged, strict=True):
            shipped += _shipped_packages(checked, TextFinder(found, resolver, settings.policy))
    texts: dict[Hashable, Text] = {}
    credits = [_credit(each, texts) for each in _merge_lockfiles(shipped)]
    diagnostics = list(dict.fromkeys([*analysis.report.diagnostics, *resolver.diagnostics]))
    return Attribution(credits, list(texts.values()), diagnostics)


def _shipped_packages(checked: CheckedProject, finder: TextFinder) -> Iterator[_Shipped]:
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

    options = [chosen[subject] for subject in subjects]
    for result, option, texts in zip(results, options, finder.texts_of(results, options), strict=True):
        yield _Shipped(result, option, texts)


def _merge_lockfiles(shipped: Sequence[_Shipped]) -> list[_Shipped]:
    """Returns each package once for each way in which it is used, with its texts from whichever lockfile has them."""
    known_texts: dict[Hashable, PackageTexts] = {}
    uses: dict[Hashable, _Shipped] = {}
    for each in shipped:
        identity = each.result.package.identity
        use = (identity, each.result.verdict, each.result.expression, each.chosen)
        if use not in uses or uses[use].texts.missing:
            uses[use] = each
        # A standard text is that of one option, so it serves no other use.
        if each.texts.files and not any(file.kind == "standard" for file in each.texts.files):
            known_texts[identity] = each.texts

    merged = []
    for each in uses.values():
        if not each.texts.files:
            each = each._replace(texts=known_texts.get(each.result.package.identity, each.texts))
        merged.append(each)
    return sorted(merged, key=_by_name)


def _by_name(shipped: _Shipped) -> tuple[str, ...]:
    package = shipped.result.package
    return package.name.lower(), package.name, package.version, package.ecosystem, repr(package.origin)


def _credit(shipped: _Shipped, texts: dict[Hashable, Text]) -> Credit:
    """Returns a package's credit, and adds its texts to `texts`. Those that differ only in white space are one."""
    package = shipped.result.package
    numbered = []
    for file in shipped.texts.files:
        standard_of = None
        if file.kind == "standard":
            standard_of = file.name
        key = (" ".join(file.content.split()), standard_of)
        if key not in texts:
            texts[key] = Text(len(texts) + 1, file.content.strip("\n").rstrip(), [], standard_of)
        text = texts[key]
        if not text.packages or text.packages[-1] != package:  # A package can have the same text in two files.
            text.packages.append(package)
        numbered.append(CreditedFile(file.name, text.number, file.kind))
    found = shipped.texts
    return Credit(shipped.result, shipped.chosen, tuple(numbered), found.missing, found.authors, found.is_elsewhere)
