"""What is known of one package so far, as its sources are asked in turn."""

from functools import cache
from typing import TYPE_CHECKING

from licet.ecosystems.declared import read_claims
from licet.model.licenses import Claim, Declaration, LicenseFile, Resolution, Resolved, Unresolved
from licet.model.packages import Package

if TYPE_CHECKING:
    from licet.ecosystems.common.package_files import PackageFiles

_LONGEST_NAME = 200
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
    """Whether a statement is missing, vague, unidentified or points at a file."""
    return bool(read_claims(claims, ecosystem).needs_text)


def is_stated_in_full(package: Package) -> bool:
    """Whether the lockfile alone tells the license."""
    return package.concluded is not None or not (
        package.declared is None or needs_text(package.declared.claims, package.ecosystem)
    )


class Lookup:
    """`settled` means that the license files have had their say, even if nothing was concluded from them."""

    __slots__ = ("concluded", "declared", "failure", "files", "files_from", "overruled", "package", "settled")

    def __init__(self, package: Package) -> None:
        self.package = package
        self.declared = package.declared
        self.concluded = package.concluded
        self.settled = package.concluded is not None
        self.overruled: Declaration | None = None
        self.files: tuple[LicenseFile, ...] | None = None
        self.files_from: PackageFiles | Declaration | None = None
        self.failure: Unresolved | None = None
        if self.settled and self.declared is None:
            self.declared = Declaration((), "lockfile", package.location)

    @property
    def lacks_text(self) -> bool:
        """Whether the license files are needed to tell the license, and have not had their say."""
        return bool(self.declared and not self.settled and needs_text(self.declared.claims, self.package.ecosystem))

    @property
    def pasted(self) -> list[str]:
        """Whole texts in a field that should name a license, as Python packages often have."""
        stated = (claim.text for claim in (self.declared.claims if self.declared else ()) if claim.kind == "license")
        return [text for text in stated if len(text) > _LONGEST_NAME or text.count("\n") > 1]

    def resolution(self, otherwise: Unresolved) -> Resolution:
        if self.declared is None:
            return self.failure or otherwise
        return Resolved(self.declared, self.concluded, self.overruled)
