"""Which lockfiles and manifests a changed file affects, policies aside."""

import posixpath
import re
from collections.abc import Collection, Iterable, Iterator
from fnmatch import fnmatchcase

from licet.ecosystems import ECOSYSTEMS
from licet.ecosystems.common.snapshot_paths import NAME as SNAPSHOT_NAME
from licet.errors import FileError
from licet.fs.files import Tree
from licet.fs.globs import PathIndex
from licet.fs.paths import join
from licet.lockfiles import FORMATS, is_lockfile
from licet.lockfiles.formats import kind_of, readable_format_of
from licet.pipeline.projects import is_below

_OTHER_FORMATS = [file.format for row in ECOSYSTEMS.values() for file in row.dependency_files if file.format]
_MANIFESTS = PathIndex((name, True) for each in (*FORMATS, *_OTHER_FORMATS) for name in each.manifests)
# A policy may extend any TOML file, and a requirements file includes others, such as constraints.txt or base.in.
_OTHER_INPUTS = PathIndex((name, True) for name in (SNAPSHOT_NAME, "*.toml", "*constraints*.txt", "*.in"))
# A word that could be a path: `../base.txt` in `-r ../base.txt`, `-r../base.txt` or `<relativePath>../base.txt<`.
_PATH_WORD = re.compile(r"(?:-[rc])?(?P<path>[\w./+@-]+)")
_PROSE_ENDINGS = (".md", ".rst")


def is_read_by_checks(path: str) -> bool:
    """Returns whether a file is, by its name, a dependency file, a manifest, licet.lock or what could be a policy."""
    return is_lockfile(path) or bool(kind_of(path) or _MANIFESTS.get(path) or _OTHER_INPUTS.get(path))


def is_affected(lockfile: str, paths: Iterable[str]) -> bool:
    """Returns whether one of the paths is the lockfile, or a manifest or licet.lock that may belong to it.

    `lockfile` may also be a manifest that is judged for want of one.
    """
    companion_names = [SNAPSHOT_NAME]
    lockfile_format = readable_format_of(lockfile)
    if lockfile_format:
        companion_names += lockfile_format.manifests
    folder = posixpath.dirname(lockfile)
    for path in paths:
        if path == lockfile:
            return True
        # A workspace has its manifests below the lockfile, and sometimes one above.
        is_related = is_below(path, folder) or is_below(folder, posixpath.dirname(path))
        if is_related and any(fnmatchcase(posixpath.basename(path), name) for name in companion_names):
            return True
    return False


def manifests_including(tree: Tree, manifests: Iterable[str], paths: Iterable[str], files: Collection[str]) -> set[str]:
    """Returns the manifests that are among `paths`, or refer to one of them, directly or through others of `files`.

    No manifest is parsed, which could take a registry. So one that only mentions a path is returned too.
    """
    wanted = set(manifests)
    referrers: dict[str, list[str]] = {}
    seen = set(wanted)
    unread = list(wanted)
    while unread:
        referrer = unread.pop()
        for path in _paths_named_in(tree, referrer):
            if path in files and not path.endswith(_PROSE_ENDINGS):
                referrers.setdefault(path, []).append(referrer)
                if path not in seen:
                    seen.add(path)
                    unread.append(path)

    reached = set(paths)
    pending = list(reached)
    while pending:
        for referrer in referrers.get(pending.pop(), ()):
            if referrer not in reached:
                reached.add(referrer)
                pending.append(referrer)
    return wanted & reached


def _paths_named_in(tree: Tree, path: str) -> Iterator[str]:
    """Yields what each word of a file would mean as the path of a file, and of a folder with a file like this one."""
    try:
        text = tree.read_text(path) or ""
    except FileError:  # Reporting it is the check's job.
        return
    folder, name = posixpath.split(path)
    words = set(_PATH_WORD.findall(text))
    if "<parent>" in text:  # A POM need not say that its parent is in the folder above.
        words.add("..")
    for word in words:
        yield join(folder, word)
        yield join(folder, word, name)
