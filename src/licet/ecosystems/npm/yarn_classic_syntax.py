"""Parses the syntax of Yarn 1's lockfile, which only looks like YAML:

core@^1.0.0, core@~1.0.0:
  version "1.0.0"
  dependencies:
    util ">=1 <2"
"""

import re

from licet.ecosystems.common.document import LockfileDocument
from licet.model.tuples import NamedTuple

_WORD = re.compile(r'"(?P<quoted>[^"]*)"|(?P<bare>[^\s",]+)')  # `">=1 <2"` or `util`


class BlockDependency(NamedTuple):
    """One line under a block's `dependencies` or `optionalDependencies`."""

    name: str
    specifier: str
    is_optional: bool


class Block(NamedTuple):
    """One top-level entry of the lockfile."""

    line: int
    descriptors: list[str]  # `name@range`, for each range that resolves to this entry
    fields: dict[str, str]
    dependencies: list[BlockDependency]


def parse_blocks(document: LockfileDocument) -> list[Block]:
    """Returns the lockfile's blocks in order. A line that fits none is reported and passed over."""
    blocks = []
    block: Block | None = None
    section = ""  # such as `dependencies`, while the lines below it are being read
    section_indent = 0
    for line, text in enumerate(document.text.split("\n"), 1):
        content = text.strip()
        if not content or content[0] == "#":
            continue
        indent = text.index(content[0])
        words = [in_quotes or bare for in_quotes, bare in _WORD.findall(content.removesuffix(":"))]
        is_heading = content[-1] == ":" and len(words) > 0
        is_field = indent > 0 and len(words) > 1
        has_open_quote = content.count('"') % 2 == 1

        if has_open_quote or not (is_heading or is_field):
            document.report_bad_entry(line, "the line is neither an entry's head nor one of its fields")
            if indent == 0:  # what follows must not be taken for part of the previous block
                block = None
        elif indent == 0:
            block = Block(line, words, {}, [])
            blocks.append(block)
            section = ""
        elif block is None:
            document.report_bad_entry(line, "the line belongs to no entry")
        elif is_heading:
            section = words[0]
            section_indent = indent
        elif not section or indent <= section_indent:
            key, *values = words
            if key in block.fields:
                document.report_repeated(line, key)
            block.fields[key] = " ".join(values)
            section = ""
        elif section in ("dependencies", "optionalDependencies"):
            name, specifier, *_ = words
            block.dependencies.append(BlockDependency(name, specifier, section == "optionalDependencies"))
    return blocks
