"""Imports cargo-deny's `[[licenses.clarify]]` tables.

cargo-deny pins a license file by its XXH32 and a policy by its sha256, so carrying a pin over needs the file itself.
"""

from collections.abc import Mapping

from xxhash import xxh32_intdigest

from licet.errors import PolicyError
from licet.fs.paths import join
from licet.init.cargo_deny.crate_specs import CrateSpec, read_spec
from licet.init.draft import Draft
from licet.init.survey import Survey
from licet.model.licenses import LicenseFile
from licet.model.packages import Package
from licet.pipeline import FoundProject
from licet.policy.document import PolicyTable

_PIN_IT = "so add `file` and `sha256` to pin its text"


def import_clarification(draft: Draft, survey: Survey, table: PolicyTable) -> None:
    """Adds the clarifications that one `clarify` table amounts to, and notes what is lost. Raises PolicyError."""
    spec = read_spec(table)
    at = table.at()
    hashes = {join(file.required_text("path")): _read_hash(file) for file in table.tables("license-files")}
    license = table.required_text("expression")
    unpinned = {"package": spec.package, "versions": spec.versions, "license": license}
    if not hashes:
        draft.add_table("clarifications", unpinned, at)
        return

    locked = _locked_versions(survey, spec)
    if not locked:
        if draft.add_table("clarifications", unpinned, at):
            note = f"`clarify` for {spec.name} now holds whatever its files say: the crate is not locked, {_PIN_IT}"
            draft.note_difference(at, note)
        return

    pinned_path = next(iter(hashes))  # a policy pins one file
    pinned_digests = set()
    for project, package in locked:
        files = survey.files(project, package, list(hashes))
        if files is None:
            this_version = {"package": CrateSpec(spec.name, package.version).package, "license": license}
            if draft.add_table("clarifications", this_version, at):
                note = f"`clarify` holds for {package.label} with its hash unchecked: the crate is not at hand"
                draft.note_difference(at, f"{note}, {_PIN_IT}")
            continue
        if not _have_hashes(files, hashes):
            draft.note_left_out(at, f"`clarify` for {package.label}: its files do not have the hashes given")
            continue

        sha256 = files[pinned_path].sha256
        if sha256 in pinned_digests:  # another version has the same file
            continue
        pinned_digests.add(sha256)
        pinned = {**unpinned, "file": pinned_path, "sha256": sha256}
        if draft.add_table("clarifications", pinned, at) and len(hashes) > 1:
            note = f"`clarify` for {spec.name} is now pinned to {pinned_path} alone, not to every file"
            draft.note_difference(at, note)


def _locked_versions(survey: Survey, spec: CrateSpec) -> list[tuple[FoundProject, Package]]:
    """Each version of the spec that is locked, once, after a project that locks it."""
    by_version = {}
    for project, package in survey.crates(spec.name):
        if spec.matches(package.version):
            by_version[package.version] = (project, package)
    return list(by_version.values())


def _read_hash(file: PolicyTable) -> int:
    value = file.values.get("hash")
    if type(value) is not int:
        raise PolicyError("the license file has no hash", at=file.at("hash"), hint="write one like hash = 0xbd0eed23")
    return value


def _have_hashes(files: Mapping[str, LicenseFile], hashes: Mapping[str, int]) -> bool:
    return all(path in files and _xxh32(files[path]) == expected for path, expected in hashes.items())


def _xxh32(file: LicenseFile) -> int:
    """As cargo-deny computes it: of the text with each line ended by one LF."""
    text = file.text
    if text and not text.endswith("\n"):
        text += "\n"
    return xxh32_intdigest(text.encode())
