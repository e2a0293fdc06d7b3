"""Parses a setup.cfg into the tables that a pyproject.toml would have."""

import configparser

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.parsing.values import Table


def parse_setup_cfg(text: str, path: str) -> Table:
    """Returns the file's `project` table, and under `tool.setuptools.dynamic` the lists that it takes from files."""
    parser = configparser.RawConfigParser(strict=False)
    try:
        parser.read_string(text)
    except configparser.Error as error:
        errors = getattr(error, "errors", None) or [(getattr(error, "lineno", None), "")]
        raise FileError("the file is malformed", at=Location(path, errors[0][0]), hint="correct that line") from None
    sections = {name: dict(parser[name]) for name in parser.sections()}
    metadata = sections.get("metadata", {})
    options = {key.replace("-", "_"): value for key, value in sections.get("options", {}).items()}

    project: Table = {}
    dynamic: Table = {}
    for key, value in {"name": metadata.get("name"), "requires-python": options.get("python_requires")}.items():
        if value:
            project[key] = value
    if metadata.get("version", "")[:1].isdigit():  # not `attr: shop.__version__`
        project["version"] = metadata["version"]
    if metadata.get("license"):
        project["license"] = {"text": metadata["license"]}
    if metadata.get("classifiers"):
        project["classifiers"] = _items(metadata["classifiers"])
    if "install_requires" in options:
        _add_list(options["install_requires"], "dependencies", project, dynamic)
    for extra, value in sections.get("options.extras_require", {}).items():
        extras = project.setdefault("optional-dependencies", {})
        _add_list(value, extra, extras, dynamic.setdefault("optional-dependencies", {}))
    return {"project": project, "tool": {"setuptools": {"dynamic": dynamic}}}


def _add_list(value: str, key: str, stated: Table, from_files: Table) -> None:
    if value.strip().startswith("file:"):
        from_files[key] = {"file": [name.strip() for name in value.strip().removeprefix("file:").split(",")]}
    elif "\n" in value:
        stated[key] = _items(value)
    else:  # on one line, `;` separates the items, so there can be no marker
        stated[key] = _items(value.replace(";", "\n"))


def _items(value: str) -> list[str]:
    lines = (line.partition(" #")[0].strip() for line in value.split("\n"))
    return [line for line in lines if line]
