"""Which index Poetry, uv, PDM, Pipenv or pip would ask, and with which credentials."""

import os
import posixpath
import re
from collections.abc import Iterator
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

from licet.ecosystems.common.context import ConfigFile, ProjectContext
from licet.ecosystems.common.netrc import netrc_logins
from licet.errors import FileError
from licet.fs.files import join
from licet.fs.user_folders import home, user_folder, xdg_folder
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.network.settings import NetworkSettings
from licet.network.urls import basic, host_of, same_address, variable_name
from licet.parsing.documents import parse_toml
from licet.parsing.values import items, string_at, table

if TYPE_CHECKING:
    from licet.network.trust import Trust

_DEFAULT_VARIABLES = ("UV_DEFAULT_INDEX", "UV_INDEX_URL", "PIP_INDEX_URL")
_EXTRA_VARIABLES = ("UV_INDEX", "UV_EXTRA_INDEX_URL", "PIP_EXTRA_INDEX_URL", "PIPENV_PYPI_MIRROR", "PDM_PYPI_URL")
_LOGIN_VARIABLES = ("POETRY_HTTP_BASIC", "UV_INDEX", "PDM_PYPI")


class _Index(NamedTuple):
    name: str
    url: str


def poetry_folder(name: str) -> str:
    return os.path.join(os.environ.get("POETRY_CONFIG_DIR") or user_folder("config", "pypoetry"), name)


