"""Tar and zip archives, read in memory. Nothing is extracted, and an oversized archive is refused before it unpacks."""

from licet.fs.archives.guards import check_folder_count
from licet.fs.archives.tar import TarArchive, first_member
from licet.fs.files import ListedTree, Subtree, Tree

__all__ = ["first_member", "open_archive"]

_ZIP_SIGNATURE = b"PK"


def open_archive(data: bytes, *, unwrap: bool = True) -> Tree:
    """Returns the files of a tar or zip archive. Raises Unavailable if it is damaged or over a limit.

    With `unwrap`, a single folder around all of the files is left out of their paths.
    """
    archive: ListedTree
    if data.startswith(_ZIP_SIGNATURE):
        from licet.fs.archives.zip import ZipArchive  # zipfile is slow to import, and most archives are tar

        archive = ZipArchive(data)
    else:
        archive = TarArchive(data)
    check_folder_count(archive.paths)

    top_entries = archive.entries("")
    if unwrap and len(top_entries) == 1:
        [(name, is_folder)] = top_entries.items()
        if is_folder and not name.endswith(".dist-info"):  # a wheel may hold nothing but its metadata
            return Subtree(archive, name)
    return archive
