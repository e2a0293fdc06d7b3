"""Parses the directives of go.mod and go.work, which share their syntax."""

import re
from collections.abc import Iterator

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.model.tuples import NamedTuple

# The tokens of a line such as `replace "example.test/old" => ./new // a comment`.
_TOKEN = re.compile(
    r"""
      //.*                              # a comment
    | "[^"]*" | `[^`]*`                 # a quoted word
    | [()] | =>
    | (?:[^\s()/=] | /(?!/) | =(?!>))+  # any other word, up to a `//` or `=>`
    """,
    re.VERBOSE,
)

# `// indirect`, or `// indirect; any other remark`
_INDIRECT_COMMENT = re.compile(r"//\s*indirect\s*(?:;|$)")

# The start of a folder's path: `./lib`, `/lib`, `\lib`, `C:\lib`.
_FOLDER_START = re.compile(r"[./\\]|.:")

_IGNORED_DIRECTIVES = ("toolchain", "godebug", "exclude", "retract", "tool", "ignore")
_DEFAULT_GO_VERSION = "1.16"  # what Go assumes for a file that names no version


class RequiredModule(NamedTuple):
    """A `require` directive."""

    path: str
    version: str
    line: int
    is_direct: bool


class Replacement(NamedTuple):
    """The right side of a `replace` directive: a module and its version, or a folder."""

    path: str
    version: str | None  # None for a folder
    line: int


class _Statement(NamedTuple):
    """One line of a file. Inside a block such as `require ( ... )`, the directive is the block's."""

    directive: str
    arguments: list[str]
    comment: str
    line: int


class Directives:
    """What a go.mod or go.work says. Each line that cannot be read is reported to the document."""

    def __init__(self, document: LockfileDocument) -> None:
        self.module_path = ""
        self.go_version = _DEFAULT_GO_VERSION
        self.go_version_line: int | None = None
        self.required: list[RequiredModule] = []
        self.used_folders: list[str] = []
        # By the left side of the directive: a module's path, with or without a version.
        self._replacements: dict[tuple[str, ...], Replacement] = {}
        for statement in _statements(document):
            if not self._read(statement):
                document.report_bad_entry(statement.line, f"licet cannot read this {quoted(statement.directive)} line")

    def replacement_for(self, module: RequiredModule) -> Replacement | None:
        """Returns what replaces a required module, if anything does. A directive for its exact version comes first."""
        return self._replacements.get((module.path, module.version)) or self._replacements.get((module.path,))

    def _read(self, statement: _Statement) -> bool:
        """Records a statement, and returns whether it is valid."""
        match statement.directive, statement.arguments:
            case "module", [path]:
                self.module_path = path
            case "go", [version]:
                self.go_version = version
                self.go_version_line = statement.line
            case "use", [folder]:
                self.used_folders.append(folder.replace("\\", "/"))
            case "require", [path, version]:
                is_direct = not _INDIRECT_COMMENT.match(statement.comment)
                self.required.append(RequiredModule(path, version, statement.line, is_direct))
            case "replace", [path, "=>", *target]:
                return self._read_replacement((path,), target, statement.line)
            case "replace", [path, version, "=>", *target]:
                return self._read_replacement((path, version), target, statement.line)
            case _:
                return statement.directive in _IGNORED_DIRECTIVES
        return True

    def _read_replacement(self, replaced: tuple[str, ...], target: list[str], line: int) -> bool:
        match target:
            case [path, version]:
                self._replacements[replaced] = Replacement(path, version, line)
            case [folder] if _FOLDER_START.match(folder):
                self._replacements[replaced] = Replacement(folder, None, line)
            case _:
                return False
        return True


def _statements(document: LockfileDocument) -> Iterator[_Statement]:
    block_directive = ""  # of the block that is open
    block_line = 0
    for line, text in enumerate(document.text.split("\n"), start=1):
        words, comment = _split_line(text)
        if not words:
            continue
        if block_directive:
            if words == [")"]:
                block_directive = ""
            else:
                yield _Statement(block_directive, words, comment, line)
            continue

        directive, *arguments = words
        if arguments == ["("]:
            block_directive = directive
            block_line = line
        elif arguments != ["(", ")"]:
            yield _Statement(directive, arguments, comment, line)
    if block_directive:
        raise document.error(f"the {quoted(block_directive)} block is not closed, so the file is cut off", block_line)


def _split_line(text: str) -> tuple[list[str], str]:
    """Returns a line's words, without their quotes, and its comment."""
    tokens = _TOKEN.findall(text)
    comment = ""
    if tokens and tokens[-1].startswith("//"):
        comment = tokens.pop()
    return [token.strip('"`') for token in tokens], comment
