import pytest

from licet.ecosystems.pypi.claims import python_claims


@pytest.mark.parametrize(
    ("name", "kinds"),
    [("BSD License", ["expression"]), ("GNU General Public License v3 (GPLv3)", ["expression", "classifier"])],
)
def test_a_classifier_beside_an_expression_counts_only_if_it_is_stricter(name, kinds):
    claims = python_claims("MIT", "ISC", [f"License :: OSI Approved :: {name}", "Topic :: Games"])
    assert [claim.kind for claim in claims] == kinds
