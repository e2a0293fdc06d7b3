"""Turns the addresses that npm, pnpm, Yarn and Bun write into origins."""

import re
from functools import lru_cache

from licet.ecosystems.common import origins
from licet.ecosystems.common.graph import Graph
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import unquote

# The shorthands of a specifier such as `github:acme/fork`.
_GIT_HOSTS = {"github": "github.com", "gitlab": "gitlab.com", "bitbucket": "bitbucket.org", "gist": "gist.github.com"}
# https://codeload.github.com/acme/fork/tar.gz/0a1b2c3
_GITHUB_TARBALL = r"https://codeload\.github\.com/(?P<repository>[^/]+/[^/]+)/tar\.gz/(?P<commit>\w+)"

_REWRITTEN_BY_CLIENTS = r"[\\\t\r\n]"  # Node takes `a\\b` for `a/b`, and drops a tab or a line break


def is_folder(address: str) -> bool:
    """Returns whether a specifier or an address, such as `file:libs/a`, stands for a folder of the project's own."""
    if address.startswith("file:"):
        return not origins.is_archive(address)
    return address.startswith(("link:", "workspace:", "portal:"))


def origin_of(address: str, name: str, version: str) -> Origin:
    """Returns the origin of a package that was fetched from `address`. No address means the default registry.

    An address counts as a registry's only if it names this very package and version. Any other file is an archive.
    """
    if not address:
        return DEFAULT_REGISTRY
    # Nearly every address has this form, so it is tried before anything is taken apart.
    usual_ending = f"/{name}/-/{_without_scope(name)}-{version}.tgz"
    if address.endswith(usual_ending):
        registry = _registry_at(address.removesuffix(usual_ending))
        if registry:
            return registry

    url, _, fragment = address.partition("#")
    scheme, _, path = url.partition(":")
    if scheme in ("https", "http"):
        registry = _registry_at(_registry_url(url, name, version))
        if registry:
            return registry
        tarball = re.fullmatch(_GITHUB_TARBALL, url)
        if tarball:
            return origins.git(f"https://github.com/{tarball['repository']}.git", tarball["commit"])
    if scheme in _GIT_HOSTS:
        return origins.git(f"https://{_GIT_HOSTS[scheme]}/{path.removesuffix('.git')}.git", _commit_in(fragment))
    if scheme.startswith(("git", "ssh")) or url.endswith(".git") or "commit=" in fragment:
        return origins.git(url, _commit_in(fragment))
    return origins.archive(url)


def _without_scope(name: str) -> str:
    return name.rpartition("/")[-1]


def _commit_in(fragment: str) -> str:
    """Yarn writes `#workspace=name&commit=0a1b2c3`; the others write `#0a1b2c3`."""
    first_part, _, _ = fragment.partition("&")
    return origins.parameters(fragment).get("commit", first_part)


def _registry_url(tarball_url: str, name: str, version: str) -> str:
    """What precedes the package's part of a URL. Empty unless that part is how some registry names this version."""
    url, _, _query = tarball_url.partition("?")
    url = unquote(url)
    for folder in ("-", "download"):  # cnpm has the second
        for file_name in (_without_scope(name), name):  # Artifactory and GitLab repeat the scope
            ending = f"/{name}/{folder}/{file_name}-{version}.tgz"
            if url.endswith(ending):
                return url.removesuffix(ending)
    registry_url, _, digest = url.partition(f"/download/{name}/{version}/")  # GitHub Packages
    if digest.isalnum():
        return registry_url
    return ""


@lru_cache(maxsize=256)
def _registry_at(url: str) -> Origin | None:
    """The registry with this base URL; None if no registry can have it."""
    if not url.startswith(("https://", "http://")) or "#" in url or "?" in url:
        return None
    # `/@scope/name/-/name-1.0.0.tgz` is not the tarball of the unscoped `name`, however the path is spelled.
    segments = [segment for segment in unquote(url).split("/") if segment not in ("", ".")]
    if segments[-1].startswith("@") or ".." in segments or re.search(_REWRITTEN_BY_CLIENTS, url):
        return None
    return origins.registry(url)


def unify_origins(graph: Graph) -> None:
    """Gives the entries of one registry package one origin, where some lack an address or have it with `http:`."""
    entries = graph.entries.values()
    if len({entry.origin for entry in entries}) == 1:
        return
    from_registries = [entry for entry in entries if entry.origin.kind == "registry"]
    # The last one wins, so no address gives way to `http:`, and that to `https:`.
    from_registries.sort(key=lambda entry: entry.origin.url or "")
    best_origins = {(entry.name, entry.version): entry.origin for entry in from_registries}
    for entry in entries:
        best = best_origins.get((entry.name, entry.version))
        if best is None:
            continue
        if entry.origin.url is None or entry.origin.url.replace("http:", "https:", 1) == best.url:
            entry.origin = best
