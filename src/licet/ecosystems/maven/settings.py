"""Maven's settings.xml: the local repository, mirrors, the repositories of active profiles, logins and the proxy."""

import os
import re

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home
from licet.model.tuples import NamedTuple
from licet.network.urls import basic, host_of, same_address
from licet.parsing.xml import Element, parse_xml

CENTRAL = "central"  # the id of the public repository

_DEFAULT_PROXY_PORT = "8080"
# -Dmaven.repo.local=/cache, or with the path in quotes
_LOCAL_REPOSITORY_OPTION = r"""-Dmaven\.repo\.local=(?:"(?P<double>[^"]+)"|'(?P<single>[^']+)'|(?P<bare>\S+))"""
_ENCRYPTED_PASSWORD = r"\{.+\}"  # {c2VjcmV0}, which only Maven can read
_ENVIRONMENT_VARIABLE = r"\$\{env\.(?P<name>\w+)\}"  # ${env.TOKEN}


class Repository(NamedTuple):
    """A repository or a mirror. Its id ties it to a login."""

    id: str
    url: str


class Proxy(NamedTuple):
    """A proxy's address with its login, and the hosts that are exempt from it, as in `NO_PROXY`."""

    url: str
    exempt_hosts: str | None


class _Mirror(NamedTuple):
    repository: Repository
    mirror_of: list[str]  # ids, `*` and `external:*`; `!id` leaves one out


class MavenSettings:
    """The user's file, then that of Maven's installation. A file that the repository controls is not read."""

    def __init__(self, context: ProjectContext) -> None:
        files = context.user_configs(*_settings_paths())
        self._documents = [parse_xml(file.text, file.label, "settings") for file in files if file.own]
        self.repositories = self._read_active_repositories()
        self._mirrors = self._read_mirrors()

    @property
    def repositories_and_mirrors(self) -> list[Repository]:
        """The repositories of the active profiles, then the mirrors."""
        return self.repositories + [mirror.repository for mirror in self._mirrors]

    def local_repository(self) -> str:
        """The folder into which Maven downloads."""
        options = f"{os.environ.get('MAVEN_ARGS', '')} {os.environ.get('MAVEN_OPTS', '')}"
        option = re.search(_LOCAL_REPOSITORY_OPTION, options)
        if option:
            return option["double"] or option["single"] or option["bare"]
        for document in self._documents:
            folder = _value(document, "localRepository")
            if folder:
                return folder
        return home(".m2", "repository")

    def mirror_of(self, id: str, url: str | None) -> str | None:
        """The address of the mirror for a repository's id and address, else None.

        A mirror that names the id outranks one that covers it by a wildcard. The id may be empty.
        """
        for mirror in self._mirrors:
            if id and id in mirror.mirror_of:
                return mirror.repository.url
        wildcards = {"*"}
        if _is_external(url or ""):
            wildcards.add("external:*")
        for mirror in self._mirrors:
            if not wildcards.isdisjoint(mirror.mirror_of) and f"!{id}" not in mirror.mirror_of:
                return mirror.repository.url
        return None

    def authorization(self, url: str) -> str | None:
        """The Authorization header for an address, else None.

        A login is kept under an id, and goes only to the address that these settings give the same id.
        """
        ids = {repository.id for repository in self.repositories_and_mirrors if same_address(repository.url, url)}
        for server in self._all("servers", "server"):
            password = _value(server, "password")
            if _value(server, "id") in ids and password and not re.search(_ENCRYPTED_PASSWORD, password):
                return basic(_value(server, "username"), password)
        return None

    def proxy(self) -> Proxy | None:
        """The first active proxy, else None."""
        for element in self._all("proxies", "proxy"):
            if _value(element, "active") != "false" and _value(element, "host"):
                return _proxy(element)
        return None

    def _read_active_repositories(self) -> list[Repository]:
        active_ids = {element.text for element in self._all("activeProfiles", "activeProfile")}
        repositories = []
        for profile in self._all("profiles", "profile"):
            if profile.value("id") in active_ids or profile.value("activation", "activeByDefault") == "true":
                repositories += [_repository(element) for element in profile.all("repositories", "repository")]
        return repositories

    def _read_mirrors(self) -> list[_Mirror]:
        mirrors = []
        for element in self._all("mirrors", "mirror"):
            if element.value("blocked") != "true":
                mirror_of = [name.strip() for name in element.value("mirrorOf").split(",")]
                mirrors.append(_Mirror(_repository(element), mirror_of))
        return mirrors

    def _all(self, *tags: str) -> list[Element]:
        """The elements at a path of tags, in all the files."""
        elements = []
        for document in self._documents:
            elements += document.all(*tags)
        return elements


def _settings_paths() -> list[str]:
    paths = [home(".m2", "settings.xml")]
    installation = os.environ.get("MAVEN_HOME") or os.environ.get("M2_HOME")
    if installation:
        paths.append(os.path.join(installation, "conf", "settings.xml"))
    return paths


def _is_external(url: str) -> bool:
    return host_of(url) not in ("localhost", "127.0.0.1") and not url.startswith("file:")


def _repository(element: Element) -> Repository:
    return Repository(_value(element, "id"), _value(element, "url"))


def _proxy(element: Element) -> Proxy:
    from urllib.parse import quote  # slow to import, and only a run that connects needs it

    port = _value(element, "port") or _DEFAULT_PROXY_PORT
    authority = f"{_value(element, 'host')}:{port}"
    username = quote(_value(element, "username"), safe="")
    if username:
        password = quote(_value(element, "password"), safe="")
        authority = f"{username}:{password}@{authority}"
    # `*.example.test|localhost` becomes `.example.test,localhost`.
    exempt_hosts = _value(element, "nonProxyHosts").replace("*.", ".").replace("|", ",")
    return Proxy(f"http://{authority}", exempt_hosts or None)


def _value(element: Element, tag: str) -> str:
    """A child's text, with the home folder and those environment variables that are set filled in."""

    def variable_value(reference: re.Match[str]) -> str:
        return os.environ.get(reference["name"], reference.group())

    text = element.value(tag).replace("${user.home}", os.path.expanduser("~"))
    return re.sub(_ENVIRONMENT_VARIABLE, variable_value, text)
