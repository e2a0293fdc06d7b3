"""Whether a pyproject.toml or a requirements file needs a lockfile, and which one stands for it."""

import re

from licet.ecosystems.common.project_files import ProjectFiles
from licet.model.purl import python_name
from licet.parsing.values import strings, table


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Whether a pyproject.toml asks for any package, for any tool. One that cannot be read may."""
    pyproject = files.data(path)
    if pyproject is None or "dependencies" in strings(table(pyproject, "project").get("dynamic")):
        return True
    holders = [pyproject, table(pyproject, "project")]
    holders += [table(pyproject, "tool", name) for name in ("poetry", "uv", "pdm")]
    holders += table(pyproject, "tool", "poetry", "group").values()
    for holder in holders:
        for key, needs in table(holder).items():
            is_only_python = isinstance(needs, dict) and needs.keys() == {"python"}
            if key.endswith(("dependencies", "dependency-groups")) and needs and not is_only_python:
                return True
    return False


def locks_all_of(files: ProjectFiles, requirements: str, lockfile: str) -> bool:
    """Whether a lockfile has every package that a requirements file names, as when that file is its export."""
    text = files.text(requirements)
    if text is None:
        return False
    locked = python_name(files.text(lockfile) or "")
    return all(f'"{python_name(name)}"' in locked for name in re.findall(r"(?m)^[ \t]*(\w[\w.-]*)", text))
