"""Links in GitHub's Markdown. An address is built only from values that are validated here; any other stays text."""

import re
from urllib.parse import quote

from licet.ecosystems.common.public_hosts import package_page
from licet.expressions import NOASSERTION, license_id
from licet.expressions.catalog import exception_id, is_reference
from licet.model.diagnostics import Location
from licet.model.packages import Package
from licet.reports import messages
from licet.reports.markdown_escaping import code_span, escape_sentence

_MAX_LINKED_WORDS = 15  # of an expression: eight licenses and their operators
_MAX_NAME_LENGTH = 120
_MAX_PATH_LENGTH = 200
# Nothing that could end a link or a table's cell: no space, bracket, quote or bar.
_SAFE_ADDRESS = re.compile(r"https?://[A-Za-z0-9._~/@%+#:-]+")
_OPERATORS = ("AND", "OR", "WITH")


def package_link(package: Package) -> str:
    """Returns a package's name and version, linked to its page if it is from the public registry."""
    name = messages.name_of(package)
    if package.origin.kind != "registry" or len(name) > _MAX_NAME_LENGTH:
        return code_span(name, _MAX_NAME_LENGTH)
    return _link(code_span(name), package_page(package.ecosystem, package.name, package.version, package.origin.url))


def license_links(expression: str) -> str:
    """Returns an expression with each id of the SPDX list linked to its page."""
    words = expression.split(" ")
    if len(words) > _MAX_LINKED_WORDS:
        return code_span(expression)
    linked = []
    for word in words:
        term = word.strip("()")
        if term in _OPERATORS:
            linked.append(term)
        elif term == NOASSERTION:
            linked.append(word.replace(term, "unknown terms"))
        elif not is_reference(term) and term in (license_id(term), exception_id(term)):
            address = f"https://spdx.org/licenses/{term.removesuffix('+')}.html"
            linked.append(word.replace(term, _link(code_span(term), address)))
        else:
            linked.append(escape_sentence(word))
    return " ".join(linked)


def location_link(location: Location, files_url: str | None) -> str:
    """Returns a place in a file, linked below `files_url`: the address of the repository's files at one commit."""
    text = code_span(str(location), _MAX_PATH_LENGTH)
    is_inside = not {"", ".", ".."}.intersection(location.path.split("/"))
    if files_url is None or not is_inside or len(location.path) > _MAX_PATH_LENGTH:
        return text
    address = f"{files_url.rstrip('/')}/{quote(location.path, errors='replace')}"
    if location.line:
        address += f"#L{location.line}"
    return _link(text, address)


def _link(text: str, address: str | None) -> str:
    if address is None or not _SAFE_ADDRESS.fullmatch(address):
        return text
    return f"[{text}]({address})"
