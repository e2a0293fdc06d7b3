"""A declared `LicenseRef-` that is only a name for the package's own permissive text, and the files that are read."""

import pytest

from licet.detection import filenames
from licet.expressions import parse
from licet.expressions.settling import is_name_for
from tests.resolver.test_parts import checked, python_project
from tests.support.bench import APACHE


@pytest.mark.parametrize(
    ("declared", "concluded", "expected"),
    [
        ("LicenseRef-Zq-Tools-License-Agreement", "HPND", True),
        ("LicenseRef-Acme-BSD-derived", "BSD-3-Clause-Modification", True),
        ("LicenseRef-Acme-BSD-derived", "MIT", False),
        ("LicenseRef-Acme-License", "MIT", False),
        ("LicenseRef-Proprietary", "MIT", False),
        ("LicenseRef-Zq-Tools-Commercial-License", "MIT", False),
        ("LicenseRef-MIT-NonCommercial", "MIT", False),
        ("LicenseRef-Zq-Tools-License", "MIT AND NOASSERTION", False),
        ("LicenseRef-Zq-Tools-License", "MPL-2.0", False),
        ("LicenseRef-Zq-Tools-License AND MIT", "MIT", False),
    ],
)
def test_a_name_stands_for_the_text_only_if_it_promises_no_other_terms(declared, concluded, expected):
    assert is_name_for(parse(declared).tree, parse(concluded).tree, "zq_tools") == expected


@pytest.mark.parametrize(
    ("name", "expected"),
    [("third-party-programs.txt", True), ("COPYINGv3", True), ("third-party-themes.md", False)],
)
def test_which_files_in_a_subfolder_are_read(name, expected):
    assert filenames.is_bundled_license_file(name) == expected


@pytest.mark.parametrize(
    ("policy", "expression", "verdict"),
    [
        ('allow = ["Apache-2.0"]', "Apache-2.0", "allowed"),
        ('deny = ["LicenseRef-Zq-License"]', "LicenseRef-Zq-License AND Apache-2.0", "denied"),
    ],
)
def test_the_text_takes_the_place_of_the_name_unless_the_policy_has_a_rule_for_it(project, policy, expression, verdict):
    files = python_project(["License-Expression: LicenseRef-Zq-License"], {"LICENSE": APACHE})
    project.write(files | {"licet.toml": f"{policy}\n"})
    package = checked(project, "--offline", "--deep")
    assert (package["expression"], package["verdict"]) == (expression, verdict)
