"""licet.lock: the licenses that lockfiles lack, kept in the repository so that a check needs no network."""

import json
import posixpath
import re
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import Any

from licet.detection import RULES_VERSION
from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.snapshot_paths import NAME
from licet.ecosystems.public_origins import PublicOrigins
from licet.errors import FileError
from licet.expressions import NOASSERTION
from licet.fs.files import Tree
from licet.fs.paths import has_drive_letter
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Conclusion, Declaration
from licet.model.packages import DEFAULT_REGISTRY, Package
from licet.model.purl import format_purl
from licet.model.tuples import NamedTuple
from licet.network.urls import without_secrets
from licet.parsing.documents import parse_json
from licet.resolver import records
from licet.resolver.lookup import Answer, Lookup
from licet.resolver.pins import Digests
from licet.resolver.tracing import trace_answer

VERSION = 1
# What a complete file holds. Release 0.1.0 wrote none and reads past the key, so files of every edition are version 1.
EDITION = 2
FIRST_EDITION = 1

_REWRITE = "delete the file and run `licet lock`"
# The line that opens a lockfile's section or a package's entry, such as:   "pkg:cargo/itoa@1.0.19": {
_OPENING_LINE = r'[ \t]*(?P<quoted>"(?P<key>(?:[^"\\\n]|\\.)*)")[ \t]*:[ \t]*\{'

Section = dict[str, Any]  # one lockfile's entries by key, as JSON values


class SnapshotEntry(NamedTuple):
    """What licet.lock says of one package."""

    claims: tuple[Claim, ...]
    threshold: float | None = None  # what the license files were matched at; None if they were not read
    concluded: Conclusion | None = None
    digests: Digests | None = None  # of each file that a clarification is pinned to
    location: Location | None = None  # of an entry that was read from the file
    rules: int = 0  # the `RULES_VERSION` under which all of the files were read; 0 if they were not
    unread: str | None = None  # what was left out of the search for bundled code

    @property
    def is_outdated(self) -> bool:
        """Whether its conclusion was drawn under earlier rules, or from only some of the files."""
        return self.threshold is not None and self.rules < RULES_VERSION

    def holds_at(self, threshold: float) -> bool:
        """Returns whether the conclusion stands under a threshold: it was drawn at one as high, or its matches are."""
        if self.threshold is None:
            return False
        if threshold <= self.threshold or self.concluded is None:
            return True
        identified = [match for match in self.concluded.matches if match.expression != NOASSERTION]
        return all(match.evidence.confidence >= threshold for match in identified)

    def encode(self) -> dict[str, Any]:
        """Returns the entry as the JSON object that the file holds."""
        record: dict[str, Any] = {"declared": records.encode_claims(self.claims)}
        if self.threshold is not None:
            record["threshold"] = self.threshold
            record["concluded"] = records.encode_conclusion(self.concluded)
        if self.rules:
            record["rules"] = self.rules
        if self.unread:
            record["unread"] = self.unread
        if self.digests:
            record["sha256"] = {path: digests[0] for path, digests in self.digests.items()}
            others = {path: list(digests[1:]) for path, digests in self.digests.items() if digests[1:]}
            if others:
                record["other-line-ends"] = others
        return record


def _decode_entry(value: object, location: Location) -> SnapshotEntry:
    record = records.expect(value, dict)
    claims = records.decode_claims(record.get("declared"))
    others = records.expect(record.get("other-line-ends", {}), dict)
    digests = {}
    for path, digest in records.expect(record.get("sha256", {}), dict).items():
        digests[path] = (digest, *records.expect(others.get(path, []), list))
    concluded = records.decode_conclusion(record.get("concluded"), NAME)
    if concluded is not None:
        concluded = concluded._replace(location=location)
    threshold = None
    if "threshold" in record:
        threshold = records.expect_number(record["threshold"])
    rules = records.expect(record.get("rules", 0), int)
    unread = records.expect(record.get("unread", ""), str) or None
    return SnapshotEntry(claims, threshold, concluded, digests, location, rules, unread)


def key_of(package: Package) -> str:
    """Returns a package's key in the file: its purl, then its source unless that is the default registry.

    The source's name counts too: it alone tells Conan's channels apart, and registries whose address is unknown.
    """
    purl = format_purl(package.ecosystem, package.name, package.version)
    origin = package.origin
    if origin == DEFAULT_REGISTRY:
        return purl
    url = without_secrets(origin.url or "")
    if url.startswith(("/", "file:")) or has_drive_letter(url):  # a path of one machine
        url = posixpath.basename(url.replace("\\", "/").rstrip("/"))
    pin = origin.revision
    if origin.kind in ("archive", "file"):
        pin = package.checksum
    return " ".join(part for part in (purl, origin.kind, url, origin.name, pin, origin.subdirectory) if part)


