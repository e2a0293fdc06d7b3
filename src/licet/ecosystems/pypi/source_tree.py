"""Reads the license of a Python package that has not been built, from its pyproject.toml or setup.cfg."""

import re

from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.pypi.claims import python_claims
from licet.model.licenses import Claim
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, items, string_at, table

BUILD_FILES = ("pyproject.toml", "setup.cfg", "setup.py")

# The line to point at: `license = "MIT"`. In setup.cfg, an indented line continues the one before it.
_PYPROJECT_LICENSE_LINE = r"^[ \t]*license"
_SETUP_CFG_LICENSE_LINE = r"^license"

# The lines from `[metadata]` up to the next section.
_METADATA_SECTION = r"^\[metadata\]\n(?P<body>(?:(?!\[).*\n?)*)"
# license = MIT
_LICENSE_OPTION = r"^license[ \t]*[=:](?P<value>.*)"
# An indented item of `classifiers`: `License :: OSI Approved :: MIT License`.
_LICENSE_CLASSIFIER = r"^[ \t]+(License ::.*\S)"


def read_source_tree(files: PackageFiles) -> FoundPackage:
    """Returns what a source tree declares. setup.py is never run, so a license that only it states is not seen."""
    text = files.text("pyproject.toml") or ""
    pyproject = parse_toml(text, "pyproject.toml")
    claims = _table_claims(table(pyproject, "project")) or _table_claims(table(pyproject, "tool", "poetry"))
    if claims:
        return files.found_with(claims, "pyproject.toml", text, _PYPROJECT_LICENSE_LINE)

    text = files.text("setup.cfg") or ""
    claims = _setup_cfg_claims(text)
    if claims:
        return files.found_with(claims, "setup.cfg", text, _SETUP_CFG_LICENSE_LINE)
    return files.found_with(())


def _table_claims(project: Table) -> tuple[Claim, ...]:
    license_text = string_at(project, "license") or string_at(project, "license", "text")
    claims = python_claims(None, license_text, items(project, "classifiers"))
    license_file = string_at(project, "license", "file")
    if license_file and not claims:
        return (Claim("file", license_file),)
    return claims


def _setup_cfg_claims(text: str) -> tuple[Claim, ...]:
    section = re.search(_METADATA_SECTION, text, re.MULTILINE)
    if not section:
        return ()
    license_text = None
    option = re.search(_LICENSE_OPTION, section["body"], re.MULTILINE)
    if option:
        license_text = option["value"]
    classifiers = re.findall(_LICENSE_CLASSIFIER, section["body"], re.MULTILINE)
    return python_claims(None, license_text, classifiers)
