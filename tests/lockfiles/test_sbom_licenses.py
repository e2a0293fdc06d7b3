"""The licenses that an SBOM lists, defines or embeds, and the documents that wrap or resemble one."""

import base64
import json

import pytest

from tests.lockfiles.reading import read, refusal, routes, scopes
from tests.lockfiles.samples import SAMPLES
from tests.support import REPOSITORY

OWN_LICENSE = (REPOSITORY / "LICENSE").read_text()
RESTRICTED = f"{OWN_LICENSE}\n\nYou may not use this software for any commercial purpose.\n"


def cyclonedx(purl, **fields):
    return {"bomFormat": "CycloneDX", "components": [{"name": "zq", "purl": purl, **fields}]}


def expression_in(project, bom):
    [package] = project.write({"bom.json": json.dumps(bom)}).check("bom.json").packages.values()
    return package["expression"]


@pytest.fixture
def own_id(project):
    """The id of licet's own license, whose text the tests use."""
    text = {"content": OWN_LICENSE}
    found = expression_in(project, cyclonedx("pkg:npm/zq@1", licenses=[{"license": {"name": "Zq", "text": text}}]))
    assert f'license = "{found}"' in (REPOSITORY / "pyproject.toml").read_text()
    return found


@pytest.mark.parametrize("purl", ["pkg:npm/zq@1", "pkg:cargo/zq@1", "pkg:composer/a/zq@1", "pkg:pypi/zq@1"])
def test_a_list_is_no_choice(project, purl):
    licenses = [{"license": {"id": "MIT"}}, {"license": {"id": "GPL-3.0-only"}}]
    assert expression_in(project, cyclonedx(purl, licenses=licenses)) == "MIT AND GPL-3.0-only"


def test_an_embedded_text_counts_only_with_no_other_terms(project, own_id):
    for text, expected in ((OWN_LICENSE, own_id), (RESTRICTED, "NOASSERTION")):
        attachment = {"content": base64.b64encode(text.encode()).decode(), "encoding": "base64"}
        bom = cyclonedx("pkg:npm/zq@1", licenses=[{"license": {"name": "Zq", "text": attachment}}])
        assert expression_in(project, bom) == expected


def test_spdx_references_stand_for_what_the_document_defines(project, own_id):
    bom = {
        "spdxVersion": "SPDX-2.3",
        "packages": [{"name": "zq", "licenseDeclared": "LicenseRef-1 AND LicenseRef-2 AND LicenseRef-3"}],
        "hasExtractedLicensingInfos": [
            {"licenseId": "LicenseRef-1", "extractedText": OWN_LICENSE},
            {"licenseId": "LicenseRef-2", "extractedText": "NOASSERTION", "name": "zlib License"},
            {"licenseId": "LicenseRef-3", "extractedText": RESTRICTED, "name": "MIT"},
        ],
    }
    assert expression_in(project, bom) == f"{own_id} AND Zlib AND LicenseRef-3"


def test_licets_own_scope_is_read_back():
    bom = cyclonedx("pkg:npm/zq@1", scope="excluded", properties=[{"name": "licet:scope", "value": "build"}])
    assert scopes(read({"bom.json": bom})) == {"zq@1": "build"}


@pytest.mark.parametrize("sample", ["cyclonedx", "spdx"])
def test_an_in_toto_statement_is_read_for_its_predicate(sample):
    [(path, bom)] = SAMPLES[sample].items()
    statement = {"_type": "https://in-toto.example.test/Statement/v1", "predicate": bom}
    assert routes(read({path: statement})) == routes(read(SAMPLES[sample]))


def test_other_documents_are_refused_by_name():
    assert "SPDX 3" in refusal({"bom.json": {"@graph": [{"type": "SpdxDocument"}]}})
    assert "in-toto" in refusal({"bom.json": {"payloadType": "application/vnd.in-toto+json", "payload": "e30="}})
