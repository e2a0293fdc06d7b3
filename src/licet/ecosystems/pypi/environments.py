"""Finds the folders that may hold a project's Python environment, as Poetry, uv, PDM and Pipenv place it."""

import os
import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.pypi.config_files import poetry_config_path
from licet.errors import LicetError
from licet.fs.disk import names_in
from licet.fs.files import Folder, Tree
from licet.fs.paths import join
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.tuples import NamedTuple
from licet.parsing.documents import parse_toml
from licet.parsing.values import Table, string_at

_USUAL_NAMES = (".venv", "venv", "__pypackages__")
_PATH_HASH_LENGTH = 8

# A folder of `__pypackages__` (PEP 582): `3.12`.
_PYTHON_VERSION = r"\d\.\d+"
# `version = 3.12.4` or `version_info = 3.12.4.final.0`, in pyvenv.cfg.
_CONFIGURED_VERSION = r"(?m)^version(?:_info)? *= *([0-9]\.[0-9]{1,3}(?:\.[0-9]{1,3})?)"
# The version in `lib/python3.12/site-packages` or `__pypackages__/3.12/lib`.
_VERSION_IN_PATH = r"([0-9]\.[0-9]{1,3})t?/(?:site-packages|lib)$"


class Interpreter(NamedTuple):
    """The Python of an environment."""

    version: str  # `3.12.4` or `3.12`; empty if it cannot be told
    is_pypy: bool = False

    @property
    def variables(self) -> dict[str, str]:
        """The variables of markers that name the implementation."""
        name = "CPython"
        if self.is_pypy:
            name = "PyPy"
        return {"platform_python_implementation": name, "implementation_name": name.lower()}


def all_environments(context: ProjectContext) -> Iterator[tuple[Folder, str]]:
    """Yields each environment that may be the project's, as a tree and a path in it. The likeliest comes first."""
    for path in environments_in_project(context):
        yield context.folder, path
    for path in environments_elsewhere(context):
        yield Folder(path), ""


def installed_interpreter(context: ProjectContext) -> Interpreter | None:
    """Returns the Python of the project's environment, or None if it has no environment."""
    for tree, environment in all_environments(context):
        folders = list(site_packages_folders(tree, environment))
        if not folders:
            continue
        configuration = ""
        with suppress(LicetError):  # the folder's name still tells
            configuration = tree.read_text(join(environment, "pyvenv.cfg")) or ""
        version = re.search(_CONFIGURED_VERSION, configuration) or re.search(_VERSION_IN_PATH, folders[0])
        is_pypy = "implementation = PyPy" in configuration or "lib/pypy" in folders[0]
        if version is None:
            return Interpreter("", is_pypy)
        return Interpreter(version[1], is_pypy)
    return None


def environments_in_project(context: ProjectContext) -> list[str]:
    """Returns the repository paths of the folders beside the lockfile that have a usual name or a pyvenv.cfg.

    A requirements file often lies in a subfolder, so for one the nearest folder that has any counts.
    """
    for parent in context.folder.upwards(context.directory):
        folders = [name for name, is_folder in context.folder.entries(parent).items() if is_folder]
        names = [name for name in _USUAL_NAMES if name in folders]
        for name in folders:
            if name not in names and os.path.exists(os.path.join(context.folder.base, parent, name, "pyvenv.cfg")):
                names.append(name)
        if ".pixi" in folders:
            names += [f".pixi/envs/{name}" for name in context.folder.entries(join(parent, ".pixi/envs"))]
        if names or not context.lockfile.path.endswith(".txt"):
            return [join(parent, name) for name in names]
    return []


def environments_elsewhere(context: ProjectContext) -> list[str]:
    """Returns the paths on disk of the active environment, and of those that a package manager keeps for a project."""
    paths = []
    uv_environment = os.environ.get("UV_PROJECT_ENVIRONMENT")
    if uv_environment:
        paths.append(os.path.join(context.directory_on_disk, uv_environment))
    paths += _active_environments()
    paths += _managed_environments(context)
    return [path for path in paths if os.path.isdir(path)]


def site_packages_folders(tree: Tree, environment: str) -> Iterator[str]:
    """Yields the folders of an environment in which packages may be installed. Not all of them exist."""
    for name in tree.entries(environment):
        folder = join(environment, name)
        if name in ("lib", "Lib", "lib64"):
            for interpreter in tree.entries(folder):
                if interpreter.startswith(("python", "pypy")):
                    yield join(folder, interpreter, "site-packages")
            yield join(folder, "site-packages")  # on Windows
        elif re.fullmatch(_PYTHON_VERSION, name):
            yield join(folder, "lib")


def _active_environments() -> list[str]:
    if os.environ.get("PRE_COMMIT"):  # the active environment is then the hook's own
        return []
    paths = [os.environ.get("VIRTUAL_ENV")]
    if os.environ.get("CONDA_DEFAULT_ENV") != "base":
        paths.append(os.environ.get("CONDA_PREFIX"))
    return [path for path in paths if path]


def _managed_environments(context: ProjectContext) -> list[str]:
    """Poetry, PDM and Pipenv each keep environments in one folder, and name each with a hash of its project's path."""
    lockfile_name = posixpath.basename(context.lockfile.path)
    project_path = os.path.realpath(context.directory_on_disk)
    if lockfile_name == "poetry.lock":
        return _named_by_hash(_poetry_environments_folder(context), "sha256", os.path.normcase(project_path))
    if lockfile_name == "pdm.lock":
        folder = os.environ.get("PDM_VENV_LOCATION") or user_folder("data", "pdm", "venvs")
        return _named_by_hash(folder, "md5", project_path.replace(os.sep, "/"))
    if lockfile_name == "Pipfile.lock":
        return _named_by_hash(_pipenv_environments_folder(), "sha256", os.path.join(project_path, "Pipfile"))
    return []


def _poetry_environments_folder(context: ProjectContext) -> str:
    settings: Table = {}
    with suppress(LicetError):  # with a broken configuration, the default folder is still worth a look
        for config in context.user_configs(poetry_config_path("config.toml")):
            if config.own:
                settings = parse_toml(config.text, config.label)

    default_cache = user_folder("cache", "pypoetry")
    if os.name == "nt":
        default_cache = os.path.join(default_cache, "Cache")
    cache = os.environ.get("POETRY_CACHE_DIR") or string_at(settings, "cache-dir") or default_cache
    folder = (
        os.environ.get("POETRY_VIRTUALENVS_PATH")
        or string_at(settings, "virtualenvs", "path")
        or os.path.join(cache, "virtualenvs")
    )
    return os.path.expanduser(folder.replace("{cache-dir}", cache))


def _pipenv_environments_folder() -> str:
    default = xdg_folder("data", "virtualenvs")
    if os.name == "nt":
        default = home(".virtualenvs")
    return os.path.expanduser(os.environ.get("WORKON_HOME") or default)


def _named_by_hash(folder: str, algorithm: str, hashed_path: str) -> list[str]:
    """Returns the environments in a folder whose names hold the hash of a path, as `shop-Xk3_a9Qz-py3.12` does."""
    names = names_in(folder)
    if not names:
        return []
    import base64  # these two are slow to import, and the folder is often missing
    import hashlib

    digest = hashlib.new(algorithm, os.fsencode(hashed_path), usedforsecurity=False).digest()
    path_hash = base64.urlsafe_b64encode(digest).decode()[:_PATH_HASH_LENGTH]
    return [os.path.join(folder, name) for name in names if f"-{path_hash}" in name]
