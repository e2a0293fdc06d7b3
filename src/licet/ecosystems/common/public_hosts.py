"""The hosts of the public registries, derived from packageurl so that none is spelled out here."""

from collections.abc import Callable

from licet.network.urls import host_of


def public_host(ecosystem: str, *, downloads: bool = False) -> str:
    """The host of an ecosystem's public registry, or with `downloads` that of its files, as packageurl knows it."""
    from packageurl.contrib import purl2url

    derive: Callable[[str], str] = purl2url.get_download_url if downloads else purl2url.get_repo_url
    return host_of(derive(f"pkg:{ecosystem}/{'a/' if ecosystem in ('golang', 'maven', 'composer') else ''}a@1.0.0"))
