"""Reads a pip requirements file, with the files that it includes."""

import posixpath
import re
import shlex
from collections.abc import Iterator

from licet import limits
from licet.ecosystems.common import origins
from licet.ecosystems.common.document import quoted
from licet.ecosystems.pypi.file_names import is_for_development, is_requirements_file
from licet.ecosystems.pypi.requirements import PythonRequirement, parse_requirement, split_address
from licet.ecosystems.pypi.wishes import Wish, Wishes, is_well_formed, release_in
from licet.errors import FileError
from licet.fs.paths import join
from licet.model.diagnostics import Location
from licet.model.packages import Scope
from licet.model.tuples import NamedTuple

_COMMENT_START = r"(?:^|\s)#"
_OPTIONS_START = r"(?:^|\s)(?=-)"
_NAMED_ADDRESS = r"[\w.-]+\s*(?:\[[^]]*\])?\s*@"  # `zq[fast] @ `
_SHORT_OPTIONS = {
    "-r": "--requirement",
    "-c": "--constraint",
    "-e": "--editable",
    "-i": "--index-url",
    "-f": "--find-links",
    "-C": "--config-settings",
}
_FLAGS = ("--pre", "--no-index", "--prefer-binary", "--require-hashes")
_IGNORED_OPTIONS = (
    "--trusted-host",
    "--no-binary",
    "--only-binary",
    "--use-feature",
    "--config-settings",
    "--global-option",
    "--install-option",
    "--all-releases",
    "--only-final",
)
_MAX_INCLUDE_DEPTH = 32


class _Line(NamedTuple):
    """A requirement or an option, joined across backslashes."""

    number: int
    text: str
    comments: list[str]  # beside it and directly below it


class _Part(NamedTuple):
    """The file under check, or one that it includes."""

    path: str
    template: Wish  # what its requirements have in common; the line is 0 in the file under check
    is_constraints: bool = False
    depth: int = 0


def read_requirements(wishes: Wishes) -> None:
    """Fills in what a requirements file asks for."""
    path = wishes.document.path
    scope: Scope = "runtime"
    if is_for_development(path):
        scope = "dev"
    _Reader(wishes).read(_Part(path, Wish(PythonRequirement(""), path, 0, scope)), wishes.document.text)


def include_requirements(wishes: Wishes, path: str, template: Wish) -> None:
    """Adds the requirements in a file that a manifest names, each with the line, scope and extra of `template`."""
    _Reader(wishes).include(_Part(path, template), Location(wishes.document.path, template.line))


