"""Decides whether a manifest or a requirements file asks for anything, and whether a lockfile covers it."""

import posixpath
import re

from licet.ecosystems.common.project_files import ProjectFiles
from licet.ecosystems.pypi.file_names import is_constraints_file, is_requirements_file
from licet.fs.paths import join
from licet.parsing.values import Table, strings, table

# A line of a requirements file that is neither empty nor a comment.
_REQUIREMENT_LINE = r"(?m)^[ \t]*[^#\s]"


def has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether a pyproject.toml asks for any package that no other file does. One that cannot be read may."""
    pyproject = files.data(path)
    if pyproject is None or _states_dependencies(pyproject):
        return True
    if "dependencies" not in strings(table(pyproject, "project").get("dynamic")):
        return False
    folder = posixpath.dirname(path)
    if "install_requires" in (files.text(join(folder, "setup.cfg")) or ""):
        return False
    named = _files_of_dependencies(pyproject)
    return not named or not all(is_requirements_file(join(folder, name)) for name in named)


def is_readable(files: ProjectFiles, path: str) -> bool:
    """Returns whether some of a pyproject.toml's dependencies can be told without building it."""
    pyproject = files.data(path)
    if pyproject is None:  # such as a template
        return False
    return _states_dependencies(pyproject) or bool(_files_of_dependencies(pyproject))


def setup_has_dependencies(files: ProjectFiles, path: str) -> bool:
    """Returns whether a setup.py or a setup.cfg may ask for a package."""
    text = files.text(path)
    return text is None or "install_requires" in text or "extras_require" in text


def has_requirements(files: ProjectFiles, path: str) -> bool:
    """Returns whether a file that is named like a requirements file asks for anything."""
    text = files.text(path)
    return not is_constraints_file(path) and (text is None or bool(re.search(_REQUIREMENT_LINE, text)))


def _files_of_dependencies(pyproject: Table) -> list[str]:
    """Returns the files from which setuptools takes a project's dependencies and extras; none if it takes no others."""
    dynamic = table(pyproject, "tool", "setuptools", "dynamic")
    if "dependencies" not in dynamic:
        return []
    names = []
    for source in (dynamic["dependencies"], *table(dynamic, "optional-dependencies").values()):
        named = table(source).get("file")
        names += strings(named) or strings([named])
    return names


def _states_dependencies(pyproject: Table) -> bool:
    sections = [pyproject, table(pyproject, "project")]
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
