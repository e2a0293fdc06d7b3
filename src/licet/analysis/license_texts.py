"""Finds the texts for each package's notice: its own files, else the policy's `[[texts]]`, else the standard text."""

from collections.abc import Sequence
from typing import Literal

from licet import detection, limits
from licet.analysis.authors import authors_of
from licet.analysis.standard_texts import standard_texts
from licet.detection.filenames import is_notice_file
from licet.ecosystems.common.own_license_files import read_license_files
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError, unresolved
from licet.expressions import expand_later, parse, terms
from licet.fs.files import Tree, tree_around
from licet.model.licenses import LicenseFile, Unresolved
from licet.model.packages import Package
from licet.model.results import PackageResult
from licet.model.tuples import NamedTuple
from licet.parsing.documents import lenient_text
from licet.pipeline import FoundProject
from licet.pipeline.projects import VENDORED
from licet.policy.addresses import is_address
from licet.policy.model import SuppliedText
from licet.resolver import Resolver

TextKind = Literal["file", "readme", "supplied", "standard"]

_NO_FILE = "the package has no license file"
_NO_TEXT = Unresolved(_NO_FILE, "set `standard-texts = true` in the policy, or name a file there under [[texts]]")
_NO_STANDARD_TEXT = Unresolved(
    f"{_NO_FILE}, and its license no standard text", "get the text from its authors, and name it under [[texts]]"
)

_Files = tuple[LicenseFile, ...] | Unresolved  # a package's license and notice files, or why they are not known


class NoticeFile(NamedTuple):
    """A text to reproduce. `name` is its path, or for a standard text the license."""

    name: str
    content: str
    kind: TextKind = "file"


class PackageTexts(NamedTuple):
    """All that the notices have for one package."""

    files: tuple[NoticeFile, ...] = ()
    missing: Unresolved | None = None  # why its own license's text is not among them
    authors: tuple[str, ...] = ()  # looked up only for a standard text, which names none
    is_elsewhere: bool = False  # only other platforms install it, and no registry could be asked


class TextFinder:
    """Finds texts for the packages of one project. `named_policy` is the value of `--policy`."""

    def __init__(self, project: FoundProject, resolver: Resolver, named_policy: str | None) -> None:
        self._project = project
        self._resolver = resolver
        self._policy_tree: Tree = project.folder
        if named_policy is not None and not is_address(named_policy):
            self._policy_tree = tree_around(named_policy)

    def texts_of(self, results: Sequence[PackageResult], options: Sequence[tuple[str, ...]]) -> list[PackageTexts]:
        """Returns each package's texts, in order. `options` has the licenses that each is used under, if any."""
        packages = [result.package for result in results]
        all_files = self._license_files(packages)
        found = [self._texts(*each) for each in zip(results, options, all_files, strict=True)]

        standard = [index for index, texts in enumerate(found) if any(file.kind == "standard" for file in texts.files)]
        all_authors = authors_of(self._project, [packages[index] for index in standard], self._resolver)
        for index, authors in zip(standard, all_authors, strict=True):
            found[index] = found[index]._replace(authors=authors)
        return found

    def _license_files(self, packages: Sequence[Package]) -> list[_Files]:
        project = self._project
        if project.lockfile.format == VENDORED:
            return [_vendored_files(project.folder, package.name) for package in packages]
        return self._resolver.license_files(project.folder, project.lockfile, packages)

    def _texts(self, result: PackageResult, option: tuple[str, ...], files: _Files) -> PackageTexts:
        policy = self._project.policy
        own: tuple[NoticeFile, ...] = ()
        if not isinstance(files, Unresolved):
            files = tuple(file for file in files if file.text.strip())
            own = tuple(_notice_file(file) for file in files)
            if _has_own_license(files, policy.threshold):
                return PackageTexts(own)

        supplied = policy.texts.matching(result.package)
        if supplied:
            return self._with_supplied(own, supplied[0])
        # Files that were not read may hold a text with a copyright line, for which no standard text can stand.
        if isinstance(files, Unresolved):
            if result.package.other_platform and self._resolver.offline:
                return PackageTexts(is_elsewhere=True)
            return PackageTexts(missing=files)

        standard = standard_texts(_own_terms(result, option))
        if not standard:
            return PackageTexts(own, _NO_STANDARD_TEXT)
        if not policy.standard_texts:
            return PackageTexts(own, _NO_TEXT)
        return PackageTexts((*(NoticeFile(name, text, "standard") for name, text in standard.items()), *own))

    def _with_supplied(self, own: tuple[NoticeFile, ...], supplied: SuppliedText) -> PackageTexts:
        hint = f"correct `file` at {supplied.at}, which is relative to that policy"
        try:
            data = self._policy_tree.read_bytes(supplied.file, limits.LICENSE_FILE)
        except LicetError as error:
            return PackageTexts(own, Unresolved(f"{supplied.file} cannot be read ({error.message})", hint))
        content = lenient_text(data or b"")
        if not content.strip():
            return PackageTexts(own, Unresolved(f"{supplied.file} is missing or empty", hint))
        return PackageTexts((NoticeFile(supplied.file, content, "supplied"), *own))


def _vendored_files(tree: Tree, folder: str) -> _Files:
    try:
        return read_license_files(PackageFiles(tree, folder))
    except LicetError as error:
        return unresolved(error)


def _notice_file(file: LicenseFile) -> NoticeFile:
    if file.role == "readme":
        return NoticeFile(file.path, file.text, "readme")
    return NoticeFile(file.path, file.text)


def _has_own_license(files: Sequence[LicenseFile], threshold: float) -> bool:
    """Whether the files have the package's own license, and not only a notice or the licenses of what it bundles."""
    licenses = [file for file in files if not is_notice_file(file.path)]
    if any(file.role != "nested" for file in licenses):
        return True
    conclusion = detection.conclude(licenses, threshold)  # A wheel may keep its own in its code's folder.
    return conclusion is not None and bool(conclusion.expression)


def _own_terms(result: PackageResult, option: tuple[str, ...]) -> list[str]:
    """Returns those of an option's licenses that are the package's own. A denied package has its best option's."""
    if not option and result.options:
        option = result.options[0].licenses
    if not result.parts or result.own_expression is None:
        return list(option)
    own = terms(expand_later(parse(result.own_expression).tree))
    return [term for term in option if term in own]