class _Reader:
    def __init__(self, wishes: Wishes) -> None:
        self._wishes = wishes
        self._document = wishes.document
        self._seen: set[tuple[str, bool]] = set()

    def read(self, part: _Part, text: str) -> None:
        self._seen.add((part.path, part.is_constraints))
        for line in _lines(text):
            at = Location(part.path, line.number)
            requirement_text, *options_text = re.split(_OPTIONS_START, line.text, maxsplit=1)
            template = part.template._replace(asked_in=part.path, line=part.template.line or line.number)
            checksums = []
            for option, value in self._options("".join(options_text), at):
                if option == "--hash":
                    checksums.append(value)
                elif option == "--editable":
                    requirement_text = value
                else:
                    self._take_option(part._replace(template=template), option, value, at)
            if not requirement_text:
                continue
            requirement = _parse(requirement_text)
            if part.is_constraints and is_well_formed(requirement):
                self._wishes.constraints.append(requirement)
            else:
                wish = template._replace(requirement=requirement, checksums=tuple(checksums), via=_via(line.comments))
                self._wishes.add(wish, at)

    def include(self, part: _Part, at: Location) -> None:
        if (part.path, part.is_constraints) in self._seen:
            return
        try:
            text = self._document.tree.read_text(part.path, limits.MANIFEST)
        except FileError as error:
            self._document.report_unchecked(at, f"{quoted(part.path)}: {error.message}", error.hint or "correct it")
            return
        if text is None:
            self._document.report_unchecked(at, f"there is no file {quoted(part.path)}", "correct the path")
        elif part.depth > _MAX_INCLUDE_DEPTH:
            self._document.report_unchecked(at, "the includes are nested too deeply", "include this file directly")
        else:
            self._wishes.paths.append(part.path)
            self.read(part, text)

    def _options(self, text: str, at: Location) -> Iterator[tuple[str, str]]:
        """Yields each option by its long name, with its value."""
        words = text.split()
        if "'" in text or '"' in text:
            try:
                words = shlex.split(text)
            except ValueError:
                self._document.report_unchecked(at, "a quotation is not closed", "close it")
                return
        remaining = iter(words)
        for word in remaining:
            if word.startswith("--"):
                option, _, value = word.partition("=")
            elif word[:2] in _SHORT_OPTIONS:
                option, value = _SHORT_OPTIONS[word[:2]], word[2:]
            else:
                option, value = word, "-"
            if option == "--editable" and ";" in text:  # uv writes a marker after the path
                value = " ".join([value, *remaining]).strip()
            if not value and option not in _FLAGS:
                value = next(remaining, "")
            yield option, value

    def _take_option(self, part: _Part, option: str, value: str, at: Location) -> None:
        wishes = self._wishes
        if option in ("--requirement", "--constraint"):
            self._include_named(part, value, at, is_constraints=option == "--constraint")
        elif option == "--index-url":
            wishes.index = origins.registry(value)
        elif option == "--extra-index-url":
            wishes.extra_indexes.append(value)
        elif option == "--no-index":
            wishes.index = origins.registry(origins.UNKNOWN_REGISTRY)
        elif option == "--pre":
            wishes.allows_prereleases = True
        elif option == "--find-links":
            cause = f"pip may take any package from {quoted(value)}, which licet does not read"
            self._document.report_unchecked(at, cause, "name those files by their addresses, or use an index")
        elif option not in _FLAGS and option not in _IGNORED_OPTIONS:
            self._document.report_unchecked(at, f"licet does not know the option {quoted(option)}", "correct the line")

    def _include_named(self, part: _Part, written: str, at: Location, *, is_constraints: bool) -> None:
        if "://" in written:
            cause = f"it includes {quoted(written)}, which licet does not fetch"
            self._document.report_unchecked(at, cause, "put a copy into the repository")
            return
        path = join(posixpath.dirname(part.path), written.replace("\\", "/"))
        template = part.template
        if is_requirements_file(path) and not is_for_development(path) and not template.extra:
            template = template._replace(scope="runtime")
        self.include(_Part(path, template, is_constraints, part.depth + 1), at)


def _lines(text: str) -> list[_Line]:
    lines: list[_Line] = []
    pieces: list[str] = []
    first_number = 0
    comments: list[str] = []  # of the last line, until an empty one ends them
    for number, physical in enumerate([*text.split("\n"), ""], 1):
        code, *comment = re.split(_COMMENT_START, physical, maxsplit=1)
        if not pieces:
            first_number = number
        if not comment and code.rstrip().endswith("\\"):
            pieces.append(code.rstrip().removesuffix("\\"))
            continue
        joined = "".join([*pieces, code]).strip()
        pieces = []
        if joined or not comment:
            comments = []
        if joined:
            lines.append(_Line(first_number, joined, comments))
        comments += comment
    return lines


def _via(comments: list[str]) -> tuple[str, ...]:
    """Reads `# via a, b`, or `# via` and then `#   a` on a line each. A constraint needs nothing."""
    parents: list[str] = []
    is_in_list = False
    for comment in comments:
        word, _, rest = comment.strip().partition(" ")
        if word == "via" and parents:  # of a pin that was taken out of the file
            break
        if word == "via":
            parents += rest.split(",")
            is_in_list = True
        elif is_in_list and comment.startswith(("  ", "\t")):
            parents.append(comment)
        else:
            is_in_list = False
    stripped = (parent.strip() for parent in parents)
    return tuple(parent for parent in stripped if parent and not parent.startswith(("-c ", "--override ")))


def _parse(text: str) -> PythonRequirement:
    """Parses a requirement, or a bare address or path, as in `git+https://git.example.test/zq.git#egg=zq`."""
    address, marker = split_address(text)
    is_address = "/" in address or "\\" in address or address.startswith(".") or origins.is_archive(address)
    if not is_address or re.match(_NAMED_ADDRESS, text):
        return parse_requirement(text)

    egg = parse_requirement(origins.parameters(address.partition("#")[2]).get("egg", ""))
    extras = egg.extras
    if address.endswith("]") and "[" in address and not egg.name:
        address, _, listed = address.rpartition("[")
        extras = parse_requirement(f"[{listed}").extras
    return PythonRequirement(egg.name or release_in(address)[0], extras, marker, url=address.replace("\\", "/"))
