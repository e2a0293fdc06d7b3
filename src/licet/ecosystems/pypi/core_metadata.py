"""Reads the fields that bear on the license from a METADATA or PKG-INFO file."""

import re

from licet.ecosystems.pypi.claims import python_claims
from licet.model.licenses import Claim
from licet.model.purl import python_name
from licet.model.tuples import NamedTuple

# One of the headers that licet needs, with the indented lines that continue it: `License-File: LICENSE.txt`.
_NEEDED_HEADER = re.compile(
    r"^(?P<field>Name|Version|License|License-Expression|License-File|Classifier(?=:\s*License ::))"
    r":(?P<value>.*(?:\n[ \t].*)*)",
    re.ASCII | re.IGNORECASE | re.MULTILINE,
)

# What continues a value on the next line: up to eight spaces, or seven and a `|`.
_CONTINUATION = re.compile(r"\n(?: {7}\||[ \t]{1,8})")


class CoreMetadata(NamedTuple):
    """What a distribution says of itself. A field that it lacks is empty."""

    name: str  # normalized
    version: str
    claims: tuple[Claim, ...]
    license_files: tuple[str, ...]


def parse_core_metadata(text: str) -> CoreMetadata:
    """Parses a METADATA or PKG-INFO file. Nothing is validated, so a faulty file still gives its license."""
    from packaging.metadata import parse_email  # slow to import, and a run with nothing installed may never need it

    fields, repeated = parse_email(_needed_headers(text))

    def single_value(value: str | None, header: str) -> str:
        """`packaging` sets aside a header that should appear once and is repeated. The first one counts."""
        if header in repeated:
            return _unfold(repeated[header][0])
        return _unfold(value or "")

    name = single_value(fields.get("name"), "name")
    version = single_value(fields.get("version"), "version")
    expression = single_value(fields.get("license_expression"), "license-expression")
    license_text = single_value(fields.get("license"), "license")
    classifiers = [_unfold(classifier) for classifier in fields.get("classifiers", [])]
    license_files = tuple(_unfold(path) for path in fields.get("license_files", []))
    return CoreMetadata(python_name(name), version, python_claims(expression, license_text, classifiers), license_files)


def _needed_headers(text: str) -> str:
    """Returns just the headers that licet needs.

    That spares parsing the rest, and it keeps a stray line, such as a summary's second, from ending the headers early.
    """
    headers, _, _ = text.partition("\n\n")
    # In lower case, because `packaging` goes through all headers once for each spelling of a field's name.
    return "".join(f"{header['field'].lower()}:{header['value']}\n" for header in _NEEDED_HEADER.finditer(headers))


def _unfold(value: str) -> str:
    return _CONTINUATION.sub("\n", value).strip()
