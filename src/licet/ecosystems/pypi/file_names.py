"""What the name of a requirements file says of it."""

import posixpath
import re

from licet.fs.globs import PathIndex

REQUIREMENTS_PATTERNS = ("*requirements*.txt", "requirements/*.txt")

_INDEX = PathIndex((pattern, True) for pattern in REQUIREMENTS_PATTERNS)
_DEV_FOLDERS = ("doc", "docs", "test", "tests")
_DEV_WORDS = frozenset(
    (*_DEV_FOLDERS, "dev", "devel", "develop", "development", "testing", "documentation", "lint", "linting", "typing")
)
_RUNTIME_WORDS = frozenset(("prod", "production", "runtime"))


def is_requirements_file(path: str) -> bool:
    """Returns whether a file is found and judged as a requirements file."""
    return bool(_INDEX.get(path)) and not is_constraints_file(path)


def is_constraints_file(path: str) -> bool:
    """Returns whether a file is named as one that only limits versions, such as `requirements/constraints.txt`."""
    words = _words(path)
    return "constraints" in words and "requirements" not in words


def is_for_development(path: str) -> bool:
    """Returns whether a file is named for what does not ship, as `requirements-dev.txt` is."""
    words = _words(path)
    if not _RUNTIME_WORDS.isdisjoint(words):
        return False
    folder = posixpath.dirname(path).removesuffix("/requirements")
    return not _DEV_WORDS.isdisjoint(words) or posixpath.basename(folder).lower() in _DEV_FOLDERS


def _words(path: str) -> list[str]:
    return re.findall(r"[a-z]+", posixpath.basename(path).lower())
