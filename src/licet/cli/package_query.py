"""A package as the user names it on the command line: `NAME`, `NAME@VERSION` or a purl."""

from licet.model.packages import Package
from licet.model.purl import parse_purl, python_name
from licet.model.tuples import NamedTuple


class PackageQuery(NamedTuple):
    """The packages that the user's text stands for."""

    name: str
    version: str | None = None  # None for any
    ecosystem: str | None = None  # only a purl gives one

    def matches(self, package: Package) -> bool:
        """Returns whether a package is one of them."""
        if self.ecosystem not in (None, package.ecosystem) or self.version not in (None, package.version):
            return False
        if package.ecosystem == "pypi":
            return package.name == python_name(self.name)
        return package.name == self.name


def parse_query(text: str) -> PackageQuery:
    """Returns the query for a name, a name with its version, or a purl."""
    purl = parse_purl(text)
    if purl:
        return PackageQuery(purl.name, purl.version, purl.ecosystem)
    if has_version(text):
        name, _, version = text.rpartition("@")
        return PackageQuery(name, version or None)
    return PackageQuery(text)


def has_version(text: str) -> bool:
    """The `@` of an npm scope, as in `@acme/zq`, starts no version."""
    return "@" in text.removeprefix("@")
