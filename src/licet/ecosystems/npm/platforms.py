"""The platforms that an optional package is for, from its `os`, `cpu` and `libc`."""

import re
from functools import lru_cache

from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.this_machine import this_platform
from licet.model.shipping import Condition, Platform, Targets
from licet.model.tuples import NamedTuple
from licet.parsing.values import Table, strings
from licet.terminal import plain

# Marks an edge for `optional_keys`, through `Graph.when`.
OPTIONAL = Condition("it is optional")
_NODE_WORDS = {"windows": "win32", "x86": "ia32"}  # where they differ from those of `[ships]`
# Bun writes `none` for each system or processor that it has no word for, such as these.
_UNKNOWN_TO_BUN = ("ios", "wasi", "riscv64", "wasm32", "loongarch64")
_YARN_TERM = r"(?P<negation>!?)(?P<field>os|cpu|libc)=(?P<value>[\w-]+)"  # `os=linux` or `!cpu=x64`
_MAX_TEXT_LENGTH = 80


class Limits(NamedTuple):
    """The words in a package's three fields, such as `linux` or `!win32`. An empty field allows all."""

    os: tuple[str, ...] = ()
    cpu: tuple[str, ...] = ()
    libc: tuple[str, ...] = ()


def condition_of(record: Table, targets: Targets) -> Condition | None:
    """Returns the condition in the `os`, `cpu` and `libc` of a manifest or a lockfile's record; None if it has none."""
    if "os" not in record and "cpu" not in record and "libc" not in record:
        return None
    limits = Limits(_words(record.get("os")), _words(record.get("cpu")), _words(record.get("libc")))
    return _condition(limits, targets.platforms)


def yarn_condition(conditions: str, targets: Targets) -> Condition | None:
    """Returns the condition in Yarn's `conditions`, such as `(os=aix | os=sunos) & cpu=x64`."""
    fields = {}
    for group in conditions.split("&"):
        terms = [re.fullmatch(_YARN_TERM, text.strip("() ")) for text in group.split("|")]
        known = [term for term in terms if term]
        if len(known) < len(terms) or len({term["field"] for term in known}) > 1:
            continue
        # To Yarn, a choice that has a negation holds nearly everywhere.
        if len(known) == 1 or not any(term["negation"] for term in known):
            fields[known[0]["field"]] = [term["negation"] + term["value"] for term in known]
    return condition_of(fields, targets)


def optional_keys(graph: Graph) -> set[str]:
    """Returns the unique keys of the entries that every route reaches past an OPTIONAL edge, and clears those marks.

    Only such a package is left out on another platform. Call it once the graph has all its entries and edges.
    """
    graph.resolve_keys()
    optional_edges = graph.conditions
    graph.conditions = {}
    if not optional_edges:
        return set()
    edges = {key: entry.needs for key, entry in graph.entries.items()}
    for owner, dependencies in graph.direct.items():
        edges[owner] = [dependency.key for dependency in dependencies]

    roots = graph.entries.keys() - {needed for needs in edges.values() for needed in needs}
    queue = [*graph.direct, *roots]
    required = set(queue)
    for owner in queue:  # the queue grows on the way
        for needed in edges.get(owner, ()):
            if needed not in required and (owner, needed) not in optional_edges:
                required.add(needed)
                queue.append(needed)
    return graph.entries.keys() - required


def keep_optional_conditions(graph: Graph) -> None:
    """Takes the condition off each entry that is not optional, since it is installed on every platform."""
    optional = optional_keys(graph)
    for key, entry in graph.entries.items():
        if key not in optional:
            entry.condition = None


def _words(field: object) -> tuple[str, ...]:
    words = strings(field)
    if isinstance(field, str):
        words = [field]
    if words == ["any"]:
        return ()
    return tuple(words)


@lru_cache(maxsize=256)
def _condition(limits: Limits, platforms: tuple[Platform, ...]) -> Condition | None:
    if not any(limits):
        return None
    ships = not platforms or any(_fits(limits, platform) for platform in platforms)
    return Condition(f"it is only for {_described(limits)}", ships, holds_here=_fits(limits, this_platform()))


def _fits(limits: Limits, platform: Platform) -> bool:
    if not _allows(limits.os, platform.os) or not _allows(limits.cpu, platform.cpu):
        return False
    return platform.libc is None or _allows(limits.libc, platform.libc)


def _allows(words: tuple[str, ...], value: str) -> bool:
    """npm's rule: no negated word may match, and one of the others must, if there are any."""
    value = _NODE_WORDS.get(value, value)
    if f"!{value}" in words:
        return False
    allowed = [word for word in words if not word.startswith("!")]
    return not allowed or value in allowed or ("none" in allowed and value in _UNKNOWN_TO_BUN)


def _described(limits: Limits) -> str:
    """`linux-x64-musl`, or `aix or sunos, not x64`."""
    if all(len(words) <= 1 and not "".join(words).startswith("!") for words in limits):
        text = "-".join(word for words in limits for word in words)
    else:
        text = ", ".join(" or ".join(words) for words in limits if words)
    text = text.replace(" or !", " nor ").replace("!", "not ").replace("none", "other")
    return plain(text, _MAX_TEXT_LENGTH)
