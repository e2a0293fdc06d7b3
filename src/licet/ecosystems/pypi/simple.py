"""Asks an index for a release through the simple repository API: for its metadata file, else its wheel or sdist."""

from collections.abc import Sequence
from functools import partial

from licet import limits
from licet.ecosystems.common.checksums import compare
from licet.ecosystems.common.package_files import FoundPackage, PackageFiles
from licet.ecosystems.common.source import download, download_zip
from licet.ecosystems.pypi.confirmation import confirm, locked_among, locked_checksums
from licet.ecosystems.pypi.core_metadata import parse_core_metadata
from licet.ecosystems.pypi.locked_files import files_of
from licet.ecosystems.pypi.metadata import is_metadata_of, read_distribution, same_version
from licet.ecosystems.pypi.platforms import fits_platform
from licet.ecosystems.pypi.project_page import DistributionFile, files_in_html, files_in_json, version_in_file_name
from licet.errors import Forbidden, NotFound, Refused, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.model.shipping import Platform
from licet.network.replies import ReplyBody, TooLarge
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.documents import lenient_text

_ACCEPT_HEADER = "application/vnd.pypi.simple.v1+json, text/html;q=0.1"
_MAX_PAGE = 64 * limits.MIB


def lookup(
    server: Server,
    package: Package,
    *,
    platforms: Sequence[Platform] = (),
    with_files: bool = False,
    is_mirror: bool = False,
    verify: bool = False,
) -> FoundPackage:
    """Returns what the locked version declares. Raises NotFound if the index does not have it.

    With `verify`, raises Unavailable if the lockfile names files that are not the release's; `is_mirror` is as for
    `confirm`. `with_files` says that the package's files will be needed, so the metadata file is not asked for first.
    Where the lockfile names no file, one for the `platforms` that ship is read.
    """
    files = _files_of_version(project_files(server, package.name), package)
    if not files:
        raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
    if verify:
        confirm(package, files, is_mirror=is_mirror)
    locked = locked_among(package, files)
    files = sorted(locked or _for_platforms(files, platforms) or files, key=download_order)
    read_archive = partial(_read_best_archive, server, package, files, verify=verify)
    found = None
    if not with_files:
        declared = _read_metadata_file(server, package, files)
        if declared:
            found = FoundPackage(declared, lambda: read_archive().files())
    found = found or read_archive()
    if verify and not locked and any(artifact.address for artifact in files_of(package)):
        return found._replace(files=partial(_refuse_unlocked, server))
    return found


def _for_platforms(files: list[DistributionFile], platforms: Sequence[Platform]) -> list[DistributionFile]:
    """The wheels of one release may bundle other libraries on each platform."""
    fitting = [file for file in files if any(fits_platform(file.name, platform) for platform in platforms)]
    return [file for file in fitting if not file.is_yanked]


def _refuse_unlocked(server: Server) -> PackageFiles:
    raise Unavailable(f"{server.endpoint} lists none of its locked files", "lock the package again")


def project_files(server: Server, name: str) -> list[DistributionFile]:
    """Returns the files that an index lists for a project."""

    def parse(body: ReplyBody) -> list[DistributionFile]:
        body.limit = _MAX_PAGE
        page = body.read()
        if page.lstrip().startswith(b"{"):
            return list(files_in_json(server.as_json(page)))
        return list(files_in_html(lenient_text(page)))

    # Parsed while the reply is open, so that few large pages are in memory at once.
    files, page_url = server.request(f"./{segment(name)}/", {"Accept": _ACCEPT_HEADER}, parse)
    return [file._replace(page_url=file.page_url or page_url) for file in files]


def download_file(server: Server, file: DistributionFile, locked: Sequence[str | None] = ()) -> PackageFiles:
    """Returns the files in a wheel or an sdist. `locked` has the lockfile's checksums of it.

    A wheel is read in parts, unless only its bytes can tell whether it has those, since the index lists no such hash.
    """
    checksums = [file.checksum, *locked]
    if not file.name.endswith(".whl"):
        return download(server, file.url, checksums=checksums)
    is_confirmed = compare(locked, [file.checksum])
    return download_zip(server, file.url, checksums=checksums, size=file.size, prefer_whole=not is_confirmed)


def metadata_file(server: Server, file: DistributionFile) -> tuple[str, str] | None:
    """Returns the link and the text of a file's core metadata (PEP 658), or None if the index does not serve it."""
    if not file.has_metadata:
        return None
    address, question_mark, query = file.url.partition("?")
    link = f"{address}.metadata{question_mark}{query}"
    try:
        return link, lenient_text(server.read(link))
    except (NotFound, Refused):  # proxies pass on the promise of a file that they do not serve
        return None


def may_ask_next_index(error: Unavailable, server: Server) -> bool:
    """Returns whether an index's answer means that it lacks a package. Some answer 403 for that, as file stores do."""
    if isinstance(error, Forbidden):
        return server.authorization is None
    return isinstance(error, NotFound)


def _read_metadata_file(server: Server, package: Package, files: list[DistributionFile]) -> Declaration | None:
    with_metadata = [file for file in files if file.has_metadata and file.is_yanked == files[0].is_yanked]
    if not with_metadata:
        return None
    served = metadata_file(server, with_metadata[0])
    if served is None:
        return None
    link, text = served
    metadata = parse_core_metadata(text)
    if not is_metadata_of(metadata, package):
        return None
    return Declaration(metadata.claims, "registry", url=server.shown(link))


def _read_best_archive(
    server: Server, package: Package, files: list[DistributionFile], *, verify: bool
) -> FoundPackage:
    """A wheel over the limit can be read only in parts. If its server gives none, the sdist serves."""
    best = files[0]
    try:
        return _read_archive(server, package, best, verify=verify)
    except TooLarge:
        sdists = [file for file in files[1:] if not file.name.endswith(".whl") and file.is_yanked == best.is_yanked]
        if not sdists:
            raise
    return _read_archive(server, package, sdists[0], verify=verify)


def _read_archive(server: Server, package: Package, file: DistributionFile, *, verify: bool) -> FoundPackage:
    locked = []
    if verify:
        locked = locked_checksums(package, file)
    found = read_distribution(package, download_file(server, file, locked))
    if found is None:
        raise Unavailable(f"the archive from {server.endpoint} holds no metadata of the locked version")
    return found


def _files_of_version(files: list[DistributionFile], package: Package) -> list[DistributionFile]:
    """Another spelling of the version, such as `1.0` for `1.0.0`, counts only if no file has the locked one."""
    versions = [version_in_file_name(file.name, package.name) for file in files]
    listed_versions = {version for version in versions if version}
    if package.version in listed_versions:
        spellings = {package.version}
    else:
        spellings = {version for version in listed_versions if same_version(version, package.version)}
    return [file for file, version in zip(files, versions, strict=True) if version in spellings]


def download_order(file: DistributionFile) -> tuple[bool, bool, bool, int]:
    """The key that sorts the best file first. A wheel has its metadata built, and a pure one is the same everywhere."""
    is_sdist = not file.name.endswith(".whl")
    is_platform_specific = "-none-any" not in file.name
    return file.is_yanked, is_sdist, is_platform_specific, file.size
