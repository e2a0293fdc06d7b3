"""Maven's settings.xml: the local repository, mirrors, the repositories of active profiles, logins and the proxy."""

import os
import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.ecosystems.common.context import ProjectContext
from licet.fs.user_folders import home
from licet.network.urls import basic, host_of, same_address
from licet.parsing.xml import Element, parse_xml

CENTRAL = "central"


class Repository(NamedTuple):
    id: str
    url: str


class MavenSettings:
    """The user's file, then that of Maven's installation. A file that the repository controls is not read."""

    def __init__(self, context: ProjectContext) -> None:
        installation = os.environ.get("MAVEN_HOME") or os.environ.get("M2_HOME")
        files = context.user_configs(
            home(".m2", "settings.xml"), installation and os.path.join(installation, "conf", "settings.xml")
        )
        self._documents = [parse_xml(file.text, file.label, "settings") for file in files if file.own]
        self.repositories = list(self._of_active_profiles())
        self._mirrors = [
            (_repository(mirror), [name.strip() for name in mirror.value("mirrorOf").split(",")])
            for mirror in self._all("mirrors", "mirror")
            if mirror.value("blocked") != "true"
        ]

    @property
    def named(self) -> list[Repository]:
        return [*self.repositories, *(mirror for mirror, _ in self._mirrors)]

    def local_repository(self) -> str:
        options = " ".join(os.environ.get(name, "") for name in ("MAVEN_ARGS", "MAVEN_OPTS"))
        if option := re.search(r"""-Dmaven\.repo\.local=(?:"([^"]+)"|'([^']+)'|(\S+))""", options):
            return option[1] or option[2] or option[3]
        named = (_value(document, "localRepository") for document in self._documents)
        return next(filter(None, named), home(".m2", "repository"))

    def mirror_of(self, id: str, url: str | None) -> str | None:
        """The address that stands in for a repository: a mirror that names it, else one that covers it."""
        is_external = host_of(url or "") not in ("localhost", "127.0.0.1") and not (url or "").startswith("file:")
        wildcards = {"*", "external:*"} if is_external else {"*"}
        naming = [mirror for mirror, names in self._mirrors if id and id in names]
        covering = [mirror for mirror, names in self._mirrors if wildcards & set(names) and f"!{id}" not in names]
        return next((mirror.url for mirror in (*naming, *covering)), None)

    def authorization(self, url: str) -> str | None:
        """A login is kept under an id, and goes only to the address that these settings give the same id."""
        ids = {repository.id for repository in self.named if same_address(repository.url, url)}
        for server in self._all("servers", "server"):
            password = _value(server, "password")
            # A password in braces is encrypted, and only Maven can read it.
            if _value(server, "id") in ids and password and not re.search(r"\{.+\}", password):
                return basic(_value(server, "username"), password)
        return None

    def proxy(self) -> tuple[str | None, str | None]:
        """The active proxy, and the hosts that are exempt from it."""
        from urllib.parse import quote

        for proxy in self._all("proxies", "proxy"):
            if _value(proxy, "active") != "false" and (host := _value(proxy, "host")):
                user, password = (quote(_value(proxy, tag), safe="") for tag in ("username", "password"))
                login = f"{user}:{password}@" if user else ""
                exempt = _value(proxy, "nonProxyHosts").replace("*.", ".").replace("|", ",")
                return f"http://{login}{host}:{_value(proxy, 'port') or 8080}", exempt or None
        return None, None

    def _of_active_profiles(self) -> Iterator[Repository]:
        active = {profile.text for profile in self._all("activeProfiles", "activeProfile")}
        for profile in self._all("profiles", "profile"):
            if profile.value("id") in active or profile.value("activation", "activeByDefault") == "true":
                yield from map(_repository, profile.all("repositories", "repository"))

    def _all(self, *tags: str) -> list[Element]:
        return [element for document in self._documents for element in document.all(*tags)]


def _repository(element: Element) -> Repository:
    return Repository(_value(element, "id"), _value(element, "url"))


def _value(element: Element, tag: str) -> str:
    text = element.value(tag).replace("${user.home}", os.path.expanduser("~"))
    return re.sub(r"\$\{env\.(\w+)\}", lambda variable: os.environ.get(variable[1], variable[0]), text)
