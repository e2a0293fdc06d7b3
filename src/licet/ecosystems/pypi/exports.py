"""Decides whether a requirements file only repeats what a lockfile has, so that it need not be judged."""

import re
from functools import lru_cache

from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.origins import without_credentials
from licet.ecosystems.common.project_files import ProjectFiles
from licet.ecosystems.pypi.releases import satisfies
from licet.ecosystems.pypi.requirements import PythonRequirement
from licet.ecosystems.pypi.requirements_file import read_requirements
from licet.ecosystems.pypi.wishes import Wishes, origin_of
from licet.errors import FileError
from licet.model.purl import python_name
from licet.parsing.documents import parse_json
from licet.parsing.values import string, table

# The start of a package in each of the TOML lockfiles. Finding it spares parsing them.
_LOCKED_PACKAGE = r'(?m)^name = "([^"\n]+)"$(?:\nversion = "([^"\n]+)")?'


def is_export_of(files: ProjectFiles, requirements: str, lockfile: str) -> bool:
    """Returns whether a lockfile has each package of a requirements file, as that file asks for it."""
    text = files.text(requirements)
    if text is None:
        return False
    wishes = Wishes(LockfileDocument(files.tree, requirements, text))
    read_requirements(wishes)
    if wishes.document.diagnostics:
        return False

    lockfile_text = files.text(lockfile) or ""
    for index in filter(None, [wishes.index.url, *wishes.extra_indexes]):
        if without_credentials(index).rstrip("/") not in lockfile_text:
            return False
    versions = _locked_versions(lockfile_text, lockfile)
    return all(_is_locked(wish.requirement, versions, lockfile_text) for wish in wishes.packages)


def _is_locked(requirement: PythonRequirement, versions: dict[str, list[str]], lockfile_text: str) -> bool:
    if requirement.name not in versions:
        return False
    if requirement.url:
        origin = origin_of(requirement.url)
        return all(part in lockfile_text for part in (origin.url or "", origin.revision or ""))
    return any(satisfies(version, requirement.specifier) for version in versions[requirement.name])


@lru_cache(maxsize=4)
def _locked_versions(text: str, path: str) -> dict[str, list[str]]:
    packages = re.findall(_LOCKED_PACKAGE, text)
    if path.endswith("Pipfile.lock"):
        try:
            categories = table(parse_json(text, path)).values()
        except FileError:
            return {}
        for category in categories:
            for name, record in table(category).items():
                packages.append((name, string(table(record).get("version")).lstrip("=")))
    versions: dict[str, list[str]] = {}
    for name, version in packages:
        versions.setdefault(python_name(name), []).append(version)
    return versions
