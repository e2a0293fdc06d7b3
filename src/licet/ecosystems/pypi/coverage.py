"""Decides whether a pyproject.toml or a requirements file needs a lockfile, and whether a lockfile covers it."""

import re

from licet.ecosystems.common.project_files import ProjectFiles
from licet.ecosystems.pypi.names import python_name
from licet.parsing.values import Table, strings, table

# The name that starts a line of a requirements file: `zq-lib` in `zq-lib==1.0`, but nothing in `-r base.txt`.
_REQUIREMENT_NAME = r"^[ \t]*(\w[\w.-]*)"


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether a pyproject.toml asks for any package, for any tool. A file that cannot be read may."""
    pyproject = files.data(path)
    if pyproject is None:
        return True
    project = table(pyproject, "project")
    if "dependencies" in strings(project.get("dynamic")):
        return True

    sections = [pyproject, project]
    for tool in ("poetry", "uv", "pdm"):
        sections.append(table(pyproject, "tool", tool))
    for group in table(pyproject, "tool", "poetry", "group").values():
        sections.append(table(group))
    return any(_lists_dependencies(section) for section in sections)


def _lists_dependencies(section: Table) -> bool:
    for key, dependencies in section.items():
        if not dependencies or not key.endswith(("dependencies", "dependency-groups")):
            continue
        # Poetry lists the supported Python versions among the dependencies.
        is_only_python = table(dependencies).keys() == {"python"}
        if not is_only_python:
            return True
    return False


def locks_all_of(files: ProjectFiles, requirements: str, lockfile: str) -> bool:
    """Returns whether a lockfile has every package that a requirements file names, as when that file is its export."""
    requirements_text = files.text(requirements)
    if requirements_text is None:
        return False
    # Every lockfile format puts names in double quotes, so normalizing the whole text spares parsing it.
    lockfile_text = python_name(files.text(lockfile) or "")
    names = re.findall(_REQUIREMENT_NAME, requirements_text, re.MULTILINE)
    return all(f'"{python_name(name)}"' in lockfile_text for name in names)
