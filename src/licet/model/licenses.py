"""What a package's manifest and files say about its license, before any policy is applied."""

from typing import Literal, NamedTuple

from licet.model.diagnostics import Location


class Claim(NamedTuple):
    """One thing that a package's authors say about its license, exactly as they wrote it.

    kind:
        `license`: a license field; an expression, a name or free text. A list gives one claim an item.
        `expression`: Python's `License-Expression`, which outranks the other kinds.
        `classifier`: a Python `License ::` classifier.
        `file`: the path of a license file given in place of a license, as Cargo's `license-file`.
    """

    kind: Literal["license", "expression", "classifier", "file"]
    text: str
    url: str | None = None  # a link given beside the name, as in a POM


class ListRule(NamedTuple):
    """What an ecosystem's manifests mean when they name several licenses without an operator."""

    several: Literal["and", "or"] = "and"  # the operator that joins the licenses of a list
    slash_is_list: bool = True  # whether `MIT/ISC` means the same as a list; if not, all of them apply
    placeholders: tuple[str, ...] = ()  # what tools write into a license field that was left empty


class Declaration(NamedTuple):
    """What a package's manifest declares. With no claims, the manifest was read and states no license."""

    claims: tuple[Claim, ...]
    source: str  # lockfile, licet.lock, installed, store or registry; manifest for the project's own
    location: Location | None = None
    url: str | None = None


class Evidence(NamedTuple):
    """The span of a file in which a license's text was matched, in characters."""

    confidence: float
    offset: int
    extent: int


class LicenseFile(NamedTuple):
    """A license, copyright or notice file of a package. `path` is relative to the package."""

    path: str
    text: str
    sha256: str  # of the file's bytes


class TextMatch(NamedTuple):
    """A license found in one of a package's files."""

    file: str
    sha256: str
    expression: str
    evidence: Evidence
    line: int | None = None


class Conclusion(NamedTuple):
    """A license concluded from a package's files, or by the tool that wrote an SBOM."""

    expression: str  # valid SPDX; NOASSERTION stands for text that is no known license
    source: str
    matches: tuple[TextMatch, ...] = ()
    location: Location | None = None
    url: str | None = None


class Resolved(NamedTuple):
    """A package whose manifest was read: what it declares, and what its files show if they were read too."""

    declared: Declaration
    concluded: Conclusion | None = None
    overruled: Declaration | None = None  # what the repository's files say, where `--verify` found otherwise


class Unresolved(NamedTuple):
    """A package whose manifest no source has. Neither text names the package, so that reports can group them."""

    reason: str
    hint: str


Resolution = Resolved | Unresolved
