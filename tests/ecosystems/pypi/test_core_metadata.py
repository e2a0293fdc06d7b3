"""METADATA and PKG-INFO files, including those that a strict parser would refuse."""

import pytest

from licet.ecosystems.pypi.core_metadata import CoreMetadata, parse_core_metadata
from licet.model.licenses import Claim


def test_the_fields_that_bear_on_the_license():
    lines = [
        "Metadata-Version: 2.1",
        "Name: Zq.Lib",
        "Version: 1.0",
        "License: ISC",
        "Classifier: Typing :: Typed",
        "Classifier: License :: Freeware",
        "License-File: COPYING",
        "License-File: docs/NOTICE",
    ]
    claims = (Claim("license", "ISC"), Claim("classifier", "License :: Freeware"))
    assert parse_core_metadata("\n".join(lines)) == CoreMetadata("zq-lib", "1.0", claims, ("COPYING", "docs/NOTICE"))


@pytest.mark.parametrize("indent", [" ", "\t", "        ", "       |"])
def test_a_license_of_several_lines_is_unfolded(indent):
    text = f"Name: zq\nLicense: Our terms\n{indent}\n{indent}Version: none\nVersion: 1.0\n"
    assert parse_core_metadata(text) == CoreMetadata("zq", "1.0", (Claim("license", "Our terms\n\nVersion: none"),), ())


@pytest.mark.parametrize(
    ("headers", "claim"),
    [
        ("Summary: one line\nand a stray one\nLicense: ISC", Claim("license", "ISC")),
        ("License: ISC\nLicense: Zlib", Claim("license", "ISC")),
        ("License-Expression: ISC\nlicense-expression: Zlib", Claim("expression", "ISC")),
        ("Name: other\nLICENSE:ISC", Claim("license", "ISC")),
        ("Licen\N{LATIN SMALL LETTER LONG S}e: Zlib\nLicense: ISC", Claim("license", "ISC")),
        ("Metadata-Version: 9.9\nRequires-Dist: ???\nLicense-Expression: Our terms", Claim("expression", "Our terms")),
    ],
    ids=[
        "a stray line",
        "two licenses",
        "two expressions",
        "two names",
        "a header that is not ASCII",
        "invalid values",
    ],
)
def test_a_faulty_file_still_gives_its_license(headers, claim):
    assert parse_core_metadata(f"Name: zq\nVersion: 1.0\n{headers}\n") == CoreMetadata("zq", "1.0", (claim,), ())
