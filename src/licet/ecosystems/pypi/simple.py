"""Asks an index for a release through the simple repository API: for its metadata file, else its wheel or sdist."""

from licet import limits
from licet.ecosystems.common.package_files import FoundPackage
from licet.ecosystems.common.source import download
from licet.ecosystems.pypi.confirmation import confirm, locked_among
from licet.ecosystems.pypi.core_metadata import parse_core_metadata
from licet.ecosystems.pypi.locked_files import file_name_of
from licet.ecosystems.pypi.metadata import is_metadata_of, read_distribution, same_version
from licet.ecosystems.pypi.project_page import DistributionFile, files_in_html, files_in_json, version_in_file_name
from licet.errors import NotFound, Refused, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.server import Server
from licet.network.urls import segment
from licet.parsing.documents import lenient_text

_ACCEPT_HEADER = "application/vnd.pypi.simple.v1+json, text/html;q=0.1"


def lookup(server: Server, package: Package, *, whole: bool = False, is_mirror: bool = False) -> FoundPackage:
    """Returns what the locked version declares. Raises NotFound if the index does not have it.

    Raises Unavailable if the lockfile names files that are not the release's; `is_mirror` is as for `confirm`.
    Pass `whole` if the package's files will be needed too: the archive is then downloaded without asking for the
    metadata file first.
    """
    files = _files_of_version(project_files(server, package.name), package)
    if not files:
        raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
    confirm(package, files, is_mirror=is_mirror)
    files = sorted(locked_among(package, files) or files, key=download_order)
    best_file = files[0]
    if not whole:
        declared = _read_metadata_file(server, package, files)
        if declared:
            return FoundPackage(declared, lambda: _read_archive(server, package, best_file).files())
    return _read_archive(server, package, best_file)


def project_files(server: Server, name: str) -> list[DistributionFile]:
    """Returns the files that an index lists for a project."""
    page, page_url = server.stream(f"./{segment(name)}/", lambda body: body.read(), _ACCEPT_HEADER)
    if page.lstrip().startswith(b"{"):
        files = files_in_json(server.as_json(page))
    else:
        files = files_in_html(lenient_text(page))
    return [file._replace(page_url=page_url) for file in files]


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
    if isinstance(error, Refused):
        return server.authorization is None and "status 403" in error.message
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


def _read_archive(server: Server, package: Package, file: DistributionFile) -> FoundPackage:
    locked = [artifact.checksum for artifact in package.artifacts if file_name_of(artifact.address) == file.name]
    found = read_distribution(package, download(server, file.url, checksums=[file.checksum, *locked]))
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


def download_order(file: DistributionFile) -> tuple[bool, bool, bool, bool, int]:
    """The key that sorts the best file first. A wheel has its metadata built, and a pure one is the same everywhere."""
    is_too_large = file.size > limits.DOWNLOAD
    is_sdist = not file.name.endswith(".whl")
    is_platform_specific = "-none-any" not in file.name
    return file.is_yanked, is_too_large, is_sdist, is_platform_specific, file.size
