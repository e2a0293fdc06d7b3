"""The lockfile that a reader is given: its text, the manifests around it, and the diagnostics on them."""

import posixpath
from collections.abc import Callable
from functools import cached_property

from licet.ecosystems.common.access import SourceAccess
from licet.ecosystems.common.origins import without_credentials
from licet.errors import FileError, LockfileError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.model.diagnostics import Diagnostic, Location
from licet.model.packages import Requirement
from licet.model.purl import unquote
from licet.model.shipping import Targets
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table
from licet.terminal import plain

REGENERATE = "restore the file, or generate it again with its package manager"
_MAX_QUOTED_LENGTH = 120


class Manifest(NamedTuple):
    """A manifest that was read and parsed."""

    path: str
    text: str
    data: Table


class LockfileDocument:
    """A lockfile's text and its place in a tree.

    A reader raises what an `error` method returns when nothing in the file can be trusted. For a fault in one entry
    it calls a `report` method, which adds to `diagnostics`, and reads on.
    """

    def __init__(
        self, tree: Tree, path: str, text: str, targets: Targets | None = None, access: SourceAccess | None = None
    ) -> None:
        self.tree = tree
        self.path = path
        self.text = text
        self.targets = targets or Targets()  # what the policy's `[ships]` says is built
        self.access = access  # None where only the file and its repository may be read
        self.folder = posixpath.dirname(path)
        self.diagnostics: list[Diagnostic] = []
        self.has_broken_manifest = False

    def beside(self, *parts: str) -> str:
        """The tree path of something that the lockfile names relative to itself."""
        return join(self.folder, *parts)

    def manifest(self, relative: str, parse: Callable[[str, str], object]) -> Manifest | None:
        """The manifest at a path relative to the lockfile, parsed by `parse(text, path)`.

        None if the file is missing, or lies outside the repository, or is broken, which is also reported.
        """
        path = self.beside(relative)
        try:
            text = self.tree.read_text(path)
            if text is None:
                return None
            data = parse(text, path)
            if not isinstance(data, dict):
                raise FileError("the file is not a manifest", at=Location(path), hint="restore it")
        except (FileError, LockfileError) as error:
            folder, name = posixpath.split(path)
            if name not in self.tree.entries(folder):  # its folder lies outside the tree
                return None
            self.has_broken_manifest = True
            message = f"{error.diagnostic().message}. Until then, a package whose scope it sets counts as runtime"
            self.report(Diagnostic("unreadable-manifest", "warning", message, error.at))
            return None
        return Manifest(path, text, data)

    def requirement(self, manifest: str, name: str) -> Requirement | None:
        """The requirement of a name by a manifest that is code, and so is not read. None if there is no such file."""
        if manifest not in self._siblings:
            return None
        return Requirement(self.beside(manifest), name)

    @cached_property
    def _siblings(self) -> dict[str, bool]:
        return self.tree.entries(self.folder)

    def error(self, cause: str, line: int | None = None, hint: str = REGENERATE) -> LockfileError:
        """The error to raise when nothing in the file can be trusted."""
        return LockfileError(cause, at=Location(self.path, line), hint=hint)

    def error_for_missing(self, part: str) -> LockfileError:
        """The error to raise when the file lacks a part that every such lockfile has."""
        return self.error(f"the file has no {part}, so it is cut off or is not what its name says")

    def error_for_version(self, version: object, known: str, line: int | None = None) -> LockfileError:
        """The error to raise for an unknown version of the format. `known` lists those that licet reads."""
        hint = "upgrade licet, or write the lockfile in one of those versions"
        return self.error(f"unknown lockfile version {quoted(version)} (licet reads {known})", line, hint)

    def report_bad_entry(self, line: int | None, cause: str) -> None:
        """Reports an entry that cannot be judged. The others still are, and the run cannot pass."""
        self.report(Diagnostic("unreadable-entry", "error", f"{cause}; {REGENERATE}", Location(self.path, line)))

    def report_repeated(self, line: int, key: str) -> None:
        """Reports a key that an object has twice, which hides the first of its values."""
        self.report_bad_entry(line, f"{quoted(key)} appears twice, and only the last can be read")

    def report_incomplete(self, line: int | None, symptom: str) -> None:
        """Reports the lack of something that the package manager always writes."""
        self.report_bad_entry(line, f"{symptom}, so the file is cut off or was edited")

    def report_dangling(self, line: int | None, name: object) -> None:
        """Reports a reference to an entry that is not there, in a format that locks everything it refers to."""
        self.report_incomplete(line, f"{quoted(name)} is needed here but has no entry")

    def report_outdated(self, at: Location, name: str) -> None:
        """Reports a dependency that is asked for but not locked."""
        message = f"{quoted(name)} is needed but is not in {self.path}, so it is not checked; update the lockfile"
        self.report(Diagnostic("outdated-lockfile", "warning", message, at))

    def report_unchecked(self, at: Location, cause: str, hint: str) -> None:
        """Reports that some dependencies cannot be told. The file then counts as unchecked, and the run may pass."""
        self.report(Diagnostic("unchecked", "warning", f"not checked in full: {cause}; {hint}", at))

    def report(self, diagnostic: Diagnostic) -> None:
        """Adds a diagnostic to those of the lockfile."""
        self.diagnostics.append(diagnostic)


def quoted(value: object) -> str:
    """A value from the file, for a message: in quotes, shortened, and without credentials or control characters."""
    if not isinstance(value, str | int | float | None):
        return "'...'"
    words = unquote(str(value)).split(" ")
    text = " ".join(without_credentials(word) for word in words)
    return f"'{plain(text, _MAX_QUOTED_LENGTH)}'"
