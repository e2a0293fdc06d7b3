"""What a package's manifest and files say about its license, before any policy is applied."""

from typing import Literal

from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple


class Claim(NamedTuple):
    """One thing that a package's authors say about its license, exactly as they wrote it.

    kind:
        `license`: a license field; an expression, a name or free text. A list gives one claim an item.
        `expression`: Python's `License-Expression`, which outranks the other kinds.
        `classifier`: a Python `License ::` classifier.
        `file`: the path of a license file given in place of a license, as Cargo's `license-file`.
        `operator`: `and` or `or`, where the source itself says how its several licenses combine.
    """

    kind: Literal["license", "expression", "classifier", "file", "operator"]
    text: str
    url: str | None = None  # a link given beside the name, as in a POM


class ListRule(NamedTuple):
    """What an ecosystem's manifests mean when they name several licenses without an operator."""

    several: Literal["and", "or"] = "and"  # the operator that joins the licenses of a list
    slash_is_list: bool = True  # whether `MIT/ISC` means the same as a list; if not, all of them apply
    placeholders: tuple[str, ...] = ()  # what tools write into a license field that was left empty
    built_in: Literal["and", "or"] | None = None  # replaces `several` in the built-in policy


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


FileRole = Literal["top", "named", "nested", "readme"]


class LicenseFile(NamedTuple):
    """A license, copyright or notice file of a package. `path` is relative to the package.

    role:
        `top`: it lies at the top of the package or in its license folder, or the manifest lists it.
        `named`: the manifest or the caller points at it.
        `nested`: it lies in a subfolder, or another license file points at it, so it is about bundled code.
        `readme`: the README of a package that has no license file.
    """

    path: str
    text: str
    sha256: str  # of the file's bytes
    role: FileRole = "top"
    other_sha256s: tuple[str, ...] = ()  # of the same file with LF or CRLF line ends


class TextMatch(NamedTuple):
    """A license found in one of a package's files."""

    file: str
    sha256: str
    expression: str
    evidence: Evidence
    line: int | None = None


class Part(NamedTuple):
    """Other code that a package carries under a license of its own."""

    path: str  # of the file that gives the license, relative to the package
    line: int | None
    expression: str
    name: str | None = None  # what the license covers, such as `libzq`, if that can be told


class Passage(NamedTuple):
    """Lines of a package's license file that are neither a known license, nor harmless, nor a restriction."""

    path: str
    line: int | None
    text: str


class Conclusion(NamedTuple):
    """A license concluded from a package's files, or by the tool that wrote an SBOM."""

    # The package's own license. Valid SPDX, in which NOASSERTION stands for text that is no known license; or empty if
    # the files speak only of parts.
    expression: str
    source: str
    matches: tuple[TextMatch, ...] = ()
    location: Location | None = None
    url: str | None = None
    parts: tuple[Part, ...] = ()
    unclear: tuple[Passage, ...] = ()
    terms_digest: str = ""  # of the words of the files that have unknown terms


class Unresolved(NamedTuple):
    """A package whose manifest no source has. Neither text names the package, so that reports can group them."""

    reason: str
    hint: str


class Contradicted(Unresolved):
    """The registry has the release, but not the files that the lockfile would install for it."""

    __slots__ = ()


class Resolved(NamedTuple):
    """A package whose manifest was read: what it declares, and what its files show if they were read too."""

    declared: Declaration
    concluded: Conclusion | None = None
    overruled: Declaration | None = None  # what the repository's files say, where `--verify` found otherwise
    unverified: Unresolved | None = None  # why `--verify` could not confirm it
    lacks_files: bool = False  # its statement needs the license files, and they could not be had


Resolution = Resolved | Unresolved
