"""Tells which license files count in a package that ships only the folders that the project imports, as in Go."""

import posixpath
from collections.abc import Collection, Iterable

from licet.detection.filenames import is_license_folder, is_unshipped_path
from licet.model.licenses import LicenseFile


def has_files_in_subfolders(files: Iterable[LicenseFile]) -> bool:
    """Returns whether any of the files counts only if some subfolder is imported."""
    return any(_folder_covered_by(file) for file in files)


def linked_files(files: Iterable[LicenseFile], linked: Collection[str] | None) -> tuple[LicenseFile, ...]:
    """Returns the files that cover the `linked` folders. If those are unknown, all but those of tests and tools do."""
    if linked is None:
        return tuple(file for file in files if file.role != "nested" or not is_unshipped_path(file.path))
    return tuple(file for file in files if _folder_covered_by(file) in linked)


def _folder_covered_by(file: LicenseFile) -> str:
    """That of the package's own files is the top."""
    if file.role != "nested":
        return ""
    folder = posixpath.dirname(file.path)
    if is_license_folder(posixpath.basename(folder)):
        return posixpath.dirname(folder)
    return folder