class PythonConfig:
    """Each file is read when it is first needed: most lockfiles say by themselves which index a package is from."""

    def __init__(self, context: ProjectContext) -> None:
        self._context = context
        self._lockfile = posixpath.basename(context.lockfile.path)

    def indexes(self, package: Package) -> tuple[str | None, ...]:
        """The indexes that the package may be from, in the order to ask them. None is the public one."""
        if package.origin.url or self._lockfile in ("poetry.lock", "uv.lock"):
            return (package.origin.url,)
        if self._lockfile == "Pipfile.lock":
            return (os.environ.get("PIPENV_PYPI_MIRROR") or None,)
        return self._pdm_indexes(package.name) if self._lockfile == "pdm.lock" else self._pip_indexes

    def user_settings(self) -> NetworkSettings:
        pip = self._pip
        addresses = [index.url for index in self._own_indexes] + [f"https://{host}/" for host in self._netrc]
        certificates = [*table(self._poetry, "certificates").values()]
        ca_files = [os.environ.get("PIP_CERT") or pip.get("cert"), *(string_at(each, "cert") for each in certificates)]
        ca_files += [value for name, value in os.environ.items() if re.fullmatch(r"POETRY_CERTIFICATES_\w+_CERT", name)]
        existing = tuple(path for path in (os.path.expanduser(path or "") for path in ca_files) if os.path.isfile(path))
        return NetworkSettings(tuple(addresses), os.environ.get("PIP_PROXY") or pip.get("proxy"), None, existing)

    def authorization(self, url: str, package: Package, trust: "Trust") -> str | None:
        known = (*self._own_indexes, *self._project_indexes)
        names = [package.origin.name, *(index.name for index in known if same_address(index.url, url))]
        for name in (variable_name(name) for name in names if name):
            owners = [index.url for index in self._own_indexes if variable_name(index.name) == name]
            if (login := self._named_login(name)) and trust.lends(name, url, owners):
                return login
        return self._netrc.get(host_of(url))

    def _named_login(self, name: str) -> str | None:
        logins: list[object] = [
            {field: os.environ.get(f"{tool}_{name}_{field.upper()}") for field in ("username", "password")}
            for tool in _LOGIN_VARIABLES
        ]
        for section in (table(self._poetry, "http-basic"), table(self._pdm, "pypi")):
            logins += [login for other, login in section.items() if variable_name(other) == name]
        username, password = (
            next(filter(None, (string_at(each, key) for each in logins)), "") for key in ("username", "password")
        )
        return basic(username, password) if username or password else None

    def _pdm_indexes(self, name: str) -> tuple[str | None, ...]:
        """pdm.lock does not say which source a package is from, so the private ones are asked first."""
        from fnmatch import fnmatchcase

        def lists(source: object, key: str) -> bool:
            return any(isinstance(pattern, str) and fnmatchcase(name, pattern) for pattern in items(source, key))

        sources = [source for source in items(self._pyproject, "tool", "pdm", "source") if string_at(source, "url")]
        if including := [source["url"] for source in sources if lists(source, "include_packages")]:
            return tuple(including)
        named = {
            string_at(source, "name"): source["url"] for source in sources if not lists(source, "exclude_packages")
        }
        default = named.pop("pypi", None) or os.environ.get("PDM_PYPI_URL") or string_at(self._pdm, "pypi", "url")
        own = [
            url
            for other, each in table(self._pdm, "pypi").items()
            if other not in named and (url := string_at(each, "url"))
        ]
        return (*named.values(), *own, default)

    @cached_property
    def _pip_indexes(self) -> tuple[str | None, ...]:
        extra = os.environ.get("PIP_EXTRA_INDEX_URL") or self._pip.get("extra-index-url", "")
        default = next(filter(None, map(os.environ.get, _DEFAULT_VARIABLES)), None) or self._pip.get("index-url")
        return (*extra.split(), default)

    @cached_property
    def _own_indexes(self) -> list[_Index]:
        words = [os.environ.get(name, "") for name in (*_DEFAULT_VARIABLES, *_EXTRA_VARIABLES)]
        words += [self._pip.get(key, "") for key in ("index-url", "extra-index-url")]
        found = [_Index(*match) for match in re.findall(r"(?:([\w.-]+)=)?(https?://\S+)", " ".join(words))]
        for variable, value in os.environ.items():
            if match := re.fullmatch(r"(?:POETRY_REPOSITORIES|PDM_PYPI)_(\w+)_URL", variable):
                found.append(_Index(match[1], value))
        for section in (table(self._poetry, "repositories"), table(self._pdm, "pypi")):
            found += [_Index(name, url) for name, each in section.items() if (url := string_at(each, "url"))]
        uv = self._own_toml(
            os.environ.get("UV_CONFIG_FILE"),
            xdg_folder("config", "uv", "uv.toml"),
            user_folder("config", "uv", "uv.toml"),
        )
        plain = [string_at(self._pdm, "pypi", "url"), string_at(uv, "index-url"), *items(uv, "extra-index-url")]
        return [*found, *_listed(items(uv, "index")), *(_Index("", url) for url in plain if isinstance(url, str))]

    @cached_property
    def _project_indexes(self) -> list[_Index]:
        """uv.lock and pdm.lock hold no index names, by which credentials go."""
        tool = table(self._pyproject, "tool")
        listed = [
            *items(tool, "uv", "index"),
            *items(tool, "pdm", "source"),
            *items(self._project_toml("uv.toml"), "index"),
        ]
        return list(_listed(listed))

    @cached_property
    def _pyproject(self) -> dict[str, Any]:
        return self._project_toml("pyproject.toml")

    @cached_property
    def _poetry(self) -> dict[str, Any]:
        return self._own_toml(poetry_folder("auth.toml"), poetry_folder("config.toml"))

    @cached_property
    def _pdm(self) -> dict[str, Any]:
        return self._own_toml(os.environ.get("PDM_CONFIG_FILE") or user_folder("config", "pdm", "config.toml"))

    @cached_property
    def _pip(self) -> dict[str, str]:
        name = "pip.ini" if os.name == "nt" else "pip.conf"
        places = (
            user_folder("config", "pip", name),
            xdg_folder("config", "pip", name),
            home(".pip", name),
            f"/etc/{name}",
        )
        settings: dict[str, str] = {}
        for config in self._own(os.environ.get("PIP_CONFIG_FILE"), *places):
            settings = _pip_settings(config) | settings
        return settings

    @cached_property
    def _netrc(self) -> dict[str, str]:
        return netrc_logins(self._context)

    def _project_toml(self, name: str) -> dict[str, Any]:
        config = self._context.project_config(join(self._context.directory, name))
        return parse_toml(config.text, config.label) if config else {}

    def _own(self, *paths: str | None) -> list[ConfigFile]:
        return [config for config in self._context.user_configs(*dict.fromkeys(paths)) if config.own]

    def _own_toml(self, *paths: str | None) -> dict[str, Any]:
        documents = [parse_toml(config.text, config.label) for config in self._own(*paths)]
        return {key: value for document in reversed(documents) for key, value in document.items()}


def _listed(sources: list[Any]) -> Iterator[_Index]:
    return (_Index(string_at(each, "name") or "", url) for each in sources if (url := string_at(each, "url")))


def _pip_settings(config: ConfigFile) -> dict[str, str]:
    import configparser

    parser = configparser.RawConfigParser(strict=False)
    try:
        parser.read_string(config.text)
    except configparser.Error:  # its words would quote the line, and with it perhaps a password
        raise FileError("pip's configuration is malformed", at=Location(config.label), hint="correct it") from None
    sections = (parser[name] for name in ("global", "install") if name in parser)
    return {key.replace("_", "-"): value for section in sections for key, value in section.items()}
