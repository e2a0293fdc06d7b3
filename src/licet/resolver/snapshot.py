"""licet.lock: the licenses that lockfiles lack, kept in the repository so that a check needs no network."""

import json
import posixpath
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from licet.errors import FileError
from licet.expressions import NOASSERTION
from licet.fs.files import Tree, join
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.model.packages import DEFAULT_REGISTRY, Package
from licet.model.purl import format_purl
from licet.network.urls import without_secrets
from licet.parsing.documents import parse_json
from licet.resolver import records
from licet.resolver.lookup import Lookup

NAME = "licet.lock"
VERSION = 1
_REWRITE = "delete the file and run `licet lock`"
# A lockfile's name or a package's key, where it opens its object.
_KEY = re.compile(r'^[ \t]*("(?:[^"\\\n]|\\.)*")[ \t]*:[ \t]*\{')

Section = dict[str, Any]  # one lockfile's entries by key, as JSON values


class SnapshotEntry(NamedTuple):
    """`threshold` is what the license files were matched at; None if they were not read.

    `digests` has the SHA-256 of each file that a clarification is pinned to.
    """

    claims: tuple[Claim, ...]
    threshold: float | None = None
    concluded: Conclusion | None = None
    digests: dict[str, str] | None = None

    def holds_at(self, threshold: float) -> bool:
        """Whether the conclusion stands under a threshold: it was drawn at one as high, or its matches reach it."""
        matches = self.concluded.matches if self.concluded else ()
        weakest = min((m.evidence.confidence for m in matches if m.expression != NOASSERTION), default=1.0)
        return self.threshold is not None and threshold <= max(self.threshold, weakest)

    def encode(self) -> dict[str, Any]:
        record: dict[str, Any] = {"declared": records.encode_claims(self.claims)}
        if self.threshold is not None:
            record |= {"threshold": self.threshold, "concluded": records.encode_conclusion(self.concluded)}
        return record | ({"sha256": self.digests} if self.digests else {})


def key_of(package: Package) -> str:
    """The package's purl, then its source unless that is the default registry.

    The source's name counts too: it alone tells Conan's channels apart, and registries whose address is unknown.
    """
    purl, origin = format_purl(package.ecosystem, package.name, package.version), package.origin
    if origin == DEFAULT_REGISTRY:
        return purl
    url = without_secrets(origin.url or "")
    if url.startswith(("/", "file:")) or url[1:2] == ":":  # a path of one machine
        url = posixpath.basename(url.replace("\\", "/").rstrip("/"))
    pin = package.checksum if origin.kind in ("archive", "file") else origin.revision
    return " ".join(part for part in (purl, origin.kind, url, origin.name, pin, origin.subdirectory) if part)


def nearest(tree: Tree, lockfile: str) -> str | None:
    """The path of the licet.lock that serves a lockfile: the nearest at or above it."""
    folders = tree.upwards(posixpath.dirname(lockfile))
    return next((join(folder, NAME) for folder in folders if NAME in tree.entries(folder)), None)


class Snapshot:
    """One licet.lock, which need not exist yet. `sections` is keyed by lockfile, relative to the file's folder."""

    def __init__(self, tree: Tree, path: str) -> None:
        self.path = path
        self._text = tree.read_text(path)
        self.exists = self._text is not None
        self.sections: dict[str, Section] = {} if self._text is None else _parse(self._text, path)

    def section_name(self, lockfile: str) -> str:
        return posixpath.relpath(f"/{lockfile}", f"/{posixpath.dirname(self.path)}")

    def answer(self, lockfile: str, lookups: Iterable[Lookup], threshold: float) -> None:
        """Fills in what the lockfile left open. A conclusion counts only for the statement that it was drawn for."""
        section = self.section_name(lockfile)
        for lookup in lookups:
            is_open = lookup.declared is None or (lookup.lacks_text and lookup.files is None)
            if is_open and (found := self.lookup(section, lookup.package)):
                entry, location = found
                lookup.declared = lookup.declared or Declaration(entry.claims, NAME, location)
                if entry.claims == lookup.declared.claims and entry.holds_at(threshold):
                    lookup.concluded = entry.concluded
                    lookup.settled = entry.threshold == threshold  # otherwise the files, if at hand, are read again

    def lookup(self, section: str, package: Package) -> tuple[SnapshotEntry, Location] | None:
        key = key_of(package)
        if (record := self.sections.get(section, {}).get(key)) is None:
            return None
        location = Location(self.path, self._lines.get((section, key)))
        try:
            claims = records.decode_claims(records.expect(record, dict).get("declared"))
            digests = records.expect(record.get("sha256", {}), dict)
            concluded = records.decode_conclusion(record.get("concluded"), NAME)
            threshold = records.expect_number(record["threshold"]) if "threshold" in record else None
        except ValueError as error:
            raise FileError(f"the entry for {key} is malformed ({error})", at=location, hint=_REWRITE) from None
        return SnapshotEntry(claims, threshold, concluded and concluded._replace(location=location), digests), location

    @cached_property
    def _lines(self) -> dict[tuple[str, str], int]:
        lines, section = {}, ""
        for number, line in enumerate((self._text or "").split("\n"), 1):
            if match := _KEY.match(line):
                key = json.loads(match[1]) if "\\" in match[1] else match[1][1:-1]
                if key in self.sections:
                    section = key
                else:
                    lines[section, key] = number
        return lines


def render(sections: Mapping[str, Section]) -> str:
    """Sorted JSON with one line a package."""
    blocks = []
    for name, section in sorted(sections.items()):
        rows = ",\n".join(f"      {json.dumps(key)}: {json.dumps(section[key])}" for key in sorted(section))
        blocks.append(f"\n    {json.dumps(name)}: {{\n{rows}\n    }}")
    return f'{{\n  "version": {VERSION},\n  "lockfiles": {{{",".join(blocks)}\n  }}\n}}\n'


def _parse(text: str, path: str) -> dict[str, Section]:
    document = parse_json(text, path)
    version = document.get("version") if isinstance(document, dict) else None
    if isinstance(version, int) and version > VERSION:
        message = f"the file has format version {version}, and this licet reads version {VERSION}"
        raise FileError(message, at=Location(path), hint="upgrade licet")
    sections = document.get("lockfiles") if version == VERSION else None
    if not isinstance(sections, dict) or not all(isinstance(section, dict) for section in sections.values()):
        raise FileError("the file was not written by `licet lock`", at=Location(path), hint=_REWRITE)
    return sections
