"""Completes a sparse checkout with the files that a check reads, for as long as the check takes."""

import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress

from licet import log
from licet.errors import FileError, LicetError
from licet.fs.files import Folder, Tree
from licet.fs.git import Commit, sparse_files
from licet.github.commits import Checkout
from licet.model.diagnostics import Location
from licet.pipeline.affected import is_read_by_checks
from licet.pipeline.projects import is_below

# What a dependency file may lead to, by name: NuGet.Config, .npmrc, .yarnrc.yml, LICENSE-MIT, COPYING.
_SUPPORTING_FILE = re.compile(r"(?i).*\.(config|props)|\.\w+rc(\.yml)?|(licen[cs]e|copying|unlicense|notice)\b.*")


@contextmanager
def completed_checkout(checkout: Checkout, named_paths: Sequence[str]) -> Iterator[None]:
    """Writes the dependency files, policies and license files that a sparse checkout lacks, and removes them after.

    So it does with the files among `named_paths`, which are paths on disk. Raises LicetError if that fails, unless
    those paths lack nothing.
    """
    tree = checkout.tree
    named = {checkout.tree_path(path) for path in named_paths}
    wanted = [path for path in _left_out(checkout) if path in named or _may_be_read(path)]
    with ExitStack() as cleanup:
        if wanted:
            log.debug("the checkout is sparse, so %s more files are read from its commit", len(wanted))
            try:
                files = _files_of_head(checkout, wanted)
                for path in wanted:
                    _write(tree, path, files.read_bytes(path), cleanup)
            except LicetError as error:
                _refuse_if_needed(wanted, named, error)
        yield


def _refuse_if_needed(left_out: list[str], named: set[str], error: LicetError) -> None:
    for path in left_out:
        if path in named or (is_read_by_checks(path) and any(is_below(path, folder) for folder in named)):
            raise LicetError(
                f"the sparse checkout lacks files that licet must read, such as {path}: {error.message}",
                hint="give the job `contents: read` and a token, or check out without `sparse-checkout`",
            ) from None


def _left_out(checkout: Checkout) -> list[str]:
    if checkout.commit is None:
        return []
    paths = sparse_files(checkout.tree.root)
    return [path for path in paths if not os.path.lexists(os.path.join(checkout.tree.root, path))]


def _may_be_read(path: str) -> bool:
    return is_read_by_checks(path) or _SUPPORTING_FILE.fullmatch(posixpath.basename(path)) is not None


def _files_of_head(checkout: Checkout, paths: Sequence[str]) -> Tree:
    head = Commit(checkout.tree.root, "HEAD")
    if checkout.clone.fetch_files(head, paths):
        return head
    return checkout.remote_commit(head.id)


def _write(tree: Folder, path: str, content: bytes | None, cleanup: ExitStack) -> None:
    on_disk = tree.locate(path)
    if content is None or on_disk is None:  # a submodule, or a link that leads nowhere
        return
    try:
        _make_folder(os.path.dirname(on_disk), cleanup)
        with open(on_disk, "xb") as file:
            cleanup.callback(_remove, on_disk)
            file.write(content)
    except OSError as error:
        raise FileError(f"cannot write the file ({error.strerror})", at=Location(path)) from None


def _make_folder(folder: str, cleanup: ExitStack) -> None:
    if not os.path.isdir(folder):
        _make_folder(os.path.dirname(folder), cleanup)
        os.mkdir(folder)
        cleanup.callback(_remove, folder)


def _remove(path: str) -> None:
    with suppress(OSError):  # such as a folder that now holds the SARIF report
        if os.path.isdir(path):
            os.rmdir(path)
        else:
            os.unlink(path)
