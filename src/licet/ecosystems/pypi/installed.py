"""Finding a project's Python environment, as Poetry, uv, PDM and Pipenv place it."""

import os
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.package_files import PackageFiles
from licet.ecosystems.pypi.config import poetry_folder
from licet.ecosystems.pypi.metadata import same_version
from licet.errors import LicetError
from licet.fs.files import Folder, Tree, join, names_in
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.packages import Package
from licet.model.purl import python_name
from licet.parsing.documents import parse_json, parse_toml
from licet.parsing.values import string_at, table

_INFO = re.compile(r"(.+?)-(\d[^-]*)(?:-py[\d.]+)?\.(?:dist|egg)-info")


class Environments:
    """The distributions in each environment that may be the project's. Only the locked version counts in any."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context

    def candidates(self, package: Package) -> Iterator[PackageFiles]:
        for version, tree, path in self._distributions.get(package.name, ()):
            # A dependency from git or a path may have no version in the lockfile; its direct_url.json tells it.
            if package.origin.kind == "git" or same_version(version.replace("_", "+"), package.version):
                if isinstance(tree, Folder) and tree is not self._context.folder:
                    real = tree.locate(path)
                    contents = self._context.package_files_on_disk(real) if real else None
                else:
                    contents = self._context.package_files(path)
                if contents and _has_the_source(contents, package, version):
                    yield contents

    @cached_property
    def _distributions(self) -> dict[str, list[tuple[str, Tree, str]]]:
        found = defaultdict(list)
        context = self._context
        places: list[tuple[Tree, str]] = [
            (context.folder, join(context.directory, name)) for name in self._in_project()
        ]
        places += [(Folder(path), "") for path in self._elsewhere() if os.path.isdir(path)]
        for tree, root in places:
            for folder in _package_folders(tree, root):
                for name in tree.entries(folder):
                    if match := _INFO.fullmatch(name):
                        found[python_name(match[1])].append((match[2], tree, join(folder, name)))
        return found

    def _in_project(self) -> list[str]:
        """The folders beside the lockfile that are environments, by their name or their pyvenv.cfg."""
        context, usual = self._context, (".venv", "venv", "__pypackages__")
        folders = [name for name, is_folder in context.folder.entries(context.directory).items() if is_folder]
        marked = [
            name for name in folders if os.path.exists(os.path.join(context.directory_on_disk, name, "pyvenv.cfg"))
        ]
        return list(dict.fromkeys([*(name for name in usual if name in folders), *marked]))

    def _elsewhere(self) -> Iterator[str]:
        project = self._context.directory_on_disk
        if path := os.environ.get("UV_PROJECT_ENVIRONMENT"):
            yield os.path.join(project, path)
        # Under pre-commit these name the hook's own environment.
        if not os.environ.get("PRE_COMMIT"):
            if path := os.environ.get("VIRTUAL_ENV"):
                yield path
            if (path := os.environ.get("CONDA_PREFIX")) and os.environ.get("CONDA_DEFAULT_ENV") != "base":
                yield path
        central = {"poetry.lock": self._of_poetry, "pdm.lock": self._of_pdm, "Pipfile.lock": self._of_pipenv}
        if find := central.get(posixpath.basename(self._context.lockfile.path)):
            yield from find(os.path.realpath(project))

    def _of_poetry(self, project: str) -> Iterator[str]:
        settings = {}
        with suppress(LicetError):
            for config in self._context.user_configs(poetry_folder("config.toml")):
                settings = parse_toml(config.text, config.label) if config.own else {}
        default = user_folder("cache", "pypoetry", *(["Cache"] if os.name == "nt" else []))
        cache = os.environ.get("POETRY_CACHE_DIR") or string_at(settings, "cache-dir") or default
        folder = os.environ.get("POETRY_VIRTUALENVS_PATH") or string_at(settings, "virtualenvs", "path")
        folder = os.path.expanduser((folder or os.path.join(cache, "virtualenvs")).replace("{cache-dir}", cache))
        return _named_by_hash(folder, "sha256", os.path.normcase(project))

    def _of_pdm(self, project: str) -> Iterator[str]:
        folder = os.environ.get("PDM_VENV_LOCATION") or user_folder("data", "pdm", "venvs")
        return _named_by_hash(folder, "md5", project.replace(os.sep, "/"))

    def _of_pipenv(self, project: str) -> Iterator[str]:
        default = home(".virtualenvs") if os.name == "nt" else xdg_folder("data", "virtualenvs")
        folder = os.path.expanduser(os.environ.get("WORKON_HOME") or default)
        return _named_by_hash(folder, "sha256", os.path.join(project, "Pipfile"))


def _named_by_hash(folder: str, algorithm: str, path: str) -> Iterator[str]:
    """Each of these tools names an environment with eight base64 characters of a hash of the project's path."""
    if names := names_in(folder):
        import base64
        import hashlib

        digest = hashlib.new(algorithm, os.fsencode(path), usedforsecurity=False).digest()
        mark = base64.urlsafe_b64encode(digest).decode()[:8]
        yield from (os.path.join(folder, name) for name in names if f"-{mark}" in name)


def _package_folders(tree: Tree, root: str) -> Iterator[str]:
    for name in tree.entries(root):
        if name in ("lib", "Lib", "lib64"):
            inner = tree.entries(join(root, name))
            yield from (
                join(root, name, entry, "site-packages") for entry in inner if entry.startswith(("python", "pypy"))
            )
            yield join(root, name, "site-packages")
        elif re.fullmatch(r"\d\.\d+", name):  # __pypackages__
            yield join(root, name, "lib")


def _has_the_source(contents: PackageFiles, package: Package, version: str) -> bool:
    """Installers record every source but an index in direct_url.json (PEP 610), and their own name in INSTALLER."""
    try:
        text = contents.text("direct_url.json")
        if text is None:
            # pylock.toml may give a private index's file by its address alone: an archive with no checksum.
            is_indexed = package.origin.kind == "registry" or (
                package.origin.kind == "archive" and not package.checksum
            )
            unrecorded = is_indexed or contents.text("INSTALLER") is None
            return unrecorded and (package.origin.kind != "git" or same_version(version, package.version))
        record = table(parse_json(text, "direct_url.json"))
    except LicetError:
        return False
    if package.origin.kind == "git":
        return string_at(record, "vcs_info", "commit_id") == package.origin.revision
    url = string_at(record, "url") or ""
    if package.origin.kind == "archive":
        return (
            url.partition("#")[0].rpartition("/")[2] == (package.origin.url or "").partition("#")[0].rpartition("/")[2]
        )
    # Poetry before 1.4 installed an index's wheels from its cache, by their path.
    return (
        url.startswith("file:")
        and "vcs_info" not in record
        and (package.origin.kind == "file" or "archive_info" in record)
    )
