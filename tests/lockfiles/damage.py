"""What must hold for any input, however damaged. The seeded tests and the fuzz target share it."""

from licet.errors import LicetError
from licet.lockfiles import requirement_location
from tests.lockfiles.reading import Files, read


def read_damaged(files):
    """The lockfile, or None if it was refused. Any other exception is a bug."""
    try:
        lockfile = read(files)
    except LicetError as error:
        assert error.at.path in files
        assert error.hint
        return None
    tree = Files(files)
    line_count = tree.read_text(lockfile.path).count("\n") + 1
    for package in lockfile.packages:
        assert isinstance(package.name, str)
        assert isinstance(package.version, str)
        assert 1 <= package.location.line <= line_count
        assert all(isinstance(part, str | None) for part in (*package.origin, package.checksum))
        if package.required_by:
            assert requirement_location(tree, package.required_by).path == package.required_by.manifest
    return lockfile


def is_silent(lockfile):
    return lockfile is not None and all(diagnostic.level == "notice" for diagnostic in lockfile.diagnostics)
