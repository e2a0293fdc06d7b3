"""The entries of a package-lock.json that are resolved to a path. No registry can confirm what they state."""

from licet import limits
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.common.lock_entry import LockEntry
from licet.ecosystems.common.origins import is_archive
from licet.ecosystems.common.package_files import PackageFiles
from licet.errors import LicetError
from licet.fs.archives import open_archive
from licet.model.packages import Origin
from licet.parsing.documents import parse_json
from licet.parsing.values import table


def correct_entry(document: LockfileDocument, entry: LockEntry, resolved: str) -> None:
    """Drops an entry's license if the archive in the repository states another, so that the archive is judged."""
    path = entry.origin.url or ""
    if resolved.startswith("npm:") or not (resolved.startswith("file:") or is_archive(path)):
        entry.origin = Origin("archive", path)  # npm fetches it as a specifier, such as `npm:other@1` or `2.0.0`
        return
    if entry.declared is None:
        return
    try:
        data = document.tree.read_bytes(document.beside(path), limits.DOWNLOAD)
        if data is None:
            return
        text = PackageFiles(open_archive(data)).text("package.json")
        manifest = table(parse_json(text or "{}", path))
    except LicetError:  # such as a Git LFS pointer
        return
    if manifest and license_field_claims(manifest) != entry.declared.claims:
        entry.declared = None
