"""Turns the addresses that npm, pnpm, Yarn and Bun write into origins."""

import re
from functools import lru_cache
from itertools import product

from licet.ecosystems.common import origins
from licet.ecosystems.common.graph import Graph
from licet.model.packages import DEFAULT_REGISTRY, Origin
from licet.model.purl import unquote

_GIT_HOSTS = {"github": "github.com", "gitlab": "gitlab.com", "bitbucket": "bitbucket.org", "gist": "gist.github.com"}
_GITHUB_TARBALL = r"https://codeload\.github\.com/([^/]+/[^/]+)/tar\.gz/(\w+)"


def is_folder(address: str) -> bool:
    """Whether a specifier or an address stands for a folder of the project's own."""
    is_path = address.startswith("file:") and not origins.is_archive(address)
    return is_path or address.startswith(("link:", "workspace:", "portal:"))


def origin_of(address: str, name: str, version: str) -> Origin:
    """The origin of a package that was fetched from `address`."""
    if not address:
        return DEFAULT_REGISTRY
    base = address.removesuffix(f"/{name}/-/{name.rpartition('/')[2]}-{version}.tgz")
    if base != address and (usual := _registry_at(base)):
        return usual
    location, _, fragment = address.partition("#")
    scheme, _, rest = location.partition(":")
    if scheme in ("https", "http"):
        if registry := _registry_at(_registry_base(location, name, version)):
            return registry
        if tarball := re.fullmatch(_GITHUB_TARBALL, location):
            return origins.git(f"https://github.com/{tarball[1]}.git", tarball[2])
    if scheme in _GIT_HOSTS:
        location = f"https://{_GIT_HOSTS[scheme]}/{rest.removesuffix('.git')}.git"
    elif not (scheme.startswith(("git", "ssh")) or location.endswith(".git") or "commit=" in fragment):
        return origins.archive(location)
    # Yarn writes `#workspace=name&commit=id`; the others write the commit alone.
    return origins.git(location, origins.parameters(fragment).get("commit", fragment.partition("&")[0]))


def _registry_base(url: str, name: str, version: str) -> str:
    """What precedes the package's part of a URL, if that part is how some registry names this very version."""
    url = unquote(url.partition("?")[0])
    # Artifactory and GitLab repeat the scope in the file's name; cnpm has `download` for `-`.
    for word, file in product(("-", "download"), (name.rpartition("/")[2], name)):
        if url.endswith(ending := f"/{name}/{word}/{file}-{version}.tgz"):
            return url.removesuffix(ending)
    base, found, digest = url.partition(f"/download/{name}/{version}/")  # GitHub Packages
    return base if found and digest.isalnum() else ""


@lru_cache(maxsize=256)
def _registry_at(base: str) -> Origin | None:
    # `/@scope/name/-/name-1.0.0.tgz` is not the tarball of the unscoped `name`.
    is_scope = base.rpartition("/")[2].startswith(("@", "%40"))
    is_plain_url = base.startswith(("https://", "http://")) and "#" not in base and "?" not in base
    return origins.registry(base) if is_plain_url and not is_scope else None


def unify_origins(graph: Graph) -> None:
    """Gives the copies of a registry package one origin, though some lack an address or have it with `http:`."""
    entries = graph.entries.values()
    if len({entry.origin for entry in entries}) == 1:
        return
    # Sorted by address, so that none gives way to `http:`, and that to `https:`.
    from_registries = sorted(
        (each for each in entries if each.origin.kind == "registry"), key=lambda each: each.origin.url or ""
    )
    clearest = {(entry.name, entry.version): entry.origin for entry in from_registries}
    for entry in entries:
        best = clearest.get((entry.name, entry.version))
        if best and (entry.origin.url is None or entry.origin.url.replace("http:", "https:", 1) == best.url):
            entry.origin = best
