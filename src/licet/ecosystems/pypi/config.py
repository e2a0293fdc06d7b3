"""Decides which index Poetry, uv, PDM, Pipenv or pip would ask for a package, and with which credentials."""

import os
import posixpath
import re
from fnmatch import fnmatchcase
from functools import cached_property
from typing import TYPE_CHECKING

from licet.ecosystems.common.context import ProjectContext
from licet.ecosystems.common.netrc import netrc_logins
from licet.ecosystems.pypi.config_files import ConfigFiles
from licet.ecosystems.pypi.locked_files import extra_indexes_of
from licet.model.packages import Package
from licet.model.tuples import NamedTuple
from licet.network.settings import NetworkSettings
from licet.network.urls import basic, host_of, same_address, variable_name
from licet.parsing.values import Table, items, string_at, strings, table, tables

if TYPE_CHECKING:
    from licet.network.trust import Trust

_DEFAULT_INDEX_VARIABLES = ("UV_DEFAULT_INDEX", "UV_INDEX_URL", "PIP_INDEX_URL")
_OTHER_INDEX_VARIABLES = ("UV_INDEX", "UV_EXTRA_INDEX_URL", "PIP_EXTRA_INDEX_URL", "PIPENV_PYPI_MIRROR", "PDM_PYPI_URL")
# Each is followed by the index's name and the field, as in UV_INDEX_ACME_PASSWORD.
_LOGIN_VARIABLE_PREFIXES = ("POETRY_HTTP_BASIC", "UV_INDEX", "PDM_PYPI")

# One item of a list of indexes: `https://pypi.example.test/simple`, or uv's `acme=https://pypi.example.test/simple`.
_LISTED_INDEX = r"(?:(?P<name>[\w.-]+)=)?(?P<url>https?://\S+)"
# POETRY_REPOSITORIES_ACME_URL
_NAMED_INDEX_VARIABLE = r"(?:POETRY_REPOSITORIES|PDM_PYPI)_(?P<name>\w+)_URL"
# POETRY_CERTIFICATES_ACME_CERT
_CERTIFICATE_VARIABLE = r"POETRY_CERTIFICATES_\w+_CERT"


class _Index(NamedTuple):
    name: str  # empty if it has none
    url: str


