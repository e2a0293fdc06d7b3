"""Asks a gem server for one version of a gem."""

from licet.ecosystems.common.package_files import FoundPackage
from licet.ecosystems.gem.archive import claims_in, files_in, read_specification
from licet.errors import NotFound, Refused, Unavailable
from licet.model.licenses import Claim, Declaration
from licet.model.packages import Package
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.values import items, string_at

_ANY_PLATFORM = "ruby"


def fetch_gem(server: Server, package: Package) -> FoundPackage:
    """The locked version of a gem. Raises Unavailable if the server lacks it, or answers with another.

    Every server has the archives. Only for a gem that is built for single platforms is the API asked.
    """
    link = _archive_link(package, _ANY_PLATFORM)
    try:
        specification, _ = server.stream(link, read_specification)
    except (NotFound, Refused):  # object stores refuse what they do not have
        return _from_api(server, package)
    claims = claims_in(specification, package)
    if claims is None:
        raise _another_gem(server)
    return _found(server, claims, claims_link=link, archive_link=link)


def _from_api(server: Server, package: Package) -> FoundPackage:
    link = f"./api/v2/rubygems/{segment(package.name)}/versions/{segment(package.version)}.json"
    release = server.json(link)
    archive_link = _archive_link(package, string_at(release, "platform") or _ANY_PLATFORM)
    if package.version not in (string_at(release, "version"), string_at(release, "number")):
        raise _another_gem(server)
    claims = tuple(Claim("license", str(license)) for license in items(release, "licenses") if license)
    return _found(server, claims, claims_link=link, archive_link=archive_link)


def _found(server: Server, claims: tuple[Claim, ...], claims_link: str, archive_link: str) -> FoundPackage:
    declared = Declaration(claims, "registry", url=server.shown(claims_link))
    return FoundPackage(declared, files=lambda: files_in(server.read(archive_link), server.shown(archive_link)))


def _archive_link(package: Package, platform: str) -> str:
    """Such as `./gems/rack-3.0.0.gem`, or `./gems/ffi-1.17.0-java.gem`."""
    stem = f"{segment(package.name)}-{segment(package.version)}"
    if platform != _ANY_PLATFORM:
        stem += f"-{segment(platform)}"
    return f"./gems/{stem}.gem"


def _another_gem(server: Server) -> Unavailable:
    return Unavailable(f"{server.endpoint} answered with another gem or version than the locked one")
