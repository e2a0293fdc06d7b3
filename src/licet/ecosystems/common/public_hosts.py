"""The addresses of the public registries, and the only module that uses packageurl.

No registry's host is spelled out in licet: each address is cut from a link that packageurl builds for a made-up
package. Importing packageurl takes about 20 ms, so it is loaded only once an address is needed.
"""

import re
from collections.abc import Callable
from functools import cache

from licet.model.purl import format_purl
from licet.network.urls import host_of

# The purl types for which packageurl builds no link unless the name has a namespace.
_NAMESPACED = ("golang", "maven", "composer")
# What follows the repository's address in the link to the made-up Maven artifact.
_MAVEN_EXAMPLE_PATH = "/a/a/1.0.0/a-1.0.0.jar"
# The purl types whose public registry has a web page for each package.
_WITH_PAGES = ("npm", "cargo", "pypi", "gem", "golang", "maven", "composer", "nuget", "cocoapods")
_LINKABLE_NAME = r"@?[A-Za-z0-9][\w.-]*(?:[/:][A-Za-z0-9][\w.-]*)*"  # @zq/plot, org.zq:plot
_LINKABLE_VERSION = r"[A-Za-z0-9][\w.+-]*"  # 2.1.0-rc.1+build


def public_host(ecosystem: str, *, downloads: bool = False) -> str:
    """The host of a purl type's public web pages or, with `downloads`, of its package archives."""
    return host_of(_example_link(ecosystem, downloads))


def download_server(ecosystem: str) -> str:
    """`https://HOST/` for the host of a purl type's package archives. For npm, Go and gems, that is the registry."""
    return f"https://{public_host(ecosystem, downloads=True)}/"


def cargo_index() -> str:
    """The address of Cargo's public sparse index."""
    return f"https://index.{public_host('cargo')}/"


def python_index() -> str:
    """The address of Python's public simple index."""
    return f"https://{public_host('pypi')}/simple/"


def maven_repository() -> str:
    """The address of Maven's public repository."""
    return _example_link("maven", downloads=True).removesuffix(_MAVEN_EXAMPLE_PATH)


def nuget_index() -> str:
    """The address of the public NuGet feed's service index."""
    return f"https://api.{public_host('nuget').removeprefix('www.')}/v3/index.json"


def package_page(ecosystem: str, name: str, version: str, registry: str | None = None) -> str | None:
    """The address of a package's web page. `registry` is the address that the lockfile gives, if any.

    None if that is not the public registry, or if the name or the version has more than letters, digits and separators.
    """
    is_linkable = re.fullmatch(_LINKABLE_NAME, name, re.ASCII) and re.fullmatch(_LINKABLE_VERSION, version, re.ASCII)
    if ecosystem not in _WITH_PAGES or not is_linkable:
        return None
    if registry is not None and not _is_public_registry(ecosystem, registry):
        return None
    from packageurl.contrib import purl2url

    link_of: Callable[[str], str | None] = purl2url.get_repo_url
    if ecosystem in _NAMESPACED and "/" not in name and ":" not in name:
        return None
    try:
        return link_of(format_purl(ecosystem, name, version))
    except ValueError:  # packageurl has rules of its own for some types' names
        return None


def _is_public_registry(ecosystem: str, url: str) -> bool:
    if ecosystem == "npm":
        return host_of(url) == public_host("npm", downloads=True) or is_yarn_registry(url)
    if ecosystem == "cargo":
        return host_of(url.removeprefix("sparse+")) == host_of(cargo_index())
    return host_of(url) == public_host(ecosystem)


def is_former_python_index(url: str) -> bool:
    """Whether an address is on the public index's first host, under Python's own domain. Old Pipfiles name it."""
    former_host = public_host("pypi").replace(".", ".python.")
    return url.startswith(f"https://{former_host}/")


def is_former_maven_repository(url: str) -> bool:
    """Whether an address is on one of the older hosts of Maven's public repository."""
    return _has_route(f"https?://{host_of(url)}/maven2/.*")


def is_yarn_registry(url: str) -> bool:
    """Whether an address is on Yarn's alias for npm's public registry."""
    host = host_of(url)
    return "yarn" in host and _has_route(f"https?://{host}/.*")


@cache
def _example_link(ecosystem: str, downloads: bool) -> str:
    """The link to a made-up package's web page or, with `downloads`, to its archive."""
    from packageurl.contrib import purl2url

    link_of: Callable[[str], str] = purl2url.get_repo_url
    if downloads:
        link_of = purl2url.get_download_url
    if ecosystem in _NAMESPACED:
        return link_of(f"pkg:{ecosystem}/a/a@1.0.0")
    return link_of(f"pkg:{ecosystem}/a@1.0.0")


def _has_route(pattern: str) -> bool:
    """Whether packageurl recognizes addresses by exactly this pattern.

    Its public `url2purl` cannot decide this: the patterns leave their dots unescaped, so they also match look-alike
    hosts that anyone could register. The route table is no documented interface, so packageurl's version is pinned.
    """
    from packageurl.contrib.url2purl import purl_router

    return pattern in purl_router.route_map
