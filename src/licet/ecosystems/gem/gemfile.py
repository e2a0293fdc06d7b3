"""Which gems a Gemfile or a gemspec asks for only in development. Both are Ruby, so they are only searched as text.

What cannot be told from the text ships.
"""

import re
from collections.abc import Iterator

_DEV_GROUPS = frozenset(
    {"development", "dev", "test", "tests", "ci", "doc", "docs", "documentation", "lint", "rubocop", "benchmark"}
)
_STRING_OR_COMMENT = r"""(?P<string>"[^"\n]*"|'[^'\n]*')|#.*"""
_BLOCK_COMMENT = r"(?ms)^=begin\b.*?(?:^=end\b|\Z)"
_GEM = r"""\bgem[\s(]+["'](?P<name>[\w.-]+)["']"""  # gem "rack"
_GROUP_NAME = r"""(?::\w+|"\w+"|'\w+')"""  # :test
_GROUP_NAMES = rf"{_GROUP_NAME}(?:\s*,\s*{_GROUP_NAME})*"
# group :test, :development, optional: true do
_GROUP_BLOCK = rf"group[\s(]+(?P<names>{_GROUP_NAMES})(?:\s*,\s*(?:optional:|:optional\s*=>)\s*\w+)?[\s)]+do"
_GROUP_KEY = r"(?:\bgroups?:|:groups?\s*=>)"
# `group: :test`, `groups: [:test, :ci]` or `group: %i[test ci]`
_GROUP_OPTION = (
    rf"{_GROUP_KEY}\s*(?:(?P<one>{_GROUP_NAME})|\[\s*(?P<list>{_GROUP_NAMES})\s*\]|%[iw][(\[](?P<words>[\w\s]*))"
)
# `if ENV["DB"]`, `path = case kind` or `platforms :jruby do |name|`
_OPENS_BLOCK = r"(?:^|=\s*)(?:if|unless|case|begin|def|class|module|while|until|for)\b|\bdo(?:\s*\|[^|]*\|)?$"
_CLOSES_BLOCK = r"^end\b|[\s;]end$"
# spec.add_development_dependency "rake"
_DEVELOPMENT_DEPENDENCY = r"""(?m)^\s*\w+\.add_development_dependency[\s(]+(?:["']|%q<)([\w.-]+)"""
_UNKNOWN_GROUP = ""


def development_gems(gemfile: str, gemspecs: list[str]) -> set[str]:
    """Returns the gems that a Gemfile has only in groups like `test`, and its gemspecs' development dependencies."""
    development = {name for text in gemspecs for name in re.findall(_DEVELOPMENT_DEPENDENCY, text)}
    shipped = set()
    blocks: list[set[str]] = []  # the groups that each open block adds
    for line in _statements(gemfile):
        for gem in re.finditer(_GEM, line):
            # Bundler leaves a gem out only if all of its groups are left out.
            groups = _groups_in_options(line).union(*blocks)
            if groups and groups <= _DEV_GROUPS and gem.start() == 0:
                development.add(gem["name"])
            else:
                shipped.add(gem["name"])
        if re.search(_OPENS_BLOCK, line):
            blocks.append(_groups_of_block(line))
        if re.search(_CLOSES_BLOCK, line):
            if not blocks:
                return set()
            blocks.pop()
    if blocks:  # one was misread, so any gem may be in the wrong group
        return set()
    return development - shipped


def _statements(gemfile: str) -> Iterator[str]:
    """Yields each line without its comment. One that ends in a comma is joined with the next."""
    code = re.sub(_BLOCK_COMMENT, "", gemfile)
    code = re.sub(_STRING_OR_COMMENT, lambda match: match["string"] or "", code)
    pending: list[str] = []
    for line in code.split("\n"):
        pending.append(line.strip())
        if not line.rstrip().endswith((",", "\\")):
            yield " ".join(pending)
            pending = []


def _groups_of_block(line: str) -> set[str]:
    block = re.fullmatch(_GROUP_BLOCK, line)
    if block:
        return set(re.findall(r"\w+", block["names"]))
    if re.match(r"group\b", line):
        return {_UNKNOWN_GROUP}
    return set()


def _groups_in_options(line: str) -> set[str]:
    option = re.search(_GROUP_OPTION, line)
    if option:
        return set(re.findall(r"\w+", option["one"] or option["list"] or option["words"]))
    if re.search(_GROUP_KEY, line):
        return {_UNKNOWN_GROUP}
    return set()
