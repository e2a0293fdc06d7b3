"""What is known of one package so far, as its sources are asked in turn."""

from functools import cache

from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.declared import read_claims
from licet.model.licenses import Claim, Conclusion, Declaration, LicenseFile, Resolution, Resolved, Unresolved
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.resolver.pasted_texts import is_pasted, without_texts

OFFLINE = Unresolved(
    "no local source knows its license, and licet is offline",
    "install the dependencies, or run `licet lock` with a network and commit licet.lock",
)
NOT_ASKED = Unresolved(
    "no local source knows its license, and unchanged packages are not looked up",
    "run `licet lock` and commit licet.lock",
)


@cache
def needs_text(claims: tuple[Claim, ...], ecosystem: str) -> bool:
    """Returns whether a statement needs the license files: it is missing, vague, unidentified or points at a file."""
    return bool(read_claims(claims, ecosystem).needs_text)


def is_stated_in_full(package: Package) -> bool:
    """Returns whether the lockfile alone tells the package's license."""
    if package.concluded is not None:
        return True
    return package.declared is not None and not needs_text(package.declared.claims, package.ecosystem)


class Answer(NamedTuple):
    """What one source has on a package. With a `failure` beside `declared`, only the files could not be had."""

    declared: Declaration | None = None
    files: tuple[LicenseFile, ...] | None = None  # None if they were not read
    files_from: PackageFiles | Declaration | None = None  # what tells a report where the files are
    failure: Unresolved | None = None
    unread: str | None = None  # what was left out of the search for bundled code
    is_outdated: bool = False  # the files were listed before licet looked into subfolders


class Lookup:
    """One package's answers so far. It starts from what the lockfile says; its fields are those of `Answer`."""

    __slots__ = (
        "concluded",
        "declared",
        "failure",
        "files",
        "files_from",
        "files_matched",
        "is_outdated",
        "is_recorded",
        "overruled",
        "package",
        "unread",
        "unverified",
    )

    def __init__(self, package: Package) -> None:
        self.package = package
        self.declared: Declaration | None = package.declared
        self.files: tuple[LicenseFile, ...] | None = None
        self.files_from: PackageFiles | Declaration | None = None
        self.failure: Unresolved | None = None
        self.concluded: Conclusion | None = package.concluded
        # Whether the license files were matched, in this run or before, even if nothing was concluded from them.
        self.files_matched = package.concluded is not None
        self.is_recorded = False  # the conclusion is licet.lock's, and gives way to one from files that are at hand
        self.is_outdated = False  # the conclusion, or the list of files, was made under earlier rules
        self.unread: str | None = None
        # What the repository stated, where `--verify` found that the registry says otherwise.
        self.overruled: Declaration | None = None
        self.unverified: Unresolved | None = None  # why `--verify` could not confirm the statement
        if package.concluded is not None and package.declared is None:
            self.declared = Declaration((), "lockfile", package.location)

    @property
    def claims(self) -> tuple[Claim, ...]:
        """What the package's manifest states; nothing, if no source has answered."""
        if self.declared is None:
            return ()
        return self.declared.claims

    @property
    def needs_conclusion(self) -> bool:
        """Whether the license files are needed to tell the license, and have not been matched yet."""
        if self.declared is None or self.files_matched:
            return False
        return needs_text(self.declared.claims, self.package.ecosystem)

    @property
    def is_incomplete(self) -> bool:
        """Whether a further source should be asked, for the statement or for the license files that it needs."""
        return self.declared is None or (self.files is None and self.needs_conclusion)

    @property
    def pasted_texts(self) -> list[str]:
        """Whole texts in a field that should name a license, as Python packages often have."""
        return [claim.text for claim in self.claims if is_pasted(claim)]

    def states(self, claims: tuple[Claim, ...]) -> bool:
        """Returns whether its statement is this one. A pasted text equals its stand-in from licet.lock."""
        ecosystem = self.package.ecosystem
        return claims == self.claims or without_texts(claims, ecosystem) == without_texts(self.claims, ecosystem)

    def add_answer(self, answer: Answer) -> None:
        """Takes from an answer what earlier sources left open."""
        if self.declared is None:
            self.declared = answer.declared
        elif answer.declared and any(map(is_pasted, answer.declared.claims)) and self.states(answer.declared.claims):
            self.declared = self.declared._replace(claims=answer.declared.claims)
        if answer.files is not None:
            self.unread = answer.unread
            self.is_outdated = answer.is_outdated
            if self.is_recorded or self.files is not None:
                self.files_matched = self.package.concluded is not None
                self.is_recorded = False
            self.files = answer.files
            self.files_from = answer.files_from
            self.failure = None
        elif answer.failure:
            self.failure = answer.failure

    def resolution(self, otherwise: Unresolved) -> Resolution:
        """Returns the result for judging. `otherwise` is the result if no source answered and none failed."""
        if self.declared is None:
            return self.failure or otherwise
        lacks_files = self.needs_conclusion and self.concluded is None
        return Resolved(self.declared, self.concluded, self.overruled, self.unverified, lacks_files)
