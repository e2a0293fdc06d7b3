"""go.mod. From Go 1.17 on it lists every module that the build uses, but neither edges nor scopes."""

import re
from collections.abc import Iterator

from licet.lockfiles.document import Document, quoted
from licet.lockfiles.graph import Entry, Graph, Project
from licet.model import Diagnostic, Location, Requirement
from licet.values import Table

_WORD = re.compile(r'//.*|"[^"]*"|`[^`]*`|[()]|=>|(?:[^\s()/=]|/(?!/)|=(?!>))+')
_OTHER_DIRECTIVES = ("toolchain", "godebug", "exclude", "retract", "tool", "ignore")


def read(document: Document) -> Graph:
    settings: dict[str, tuple[str, int]] = {}
    required: list[tuple[str, str, int, bool]] = []
    replacements: dict[tuple[str, ...], tuple[list[str], int]] = {}
    for directive, words, comment, line in _statements(document):
        if directive in ("module", "go") and len(words) == 1:
            settings[directive] = words[0], line
        elif directive == "require" and len(words) == 2:
            required.append((words[0], words[1], line, not re.match(r"//\s*indirect\s*(;|$)", comment)))
        elif directive == "replace" and "=>" in words[1:3] and len(words) - words.index("=>") in (2, 3):
            arrow = words.index("=>")
            replacements[tuple(words[:arrow])] = words[arrow + 1 :], line
        elif directive not in _OTHER_DIRECTIVES:
            document.odd_entry(line, f"licet cannot read this {quoted(directive)} line")
    if "module" not in settings:
        raise document.lacks("module line")
    graph = Graph(Project(settings["module"][0]))
    checksums = _checksums(document)
    for path, version, line, is_direct in required:
        used, line = replacements.get((path, version)) or replacements.get((path,)) or ([path, version], line)
        if len(used) == 1:  # a folder of the project's own
            if not used[0].startswith((".", "/", "\\")) and used[0][1:2] != ":":
                document.odd_entry(line, f"the replacement {quoted(used[0])} is neither a folder nor has it a version")
            continue
        entry = Entry(used[0], used[1], line, scope="runtime", checksum=checksums.get(" ".join(used), ""))
        entry.installed_at = f"vendor/{path}"
        key = graph.add(entry)
        if is_direct:
            graph.require(key, "runtime", Requirement(document.path, path))
    if required:
        _report_old_version(document, *settings.get("go", ("1.16", None)))
    return graph


def _statements(document: Document) -> Iterator[tuple[str, list[str], str, int]]:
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
        raise document.refusal(f"the {quoted(block)} block is not closed, so the file is cut off", block_line)


def _checksums(document: Document) -> Table:
    """By `path version`."""

    def parse(text: str, _: str) -> Table:
        return {f"{row[0]} {row[1]}": row[2] for row in map(str.split, text.split("\n")) if len(row) == 3}

    sums = document.manifest("go.sum", parse)
    return sums.data if sums else {}


def _report_old_version(document: Document, version: str, line: int | None) -> None:
    if re.match(r"1\.(\d|1[0-6])\b", version):
        message = "before Go 1.17, go.mod omits indirect modules, which go unchecked; run `go mod tidy -go=1.17`"
        document.report(Diagnostic("incomplete-lockfile", "warning", message, Location(document.path, line)))
