import json

import pytest

from licet.model.packages import Origin
from tests.support.bench import APACHE, COMMIT, package

VAGUE = package("composer", "acme/zq@v1.0.0", "Apache")
RECORD = {"name": "acme/zq", "version": "v1.0.0", "license": ["MIT", "ISC"], "source": {"reference": COMMIT}}


def install(bench, document, vendor="vendor", folder="vendor/acme/zq"):
    bench.write({f"{vendor}/composer/installed.json": json.dumps(document), f"{folder}/LICENSE": APACHE})


@pytest.mark.parametrize("document", [{"packages": [RECORD]}, [RECORD]], ids=["composer 2", "composer 1"])
def test_vendor_settles_a_vague_name(bench, document):
    install(bench, document)
    assert bench.local(VAGUE) == "LicenseRef-vague-Apache (lockfile) -> Apache-2.0"


def test_the_project_and_plugins_may_move_a_package(bench):
    bench.write({"composer.json": json.dumps({"config": {"vendor-dir": "libs"}})})
    install(bench, {"packages": [RECORD | {"install-path": "../../web/zq"}]}, "libs", "web/zq")
    assert bench.local(VAGUE).endswith("-> Apache-2.0")


@pytest.mark.parametrize(
    "change", [{"version": "v0.9.0"}, {"source": {"reference": "f" * 40}}, {"install-path": "../../../home/zq"}]
)
def test_files_of_another_version_or_outside_the_repository_are_no_evidence(bench, change):
    bench.write_home({"zq/LICENSE": APACHE})
    install(bench, {"packages": [RECORD | change]})
    locked = VAGUE._replace(origin=Origin("git", "https://git.example.test/zq", COMMIT))
    assert bench.local(locked) == "LicenseRef-vague-Apache (lockfile)"


def test_an_sboms_component_takes_the_installed_statement(bench):
    component = package("composer", "acme/zq@1.0.0")
    assert "asks no registry about composer packages" in bench.license(component)
    install(bench, {"packages": [RECORD]})
    assert bench.local(component) == "MIT OR ISC (installed)"
    bench.write({"vendor/acme/zq/composer.json": json.dumps({"license": "Zlib"})})
    assert bench.local(component) == "Zlib (installed)"