class Snapshot:
    """One licet.lock, which need not exist yet. Raises FileError if it exists and is unreadable."""

    def __init__(self, tree: Tree, path: str) -> None:
        text = tree.read_text(path)
        self.path = path
        self.exists = text is not None
        self.sections: dict[str, Section] = {}  # by `section_name`
        self.resolutions: dict[str, Any] = {}  # each file's `Lockfile.resolution`, by `section_name`
        self.edition = EDITION
        if text is not None:
            self.sections, self.resolutions, self.edition = _parse(text, path)
        self._origins: dict[str, PublicOrigins] = {}  # by the lockfile's path
        self._text = text or ""

    def section_name(self, lockfile: str) -> str:
        """Returns the name of a lockfile's section, which is its path from this file's folder."""
        return posixpath.relpath(f"/{lockfile}", f"/{posixpath.dirname(self.path)}")

    def answer(self, context: ProjectContext, lookups: Iterable[Lookup], threshold: float, *, deep: bool) -> None:
        """Fills in the incomplete lookups of a lockfile's packages from their entries. `deep` makes more of them so."""
        for lookup in lookups:
            lacks_files = deep and lookup.files is None and not lookup.files_matched
            if not lookup.is_incomplete and not lacks_files:
                continue
            entry = self.entry(context, lookup.package)
            if entry is None:
                trace_answer(lookup.package, NAME, Answer())
                continue
            answer = Answer(Declaration(entry.claims, NAME, entry.location))
            trace_answer(lookup.package, NAME, answer, entry.concluded)
            lookup.add_answer(answer)
            # A conclusion counts only for the statement that it was drawn for.
            if lookup.states(entry.claims) and entry.holds_at(threshold):
                lookup.concluded = entry.concluded
                # Under another threshold, the files are matched again if they are at hand.
                lookup.files_matched = entry.threshold == threshold
                lookup.is_recorded = lookup.files_matched
                lookup.is_outdated = entry.is_outdated
                lookup.unread = entry.unread

    def key_for(self, context: ProjectContext, package: Package) -> str:
        """Returns the key that a package's entry has, or will get.

        That of the public registry has no address, unless the file already has one with it, as release 0.1.0 wrote.
        """
        path = context.lockfile.path
        key = key_of(package)
        if package.origin.kind != "registry" or package.origin.url is None:
            return key
        if key in self.sections.get(self.section_name(path), ()):
            return key
        origin = self._origins.setdefault(path, PublicOrigins(context)).origin_of(package)
        return key_of(package._replace(origin=origin))

    def entry(self, context: ProjectContext, package: Package) -> SnapshotEntry | None:
        """Returns a package's entry, or None if it has none. Raises FileError for a malformed one."""
        section = self.section_name(context.lockfile.path)
        key = self.key_for(context, package)
        record = self.sections.get(section, {}).get(key)
        if record is None:
            return None
        location = Location(self.path, self._entry_lines.get((section, key)))
        try:
            return _decode_entry(record, location)
        except ValueError as error:
            raise FileError(f"the entry for {key} is malformed ({error})", at=location, hint=_REWRITE) from None

    @cached_property
    def _entry_lines(self) -> dict[tuple[str, str], int]:
        """The number of each entry's line, by its section and key."""
        opening_line = re.compile(_OPENING_LINE)
        numbers: dict[tuple[str, str], int] = {}
        section = ""
        for number, line in enumerate(self._text.split("\n"), start=1):
            match = opening_line.match(line)
            if not match:
                continue
            key = match["key"]
            if "\\" in key:
                key = json.loads(match["quoted"])
            if key in self.sections:
                section = key
            else:
                numbers.setdefault((section, key), number)
        return numbers


def render(sections: Mapping[str, Section], resolutions: Mapping[str, Any] | None = None) -> str:
    """Returns the text of a licet.lock with these sections: sorted JSON, with one line for each package."""
    lines = ["{", f'  "version": {VERSION},', f'  "edition": {EDITION},', '  "lockfiles": {']
    if sections:
        lines.append(",\n".join(_render_section(name, sections[name]) for name in sorted(sections)))
    if resolutions:
        lines += ["  },", '  "resolutions": {']
        lines.append(",\n".join(_render_resolution(name, resolutions[name]) for name in sorted(resolutions)))
    lines += ["  }", "}"]
    return "\n".join(lines) + "\n"


def _render_section(name: str, section: Section) -> str:
    entries = ",\n".join(f"      {json.dumps(key)}: {json.dumps(section[key])}" for key in sorted(section))
    return "\n".join([f"    {json.dumps(name)}: {{", entries, "    }"])


def _render_resolution(name: str, resolution: Any) -> str:
    """Writes an object with one line for each item of its lists and objects, so that changes show in a diff."""
    if not isinstance(resolution, dict):
        return f"    {json.dumps(name)}: {json.dumps(resolution)}"
    members = []
    for key, value in resolution.items():
        text = json.dumps(value)
        if isinstance(value, list) and value:
            text = "[\n" + ",\n".join(f"        {json.dumps(item)}" for item in value) + "\n      ]"
        elif isinstance(value, dict) and value:
            items = (f"        {json.dumps(inner)}: {json.dumps(item)}" for inner, item in value.items())
            text = "{\n" + ",\n".join(items) + "\n      }"
        members.append(f"      {json.dumps(key)}: {text}")
    return "\n".join([f"    {json.dumps(name)}: {{", ",\n".join(members), "    }"])


class _Content(NamedTuple):
    sections: dict[str, Section]
    resolutions: dict[str, Any]
    edition: int


def _parse(text: str, path: str) -> _Content:
    not_a_snapshot = FileError("the file was not written by `licet lock`", at=Location(path), hint=_REWRITE)
    document = parse_json(text, path)
    if not isinstance(document, dict):
        raise not_a_snapshot
    version = document.get("version")
    if isinstance(version, int) and version > VERSION:
        message = f"the file has format version {version}, and this licet reads version {VERSION}"
        raise FileError(message, at=Location(path), hint="upgrade licet")
    sections = document.get("lockfiles")
    if version != VERSION or not isinstance(sections, dict):
        raise not_a_snapshot
    if not all(isinstance(section, dict) for section in sections.values()):
        raise not_a_snapshot
    resolutions = document.get("resolutions", {})
    edition = document.get("edition", FIRST_EDITION)
    if not isinstance(resolutions, dict) or not isinstance(edition, int):
        raise not_a_snapshot
    return _Content(sections, resolutions, edition)
