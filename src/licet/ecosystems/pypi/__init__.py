"""Python packages, as Poetry, uv, PDM, Pipenv and `pylock.toml` lock them, or as pip would install them."""

from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.description import DependencyFile, Ecosystem, Format
from licet.ecosystems.common.document import LockfileDocument
from licet.ecosystems.common.graph import Graph
from licet.ecosystems.common.project_files import ProjectFiles, is_beside_or_mentioned
from licet.ecosystems.common.source import PackageSource
from licet.ecosystems.pypi import coverage
from licet.ecosystems.pypi.file_names import REQUIREMENTS_PATTERNS
from licet.model.licenses import ListRule

if TYPE_CHECKING:
    from licet.ecosystems.common.releases import Releases
    from licet.network.client import Client


def _read_poetry_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.poetry_lock import read

    return read(document)


def _read_uv_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.uv_lock import read

    return read(document)


def _read_pylock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.pylock import read

    return read(document)


def _read_pdm_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.pdm_lock import read

    return read(document)


def _read_pipfile_lock(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.pipfile_lock import read

    return read(document)


def _read_unlocked(document: LockfileDocument) -> Graph:
    from licet.ecosystems.pypi.unlocked import read

    return read(document)


def _is_export_of(files: ProjectFiles, requirements: str, lockfile: str) -> bool:
    from licet.ecosystems.pypi.exports import is_export_of

    return is_export_of(files, requirements, lockfile)


def _source(name: str, context: ProjectContext) -> PackageSource:
    from licet.ecosystems.pypi.source import PypiSource

    return PypiSource(name, context)


def _releases(context: ProjectContext, client: "Client") -> "Releases":
    from licet.ecosystems.pypi.other_versions import PypiReleases

    return PypiReleases(context, client)


def _line_of(text: str, path: str, name: str) -> int | None:
    from licet.ecosystems.pypi.requirement_lines import line_of

    return line_of(text, path, name)


def _version_key(version: str) -> object:
    from packaging.version import Version

    try:
        return Version(version)
    except ValueError:
        return None


ECOSYSTEM = Ecosystem(
    name="pypi",
    source=_source,
    releases=_releases,
    formats=(
        Format("poetry", ("poetry.lock",), ("pyproject.toml",), _read_poetry_lock, gaps_are_unchecked=False),
        Format("uv", ("uv.lock",), ("pyproject.toml",), _read_uv_lock, gaps_are_unchecked=False),
        Format("pylock", ("pylock.toml", "pylock.*.toml"), ("pyproject.toml",), _read_pylock, gaps_are_unchecked=False),
        Format("pdm", ("pdm.lock",), ("pyproject.toml",), _read_pdm_lock, gaps_are_unchecked=False),
        Format(
            "pipenv", ("Pipfile.lock",), ("Pipfile", "pyproject.toml"), _read_pipfile_lock, gaps_are_unchecked=False
        ),
    ),
    dependency_files=(
        DependencyFile(
            ("pyproject.toml",),
            "run `uv lock`, `poetry lock` or `pdm lock`",
            has_dependencies=coverage.has_dependencies,
            is_locked_by=is_beside_or_mentioned,
            line_of=_line_of,
            format=Format("pyproject", (), (), _read_unlocked),
            is_readable=coverage.is_readable,
        ),
        DependencyFile(("Pipfile",), "run `pipenv lock`", line_of=_line_of),
        DependencyFile(
            ("setup.py",),
            "lock it with `uv pip compile FILE -o pylock.toml`",
            has_dependencies=coverage.setup_has_dependencies,
            is_locked_by=is_beside_or_mentioned,
        ),
        DependencyFile(
            ("setup.cfg",),
            "lock it with `uv pip compile FILE -o pylock.toml`",
            has_dependencies=coverage.setup_has_dependencies,
            is_locked_by=is_beside_or_mentioned,
            line_of=_line_of,
            format=Format("setup-cfg", (), (), _read_unlocked),
        ),
        DependencyFile(
            REQUIREMENTS_PATTERNS,
            "lock it with `uv pip compile FILE -o pylock.toml` or `pip lock -r FILE`",
            has_dependencies=coverage.has_requirements,
            is_locked_by=_is_export_of,
            line_of=_line_of,
            format=Format("requirements", (), (), _read_unlocked),
        ),
    ),
    aliases=("pip", "poetry", "python"),
    # A setup.py that has no license to give can leave Python's word for that in the field.
    list_rule=ListRule(placeholders=("None",)),
    version_key=_version_key,
    installed_folders=("site-packages", "dist-packages", "__pypackages__", ".venv", ".tox", ".nox", ".eggs"),
    installed_marks=("pyvenv.cfg",),
)
