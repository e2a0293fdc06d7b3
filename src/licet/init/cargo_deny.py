"""Imports the `[licenses]` table of cargo-deny 0.20."""

import posixpath
from collections.abc import Iterator, Mapping

from licet.errors import FileError, PolicyError
from licet.expressions.later import is_range, published_from
from licet.expressions.tree import join_term, split_term
from licet.fs.files import Tree, join
from licet.init.crate_specs import CrateSpec, read_spec
from licet.init.draft import Draft, Value
from licet.init.survey import Survey
from licet.limits import MIB
from licet.model.licenses import LicenseFile
from licet.parsing.documents import parse_toml
from licet.parsing.toml_places import value_lines
from licet.policy.document import PolicyTable

FILES = ("deny.toml", ".deny.toml", ".cargo/deny.toml")
_EXCEPTION_FILES = ("deny.exceptions.toml", ".deny.exceptions.toml", ".cargo/deny.exceptions.toml")
_CARRIED = ("allow", "exceptions", "clarify", "confidence-threshold", "include-dev", "include-build", "private")
_NARROWS = "Cargo.lock records no targets or features, so licet checks every locked crate"


def import_from(survey: Survey, path: str) -> Draft | None:
    """None if the file says nothing about licenses."""
    document = _read(survey.tree, path)
    if document is None or "licenses" not in document:
        return None
    licenses = document.table("licenses")
    draft = Draft(f"imported from {path}")
    draft.allow_only(_allowed(draft, licenses))
    draft.set("unknown", "deny", "A missing license fails.")
    _scopes(draft, licenses)
    _threshold(draft, licenses)
    _exceptions(draft, [*licenses.tables("exceptions"), *_more_exceptions(survey.tree, path)])
    for table in licenses.tables("clarify"):
        _clarification(draft, survey, table)
    if any(project.lockfile.ecosystem != "cargo" for project in survey.projects):
        draft.differs(licenses.at(), "the policy also governs the lockfiles here that are not Cargo's")
    _name_the_rest(draft, document, licenses)
    return draft


def _read(tree: Tree, path: str) -> PolicyTable | None:
    try:
        text = tree.read_text(path, MIB)
        return None if text is None else PolicyTable(parse_toml(text, path), path, value_lines(text))
    except FileError as error:
        raise FileError(error.message, at=error.at, hint="correct the file") from None


def _more_exceptions(tree: Tree, path: str) -> Iterator[PolicyTable]:
    folder = posixpath.dirname(path).removesuffix(".cargo").rstrip("/")
    if document := next(filter(None, (_read(tree, join(folder, name)) for name in _EXCEPTION_FILES)), None):
        yield from document.tables("exceptions")


def _allowed(draft: Draft, table: PolicyTable) -> list[str]:
    """cargo-deny takes GNU ids literally. In a policy `-or-later` would allow every later version too."""
    listed = draft.licenses(table.texts("allow"))
    allowed: dict[str, None] = {}
    for term, at in listed.items():
        license, exception = split_term(term)
        first = published_from(license)[0] if is_range(license) else license
        allowed[own := join_term(first, exception)] = None
        if own != term and own not in listed:
            draft.differs(at, f"{term} became {own}, so a crate that offers only that version now passes too")
        elif own == term and first.endswith("-only"):
            draft.differs(at, f"{term} now also passes a crate whose -or-later license offers that version")
    return list(allowed)


def _flag(table: PolicyTable, key: str, default: bool) -> bool:
    value = table.values.get(key, default)
    if not isinstance(value, bool):
        raise table.wrong(key, "true or false")
    return value


def _scopes(draft: Draft, licenses: PolicyTable) -> None:
    draft.check_dev(_flag(licenses, "include-dev", False))
    if not _flag(licenses, "include-build", True):
        draft.leave_out(licenses.at("include-build"), "include-build: licet always checks build dependencies")


def _threshold(draft: Draft, licenses: PolicyTable) -> None:
    key = "confidence-threshold"
    if (value := licenses.values.get(key)) is None:
        return
    if type(value) in (int, float) and 0 < value <= 1:
        draft.set(key, value, "How closely a license file must match a known text.")
        draft.differs(licenses.at(key), f"{key} now applies to licet's own matcher, which scores texts differently")
    else:
        draft.leave_out(licenses.at(key), f"{key}: licet takes a number above 0 and at most 1")


