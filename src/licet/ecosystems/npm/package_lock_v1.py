"""Turns the nested `dependencies` of a version 1 package-lock.json into the flat `packages` of later versions."""

from licet.ecosystems.common import json_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.npm.package_json import split_label
from licet.parsing import json_lines
from licet.parsing.json_lines import Object
from licet.parsing.values import Table, string


def flat_records(document: LockfileDocument) -> Object:
    """Returns the lockfile's records by the folder that each is installed in, with their lines."""
    records = Object()
    queue = [("", json_lockfile.load(document, json_lines.EVERY_LEVEL))]
    for prefix, parent in queue:  # which grows as the tree is walked
        children = json_lockfile.section(document, parent, "dependencies")
        for name, child in children.items():
            folder = f"{prefix}node_modules/{name}"
            records.lines[folder] = children.lines[name]
            records.spans[folder] = children.spans[name]
            if isinstance(child, Object):
                records[folder] = _upgraded(child)
                queue.append((f"{folder}/", child))
            else:
                records[folder] = child  # for the reader to report
    return records


def _upgraded(old: Table) -> Table:
    """A record with the field names of later versions."""
    record = {**old, "dependencies": old.get("requires"), "inBundle": old.get("bundled")}
    version = string(old.get("version"))
    if version.startswith("npm:"):  # an alias: `npm:real-name@1.0.0`
        record["name"], record["version"] = split_label(version.removeprefix("npm:"))
    elif ":" in version:  # a git, tarball or folder dependency has its address in place of a version
        record["resolved"] = version
    return record
