"""Reads the files of a tree, on every core if there are many."""

from __future__ import annotations

import hashlib
import os
from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from typing import Literal

from licet import limits
from licet.detection.detector import detect
from licet.detection.filenames import is_commentary, is_license_file
from licet.detection.matches import Findings
from licet.detection.workers import Workers
from licet.errors import FileError
from licet.fs.files import Folder, Tree, too_large
from licet.fs.paths import is_within, join
from licet.model.tuples import NamedTuple
from licet.parsing.documents import encoding_of
from licet.terminal import Progress

Skipped = Literal["binary", "oversized", "link", "unreadable"]

_VERSION_CONTROL = (".git", ".hg", ".svn")
_SNIFFED = 8192  # bytes
_FILES_PER_WORKER = 100  # fewer are read before another process has started
_BATCH = 16  # files

# Trees hold many copies of the same few license files.
_detect_again = lru_cache(maxsize=64)(detect)


class ScannedFile(NamedTuple):
    """What was found in one file, or why it was not read."""

    path: str
    size: int = 0
    sha256: str = ""
    findings: Findings = Findings()
    skipped: Skipped | None = None


def files_below(tree: Tree, folder: str) -> list[str]:
    """Returns every file's path, sorted. A folder that is not entered is listed in place of its files."""
    paths: list[str] = []
    waiting = [folder]
    entered = [tree.locate(folder) or ""] if isinstance(tree, Folder) else []
    while waiting:
        parent = waiting.pop()
        for name, is_folder in tree.entries(parent).items():
            path = join(parent, name)
            if name in _VERSION_CONTROL:
                continue
            if is_folder and _may_enter(tree, path, entered):
                waiting.append(path)
            else:
                paths.append(path)
    return sorted(paths)


def _may_enter(tree: Tree, path: str, entered: list[str]) -> bool:
    """A link is followed only to a part of the tree that is not read anyway."""
    if not isinstance(tree, Folder):
        return True
    real = tree.locate(path)
    if real is None or not os.access(real, os.R_OK | os.X_OK):
        return False
    if os.path.islink(os.path.join(tree.base, path)):
        if any(is_within(real, other) or is_within(other, real) for other in entered):
            return False
        entered.append(real)
    return True


def scan_files(tree: Tree, paths: Sequence[str], threshold: float) -> list[ScannedFile]:
    """Returns what each file holds, in order."""
    scanned = []
    with Progress("Scanning", len(paths)) as progress:
        for file in _scan_each(tree, paths, threshold):
            scanned.append(file)
            progress.advance()
    return scanned


def _scan_each(tree: Tree, paths: Sequence[str], threshold: float) -> Iterator[ScannedFile]:
    most_workers = 1
    if isinstance(tree, Folder):  # a commit or an archive cannot be handed to another process
        most_workers = len(paths) // _FILES_PER_WORKER
    batches = [paths[start : start + _BATCH] for start in range(0, len(paths), _BATCH)]
    return Workers(most_workers).map(partial(_scan_file, tree, threshold), batches)


def _scan_file(tree: Tree, threshold: float, path: str) -> ScannedFile:
    is_link = isinstance(tree, Folder) and os.path.islink(os.path.join(tree.base, path))
    try:
        data = tree.read_bytes(path, limits.LICENSE_FILE)
    except FileError as error:
        if error.message == too_large(path, limits.LICENSE_FILE).message:
            return ScannedFile(path, skipped="oversized")
        data = None
    if data is None:
        return ScannedFile(path, skipped="link" if is_link else "unreadable")
    text = _text_of(data)
    if text is None:
        return ScannedFile(path, len(data), skipped="binary")
    if is_license_file(path):
        findings = _detect_again(text, threshold, is_license=True)
    elif is_commentary(path):
        findings = detect(text, threshold, is_license=False)
    else:
        findings = detect(text, threshold, is_license=None)
    return ScannedFile(path, len(data), hashlib.sha256(data).hexdigest(), findings)


def _text_of(data: bytes) -> str | None:
    """None for a binary file. Line ends stay as they are, so that offsets count the file's own characters."""
    encoding = encoding_of(data)
    if encoding == "utf-8" and b"\0" in data[:_SNIFFED]:
        return None
    try:
        text = data.decode(encoding)
    except UnicodeDecodeError:
        if encoding != "utf-8":
            return None
        text = data.decode("cp1252", "replace")
    if "\0" in text[:_SNIFFED]:
        return None
    return text.removeprefix("\ufeff")
