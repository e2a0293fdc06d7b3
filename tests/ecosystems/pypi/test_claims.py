import pytest

from licet.ecosystems.pypi.claims import python_claims


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("BSD License", ["expression"]), ("GNU General Public License v3 (GPLv3)", ["expression", "classifier"])],
)
def test_a_classifier_beside_an_expression_counts_only_if_it_is_stricter(name, kinds):
    claims = python_claims("MIT", "ISC", [f"License :: OSI Approved :: {name}", "Topic :: Games"])
    assert [claim.kind for claim in claims] == kinds


@pytest.mark.parametrize(
    ("stated", "verdict"), [("MIT", "review"), ("MIT AND GPL-3.0-only", "denied"), (None, "denied")]
)
def test_the_strictest_of_several_classifiers_blocks_unless_the_files_grant_no_such_license(project, stated, verdict):
    names = ("MIT License", "GNU General Public License v3 (GPLv3)")
    metadata = "Name: zq\nVersion: 1\n" + "".join(f"Classifier: License :: OSI Approved :: {name}\n" for name in names)
    folder = ".venv/lib/python3.12/site-packages/zq-1.dist-info"
    project.write({"requirements.txt": "zq==1\n", f"{folder}/METADATA": metadata, "licet.toml": 'allow = ["MIT"]'})
    if stated:
        project.write({f"{folder}/LICENSE": f"SPDX-License-Identifier: {stated}\n"})
    assert project.check().packages["zq@1"]["verdict"] == verdict
