"""CycloneDX and SPDX."""


def _component(name, purl, **fields):
    return {"type": "library", "bom-ref": name, "name": name, "version": "1.0", "purl": purl, **fields}


CYCLONEDX = {
    "bom.json": {
        "bomFormat": "CycloneDX",
        "specVersion": "1.6",
        "metadata": {"component": {"bom-ref": "shop", "group": "acme", "name": "shop", "version": "9"}},
        "components": [
            _component("api", "pkg:maven/acme/api@9", group="acme", version="9"),
            _component(
                "core",
                "pkg:maven/test.example/core@1.0?type=jar",
                licenses=[
                    {"license": {"name": "Zq License", "url": "https://example.test/terms"}},
                    {"license": {"id": "MIT", "acknowledgement": "concluded"}},
                ],
                components=[_component("Util", "pkg:npm/util@1.0", licenses=[{"expression": "ISC OR Zlib"}])],
            ),
            _component("tool", "pkg:pypi/tool@1.0?repository_url=pypi.example.test/simple", scope="excluded"),
            {"type": "library", "name": "blob", "licenses": []},
            {"type": "application", "name": "requirements.txt"},
        ],
        "dependencies": [
            {"ref": "shop", "dependsOn": ["api", "tool"]},
            {"ref": "api", "dependsOn": ["core"]},
            {"ref": "core", "dependsOn": ["Util"]},
        ],
    }
}


def _package(name, purl, **fields):
    references = [{"referenceType": "purl", "referenceLocator": purl}]
    return {"SPDXID": f"SPDXRef-{name}", "name": name, "externalRefs": references, **fields}


def _relation(element, kind, other):
    return {"spdxElementId": f"SPDXRef-{element}", "relationshipType": kind, "relatedSpdxElement": f"SPDXRef-{other}"}


SPDX = {
    "sbom.json": {
        "spdxVersion": "SPDX-2.3",
        "packages": [
            _package("shop", "pkg:cargo/shop@9", licenseDeclared="MIT"),
            _package("core", "pkg:cargo/core@1.0", licenseDeclared="MIT OR ISC", licenseConcluded="MIT"),
            _package("util", "pkg:cargo/util@1.0", licenseDeclared="NOASSERTION", licenseConcluded="Zlib"),
            _package("tool", "pkg:cargo/tool@1.0?vcs_url=git%2Bhttps://git.example.test/tool%400a1b2c3"),
            {"SPDXID": "SPDXRef-blob", "name": "blob", "versionInfo": "2", "licenseDeclared": "NONE"},
        ],
        "relationships": [
            _relation("DOCUMENT", "DESCRIBES", "shop"),
            _relation("shop", "DEPENDS_ON", "core"),
            _relation("util", "DEPENDENCY_OF", "core"),
            _relation("tool", "TEST_DEPENDENCY_OF", "shop"),
        ],
    }
}
