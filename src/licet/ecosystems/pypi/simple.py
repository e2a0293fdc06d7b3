"""Asks an index for a release through the simple repository API: for its metadata file, else its wheel or sdist."""

from licet import limits
from licet.ecosystems.common.package_files import FoundPackage
from licet.ecosystems.common.source import download
from licet.ecosystems.pypi.core_metadata import parse_core_metadata
from licet.ecosystems.pypi.metadata import is_metadata_of, read_distribution, same_version
from licet.ecosystems.pypi.project_page import DistributionFile, files_in_html, files_in_json, version_in_file_name
from licet.errors import NotFound, Refused, Unavailable
from licet.model.licenses import Declaration
from licet.model.packages import Package
from licet.network.server import Server, resolve
from licet.network.urls import segment
from licet.parsing.documents import lenient_text

_ACCEPT_HEADER = "application/vnd.pypi.simple.v1+json, text/html;q=0.1"


def lookup(server: Server, package: Package, *, whole: bool = False) -> FoundPackage:
    """Returns what the locked version declares. Raises NotFound if the index does not have it.

    Pass `whole` if the package's files will be needed too: the archive is then downloaded without asking for the
    metadata file first.
    """
    files = _release_files(server, package)
    best_file = files[0]
    if not whole:
        declared = _read_metadata_file(server, package, files)
        if declared:
            return FoundPackage(declared, lambda: _read_archive(server, package, best_file).files())
    return _read_archive(server, package, best_file)


def _read_metadata_file(server: Server, package: Package, files: list[DistributionFile]) -> Declaration | None:
    links = [file.link for file in files if file.has_metadata]
    if not links:
        return None
    address, question_mark, query = links[0].partition("?")
    metadata_link = f"{address}.metadata{question_mark}{query}"
    try:
        text = lenient_text(server.read(metadata_link))
    except (NotFound, Refused):  # proxies pass on the promise of a file that they do not serve
        return None
    metadata = parse_core_metadata(text)
    if not is_metadata_of(metadata, package):
        return None
    return Declaration(metadata.claims, "registry", url=server.shown(metadata_link))


def _read_archive(server: Server, package: Package, file: DistributionFile) -> FoundPackage:
    found = read_distribution(package, download(server, file.link))
    if found is None:
        raise Unavailable(f"the archive from {server.endpoint} holds no metadata of the locked version")
    return found


def _release_files(server: Server, package: Package) -> list[DistributionFile]:
    """Returns the files of the locked version, with absolute links, the best to download first."""
    page, page_url = server.stream(f"./{segment(package.name)}/", lambda body: body.read(), _ACCEPT_HEADER)
    if page.lstrip().startswith(b"{"):
        listed_files = files_in_json(server.as_json(page))
    else:
        listed_files = files_in_html(lenient_text(page))

    files = _files_of_version(list(listed_files), package)
    if not files:
        raise NotFound(f"{server.endpoint} does not have the locked version", "lock a version that it has")
    files = [file._replace(link=resolve(page_url, file.link)) for file in files]
    return sorted(files, key=_download_order)


def _files_of_version(files: list[DistributionFile], package: Package) -> list[DistributionFile]:
    """Another spelling of the version, such as `1.0` for `1.0.0`, counts only if no file has the locked one."""
    versions = [version_in_file_name(file.name, package.name) for file in files]
    listed_versions = {version for version in versions if version}
    if package.version in listed_versions:
        spellings = {package.version}
    else:
        spellings = {version for version in listed_versions if same_version(version, package.version)}
    return [file for file, version in zip(files, versions, strict=True) if version in spellings]


def _download_order(file: DistributionFile) -> tuple[bool, bool, bool, int]:
    """A wheel has its metadata built, and a pure one is the same on every machine."""
    is_too_large = file.size > limits.DOWNLOAD
    is_sdist = not file.name.endswith(".whl")
    is_platform_specific = "-none-any" not in file.name
    return is_too_large, is_sdist, is_platform_specific, file.size