class PythonConfig:
    """The indexes and credentials for one lockfile. Files are read on first use: most lockfiles name their indexes."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._files = ConfigFiles(context)
        self._lockfile_name = posixpath.basename(context.lockfile.path)

    def indexes(self, package: Package) -> tuple[str | None, ...]:
        """Returns the URLs of the indexes that a package may be from, in the order to ask. None is the public index."""
        return (*extra_indexes_of(package), *self._main_indexes(package))

    def _main_indexes(self, package: Package) -> tuple[str | None, ...]:
        if package.origin.url or self._lockfile_name in ("poetry.lock", "uv.lock"):
            return (package.origin.url,)
        if self._lockfile_name == "Pipfile.lock":
            return (os.environ.get("PIPENV_PYPI_MIRROR") or None,)
        if self._lockfile_name == "pdm.lock":
            return self._pdm_indexes(package.name)
        return self._pip_indexes

    def user_settings(self) -> NetworkSettings:
        """Returns the addresses, proxy and certificates that the user's own configuration names."""
        proxy = os.environ.get("PIP_PROXY") or self._files.pip.get("proxy")
        addresses = [index.url for index in self._user_indexes]
        addresses += [f"https://{host}/" for host in self._netrc_logins]
        return NetworkSettings(addresses=tuple(addresses), proxy=proxy, ca_files=self._ca_files())

    def authorization(self, url: str, package: Package, trust: "Trust") -> str | None:
        """Returns the Authorization header for an index: from a login under one of its names, or else from .netrc."""
        index_names = [package.origin.name]
        for index in (*self._user_indexes, *self._project_indexes):
            if same_address(index.url, url):
                index_names.append(index.name)

        for index_name in index_names:
            if not index_name:
                continue
            name = variable_name(index_name)
            login = self._login_named(name)
            # The repository can give any URL this name. `trust` compares it with the URLs that the user gave it.
            user_urls = [index.url for index in self._user_indexes if variable_name(index.name) == name]
            if login and trust.lends(name, url, user_urls):
                return login
        return self._netrc_logins.get(host_of(url))

    def _login_named(self, name: str) -> str | None:
        username = self._login_field(name, "username")
        password = self._login_field(name, "password")
        if not username and not password:
            return None
        return basic(username, password)

    def _login_field(self, name: str, field: str) -> str:
        """Returns the username or password for an index's name, which is spelled as in a variable."""
        values = [os.environ.get(f"{prefix}_{name}_{field.upper()}") for prefix in _LOGIN_VARIABLE_PREFIXES]
        for logins in (table(self._files.poetry, "http-basic"), table(self._files.pdm, "pypi")):
            for index_name, login in logins.items():
                if variable_name(index_name) == name:
                    values.append(string_at(login, field))
        return _first_set(values) or ""

    def _ca_files(self) -> tuple[str, ...]:
        configured = [os.environ.get("PIP_CERT") or self._files.pip.get("cert")]
        for certificate in table(self._files.poetry, "certificates").values():
            configured.append(string_at(certificate, "cert"))
        for variable, value in os.environ.items():
            if re.fullmatch(_CERTIFICATE_VARIABLE, variable):
                configured.append(value)
        paths = [os.path.expanduser(path) for path in configured if path]
        return tuple(path for path in paths if os.path.isfile(path))

    def _pdm_indexes(self, package_name: str) -> tuple[str | None, ...]:
        """pdm.lock does not say which source a package is from, so the private ones are asked first."""
        sources = tables(items(self._files.pyproject, "tool", "pdm", "source"))
        sources = [source for source in sources if string_at(source, "url")]
        reserved = [source["url"] for source in sources if _matches_any(package_name, source.get("include_packages"))]
        if reserved:
            return tuple(reserved)

        project_urls = {}
        for source in sources:
            if not _matches_any(package_name, source.get("exclude_packages")):
                project_urls[string_at(source, "name")] = source["url"]
        # A source named `pypi` replaces the default index.
        default_url = (
            project_urls.pop("pypi", None)
            or os.environ.get("PDM_PYPI_URL")
            or string_at(self._files.pdm, "pypi", "url")
        )
        user_indexes = _indexes_in_table(table(self._files.pdm, "pypi"))
        user_urls = [index.url for index in user_indexes if index.name not in project_urls]
        return (*project_urls.values(), *user_urls, default_url)

    @cached_property
    def _pip_indexes(self) -> tuple[str | None, ...]:
        extra_urls = os.environ.get("PIP_EXTRA_INDEX_URL") or self._files.pip.get("extra-index-url", "")
        from_variables = [os.environ.get(variable) for variable in _DEFAULT_INDEX_VARIABLES]
        default_url = _first_set(from_variables) or self._files.pip.get("index-url")
        return (*extra_urls.split(), default_url)

    @cached_property
    def _user_indexes(self) -> list[_Index]:
        """Every index that the user's environment variables or own files name, for any tool."""
        settings = [os.environ.get(variable, "") for variable in (*_DEFAULT_INDEX_VARIABLES, *_OTHER_INDEX_VARIABLES)]
        settings += [self._files.pip.get(option, "") for option in ("index-url", "extra-index-url")]
        indexes = []
        for listed in re.finditer(_LISTED_INDEX, " ".join(settings)):
            indexes.append(_Index(listed["name"] or "", listed["url"]))
        for variable, value in os.environ.items():
            named = re.fullmatch(_NAMED_INDEX_VARIABLE, variable)
            if named:
                indexes.append(_Index(named["name"], value))

        indexes += _indexes_in_table(table(self._files.poetry, "repositories"))
        indexes += _indexes_in_table(table(self._files.pdm, "pypi"))
        uv = self._files.uv
        indexes += _indexes_in_list(uv.get("index"))
        unnamed = [string_at(self._files.pdm, "pypi", "url"), string_at(uv, "index-url"), *items(uv, "extra-index-url")]
        indexes += [_Index("", url) for url in strings(unnamed)]
        return indexes

    @cached_property
    def _project_indexes(self) -> list[_Index]:
        """The indexes that the project defines. Credentials go by their names, which uv.lock and pdm.lock lack."""
        return [
            *_indexes_in_list(items(self._files.pyproject, "tool", "uv", "index")),
            *_indexes_in_list(items(self._files.pyproject, "tool", "pdm", "source")),
            *_indexes_in_list(self._files.project_uv.get("index")),
        ]

    @cached_property
    def _netrc_logins(self) -> dict[str, str]:
        return netrc_logins(self._context)


def _indexes_in_list(definitions: object) -> list[_Index]:
    """Reads `[{ name = "acme", url = "..." }]`."""
    indexes = []
    for definition in tables(definitions):
        url = string_at(definition, "url")
        if url:
            indexes.append(_Index(string_at(definition, "name") or "", url))
    return indexes


def _indexes_in_table(definitions: Table) -> list[_Index]:
    """Reads `{ acme = { url = "..." } }`."""
    indexes = []
    for name, definition in definitions.items():
        url = string_at(definition, "url")
        if url:
            indexes.append(_Index(name, url))
    return indexes


def _matches_any(package_name: str, patterns: object) -> bool:
    return any(fnmatchcase(package_name, pattern) for pattern in strings(patterns))


def _first_set(values: list[str | None]) -> str | None:
    for value in values:
        if value:
            return value
    return None