def _exceptions(draft: Draft, tables: list[PolicyTable]) -> None:
    """cargo-deny applies only the first exception that matches a crate, and licet all of them."""
    earlier: dict[str, list[CrateSpec]] = {}
    for table in tables:
        written = spec = read_spec(table)
        before = earlier.setdefault(spec.name, [])
        if any(other.covers(spec) for other in before):
            draft.leave_out(table.at(), f"this exception for {spec.name}: an earlier one always matches first")
            continue
        for other in before if not spec.version else ():
            if other.version and spec.matches(other.version):
                spec = spec.without(other.version)
            elif not other.version:
                draft.differs(table.at(), f"a version of {spec.name} that several exceptions match now gets them all")
        before.append(written)
        allow, reason = _allowed(draft, table), table.text("reason") or f"Imported from {table.path}"
        values = {"package": spec.package, "versions": spec.versions, "allow": allow, "reason": reason}
        draft.add_table("exceptions", values, table.at())
    if tables:
        draft.differs(tables[0].at(), "a license that `exceptions` allows now also passes WITH an SPDX exception")


def _clarification(draft: Draft, survey: Survey, table: PolicyTable) -> None:
    """A policy pins a file by sha256, so the file itself is needed to carry its XXH32 over."""
    spec, at = read_spec(table), table.at()
    hashes = {join(file.required_text("path")): _hash_in(file) for file in table.tables("license-files")}
    stated = {"package": spec.package, "versions": spec.versions, "license": table.required_text("expression")}
    locked = {p.version: (project, p) for project, p in survey.crates(spec.name) if spec.matches(p.version)}
    if not hashes or not locked:
        if draft.add_table("clarifications", stated, at) and hashes:
            draft.differs(at, f"`clarify` for {spec.name} now holds whatever its files say: {_pin_it('locked')}")
        return
    pinned: list[Mapping[str, Value | None]] = []
    for version, (project, package) in locked.items():
        files = survey.files(project, package, list(hashes))
        if files is None:
            exact = {**stated, "package": CrateSpec(spec.name, version).package, "versions": None}
            if draft.add_table("clarifications", exact, at):
                draft.differs(at, f"`clarify` holds for {package.label} with its hash unchecked: {_pin_it('at hand')}")
        elif any(path not in files or _xxh32(files[path]) != digest for path, digest in hashes.items()):
            draft.leave_out(at, f"`clarify` for {package.label}: its files do not have the hashes given")
        elif (pin := {**stated, "file": (first := next(iter(hashes))), "sha256": files[first].sha256}) not in pinned:
            pinned.append(pin)
            if draft.add_table("clarifications", pin, at) and len(hashes) > 1:
                draft.differs(at, f"`clarify` for {spec.name} is now pinned to {first} alone, not to every file")


def _pin_it(state: str) -> str:
    return f"the crate is not {state}, so add `file` and `sha256` to pin its text"


def _hash_in(file: PolicyTable) -> int:
    value = file.values.get("hash")
    if type(value) is not int:
        raise PolicyError("the license file has no hash", at=file.at("hash"), hint="write one like hash = 0xbd0eed23")
    return value


def _xxh32(file: LicenseFile) -> int:
    """As cargo-deny computes it: of the text with each line ended by one LF."""
    from xxhash import xxh32_intdigest

    text = file.text if not file.text or file.text.endswith("\n") else file.text + "\n"
    return xxh32_intdigest(text.encode())


def _name_the_rest(draft: Draft, document: PolicyTable, licenses: PolicyTable) -> None:
    private = licenses.table("private")
    for key in (key for key, value in private.values.items() if value):
        why = "workspace members are never checked; list other private crates in the policy's `ignore`"
        draft.leave_out(private.at(key), f"private.{key}: {why}")
    for key in (key for key in licenses.values if key not in _CARRIED):
        draft.leave_out(licenses.at(key), f"licenses.{key}: licet has no such setting")
    for key in (key for key in document.values if key != "licenses"):
        why = _NARROWS if key in ("graph", "targets") else "not about licenses; keep cargo-deny for it"
        draft.leave_out(document.at(key), f"[{key}]: {why}")
