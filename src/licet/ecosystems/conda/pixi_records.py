"""One record of pixi.lock's `packages`: a conda package or a Python distribution."""

import re

from licet.ecosystems.common import origins
from licet.ecosystems.common.document import LockfileDocument, quoted
from licet.ecosystems.common.graph import LockEntry
from licet.model.diagnostics import Location
from licet.model.licenses import Claim, Declaration
from licet.model.packages import DEFAULT_REGISTRY, Artifact, Origin
from licet.model.purl import python_name, unquote
from licet.model.tuples import NamedTuple
from licet.network.urls import host_of
from licet.parsing.values import Table, string, strings
from licet.parsing.yaml_lines import Mapping

# https://conda.example.test/zq/linux-64/zq-solver-1.2.0-h0_0.conda
_CONDA_FILE = r"(?:(?P<channel>.+)/[^/]+/)?(?P<name>[^/]+)-(?P<version>[^/-]+)-[^/-]+\.(?:conda|tar\.bz2)"
_SOURCE_PACKAGE = r"(?P<name>[^\s\[]+)(?:\[\w*\])? @ (?P<address>.+)"  # zq[0a1b2c3d] @ packages/zq
_NAME = r"[\w.-]*"  # the start of `python >=3.12` or `zq-lib[fast]>=1`


class Record(NamedTuple):
    """A locked file or folder. The names are in Python's normal form."""

    name: str
    entry: LockEntry | None  # None for a folder of the project's own
    needs: list[str]
    needs_for_extras: list[str]


def address_of(item: Table) -> str:
    """Returns what a record is known by, given the record or an environment's reference to it."""
    for key in ("conda", "conda_source", "pypi", "url", "path"):  # the last two are of versions 4 and 5
        if string(item.get(key)):
            return string(item[key])
    return ""


def read_record(document: LockfileDocument, record: Mapping, line: int, indexes: list[str]) -> Record | None:
    """Returns a record, or reports it and returns None. `indexes` are the Python indexes of the environments."""
    if "pypi" in record or record.get("kind") == "pypi":
        return _python_record(document, record, line, indexes)
    return _conda_record(document, record, line)


def _conda_record(document: LockfileDocument, record: Mapping, line: int) -> Record | None:
    address = address_of(record)
    name = string(record.get("name"))
    version = string(record.get("version"))
    source = re.fullmatch(_SOURCE_PACKAGE, address)
    if source:
        name, address = source["name"], source["address"]
    origin = _direct_origin(address)
    file = re.fullmatch(_CONDA_FILE, unquote(address))
    if file:
        # The file's name says what is installed, whatever the fields say.
        name, version = file["name"], file["version"]
        if file["channel"] and origin.kind == "archive":
            origin = origins.registry(file["channel"])
    if not name or not address:
        document.report_bad_entry(line, f"{quoted(address)} is not the address of a conda package")
        return None

    needs = required_names(strings(record.get("depends")))
    if origin.kind == "file" and not file:
        return Record(python_name(name), None, needs, [])
    entry = _entry(record, name, version or origin.revision or "", line, origin)
    if string(record.get("license")):
        location = Location(document.path, record.lines["license"])
        entry.declared = Declaration((Claim("license", record["license"]),), "lockfile", location)
    return Record(python_name(name), entry, needs, [])


def _python_record(document: LockfileDocument, record: Mapping, line: int, indexes: list[str]) -> Record | None:
    address = address_of(record)
    name = python_name(string(record.get("name")))
    version = string(record.get("version"))
    origin = _direct_origin(address.removeprefix("direct+"))
    requirements = strings(record.get("requires_dist"))
    needs = required_names([text for text in requirements if "extra" not in text.partition(";")[2]])
    if name and address and origins.is_folder(origin):
        return Record(name, None, needs, required_names(requirements))
    if not name or not version or not address:
        document.report_bad_entry(line, "the Python package has no name, version or address")
        return None

    if origin.kind == "archive" and not address.startswith("direct+"):
        origin = _index_of(address, [string(record["index"])] if "index" in record else indexes)
    entry = _entry(record, name, version, line, origin)
    entry.ecosystem = "pypi"
    return Record(name, entry, needs, required_names(requirements))


def _entry(record: Mapping, name: str, version: str, line: int, origin: Origin) -> LockEntry:
    for key in ("conda", "conda_source", "name"):
        line = record.lines.get(key, line)
    entry = LockEntry(name, version, line, origin)
    checksum = None
    if string(record.get("sha256")):
        checksum = f"sha256:{record['sha256']}"
    if origin.kind == "registry":
        entry.artifacts = (Artifact(origins.without_credentials(address_of(record)), checksum),)
    else:
        entry.checksum = checksum or ""
    return entry


def _direct_origin(address: str) -> Origin:
    if not address.startswith("git+"):
        return origins.archive(address.partition("#")[0])
    repository, _, commit = address.partition("#")
    repository, _, query = repository.partition("?")
    return origins.git(repository, commit, origins.parameters(query).get("subdirectory", ""))


def _index_of(address: str, indexes: list[str]) -> Origin:
    """Before version 7, a record does not name its index. The public one keeps its files on another host."""
    likely = indexes
    if len(indexes) > 1:
        likely = [index for index in indexes if host_of(index) == host_of(address)]
    if not likely:
        return DEFAULT_REGISTRY
    return origins.registry(likely[0])


def required_names(requirements: list[str]) -> list[str]:
    """Returns the name in each of conda's or Python's requirements, in Python's normal form."""
    return [python_name(re.findall(_NAME, requirement.strip())[0]) for requirement in requirements]
