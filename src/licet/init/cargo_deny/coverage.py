"""Tells which of a repository's lockfiles a deny.toml is for. cargo-deny judges one workspace a run."""

import posixpath

from licet.fs.paths import join
from licet.init.survey import Survey
from licet.pipeline.projects import is_below

_LOCKFILE = "Cargo.lock"
_CONFIGURATION_FOLDERS = (".cargo", ".config")


def project_folder(path: str) -> str:
    """Returns the folder that a configuration file is for: `a` for `a/deny.toml` and for `a/.config/deny.toml`."""
    folder = posixpath.dirname(path)
    if posixpath.basename(folder) in _CONFIGURATION_FOLDERS:
        return posixpath.dirname(folder)
    return folder


def judged_lockfiles(survey: Survey, path: str) -> list[str]:
    """Returns the Cargo.lock at or above a configuration's folder, or else the outermost ones that are no fixtures."""
    lockfiles = {each for each in survey.paths if posixpath.basename(each) == _LOCKFILE}
    folder = project_folder(path)
    for above in survey.tree.upwards(folder):
        if join(above, _LOCKFILE) in lockfiles:
            return [join(above, _LOCKFILE)]

    outermost = []
    for lockfile in sorted(lockfiles):
        _own_folder, *folders_above = survey.tree.upwards(posixpath.dirname(lockfile))
        is_nested = any(join(above, _LOCKFILE) in lockfiles for above in folders_above)
        if not is_nested and survey.fixture_folder(lockfile) is None:
            outermost.append(lockfile)
    return [lockfile for lockfile in outermost if is_below(lockfile, folder)] or outermost
