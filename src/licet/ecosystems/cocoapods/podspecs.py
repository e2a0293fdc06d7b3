"""The license in a pod's specification, which is JSON, or Ruby that is searched as text and never run."""

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.errors import Unavailable
from licet.model.licenses import Claim
from licet.parsing import ruby
from licet.parsing.documents import parse_json
from licet.parsing.values import Table, string_at, table

_LICENSE_ATTRIBUTE = "licenses?"
# `"license": "MIT"` in JSON, or `s.license = "MIT"` in Ruby
_LICENSE_LINE = rf'"{_LICENSE_ATTRIBUTE}"\s*:|{ruby.assignment(_LICENSE_ATTRIBUTE)}'


def read_podspec(folder: PackageFiles, path: str, pod_files: PackageFiles | None) -> FoundPackage | None:
    """The pod as the specification at a path in a folder declares it. None if there is no such file.

    `pod_files` are the pod's own files, or None if it is not installed.
    """
    text = folder.text(path)
    if text is None:
        return None
    license = _license_fields(text, path)
    license_file = string_at(license, "file")

    def files() -> PackageFiles:
        if pod_files is None:
            raise Unavailable("only its specification is installed", "run `pod install`")
        if license_file:
            return pod_files._replace(listed=(license_file,))
        return pod_files

    return folder.found_with(_claims(license), path, text, _LICENSE_LINE)._replace(files=files)


def _license_fields(text: str, path: str) -> Table:
    """The license's `type`, `file` and `text`, as far as they are given. A bare name counts as the `type`."""
    if path.endswith(".json"):
        specification = table(parse_json(text, path))
        license = specification.get("license") or specification.get("licenses")
        if isinstance(license, dict):
            return license
        return {"type": license}
    fields = ruby.hash_of(text, _LICENSE_ATTRIBUTE)
    if fields:
        return fields
    names = ruby.strings_of(text, _LICENSE_ATTRIBUTE) or []
    return {"type": " AND ".join(names)}


def _claims(license: Table) -> tuple[Claim, ...]:
    stated = string_at(license, "type") or string_at(license, "text")
    if stated:
        return (Claim("license", stated),)
    file = string_at(license, "file")
    if file:
        return (Claim("file", file),)
    return ()
