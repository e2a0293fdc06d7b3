"""The syntax that go.mod and go.work share, and what a workspace changes for its modules."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.fs.files import join
from licet.parsing.values import string

_WORD = re.compile(r'//.*|"[^"]*"|`[^`]*`|[()]|=>|(?:[^\s()/=]|/(?!/)|=(?!>))+')
_OTHER_DIRECTIVES = ("toolchain", "godebug", "exclude", "retract", "tool", "ignore")


class Required(NamedTuple):
    path: str
    version: str
    line: int
    is_direct: bool


class Directives:
    """What a go.mod or go.work says."""

    def __init__(self, document: LockfileDocument) -> None:
        self.module = ""
        self.go: tuple[str, int | None] = "1.16", None  # what Go assumes for a file that names no version
        self.required: list[Required] = []
        self.used: list[str] = []
        self._replaced: dict[tuple[str, ...], tuple[list[str], int]] = {}
        for directive, words, comment, line in _statements(document):
            if directive == "module" and len(words) == 1:
                self.module = words[0]
            elif directive == "go" and len(words) == 1:
                self.go = words[0], line
            elif directive == "use" and len(words) == 1:
                self.used.append(words[0].replace("\\", "/"))
            elif directive == "require" and len(words) == 2:
                self.required.append(
                    Required(words[0], words[1], line, not re.match(r"//\s*indirect\s*(;|$)", comment))
                )
            elif directive == "replace" and "=>" in words[1:3] and _is_target(words[words.index("=>") + 1 :]):
                arrow = words.index("=>")
                self._replaced[tuple(words[:arrow])] = words[arrow + 1 :], line
            elif directive not in _OTHER_DIRECTIVES:
                document.report_bad_entry(line, f"licet cannot read this {quoted(directive)} line")

    def replacement(self, required: Required) -> tuple[list[str], int] | None:
        """A folder, or a module and its version; and the line that says so."""
        return self._replaced.get((required.path, required.version)) or self._replaced.get((required.path,))


def _is_target(words: list[str]) -> bool:
    is_folder = len(words) == 1 and (words[0].startswith((".", "/", "\\")) or words[0][1:2] == ":")
    return is_folder or len(words) == 2


def _statements(document: LockfileDocument) -> Iterator[tuple[str, list[str], str, int]]:
    """Each line's directive, its other words, its comment and its number."""
    block, block_line = "", 0
    for line, row in enumerate(document.text.split("\n"), 1):
        words = _WORD.findall(row)
        comment = words.pop() if words and words[-1].startswith("//") else ""
        words = [word.strip('"`') for word in words]
        if block and words == [")"]:
            block = ""
        elif not block and words[1:] == ["("]:
            block, block_line = words[0], line
        elif block and words:
            yield block, words, comment, line
        elif words and words[1:] != ["(", ")"]:
            yield words[0], words[1:], comment, line
    if block:
        raise document.error(f"the {quoted(block)} block is not closed, so the file is cut off", block_line)


def workspace_of(document: LockfileDocument) -> tuple[Directives | None, set[str]]:
    """The nearest go.work, if it uses this module, and the paths of the modules that it uses."""
    for above in document.tree.upwards(document.folder):
        path = join(above, "go.work")
        if text := document.tree.read_text(path):
            work = LockfileDocument(document.tree, path, text)
            directives = Directives(work)
            if document.folder not in map(work.beside, directives.used):
                break
            document.diagnostics += work.diagnostics
            return directives, {_module_in(work, folder) for folder in directives.used}
    return None, set()


def _module_in(work: LockfileDocument, folder: str) -> str:
    def parse(text: str, _: str) -> dict[str, str]:
        named = re.search(r'(?m)^[ \t]*module\s+"?([^\s"]+)', text)
        return {"module": named[1] if named else ""}

    manifest = work.manifest(join(folder, "go.mod"), parse)
    return string(manifest.data["module"]) if manifest else ""
