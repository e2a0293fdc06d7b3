"""Normalizes the names of Python packages, extras and groups."""

import re


def python_name(name: str) -> str:
    """Returns a name as PEP 503 normalizes it: `zq-lib` for `Zq_Lib`.

    Most lockfiles spell some name otherwise, and importing `packaging` for that takes a third as long as a check.
    """
    if "_" in name or "." in name or "--" in name:
        name = re.sub(r"[-_.]+", "-", name)
    return name.lower()
