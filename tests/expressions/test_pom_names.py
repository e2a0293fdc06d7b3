import pytest

from licet.ecosystems.declared import read_claims
from licet.model.licenses import Claim

CLASSPATH = "GPL-2.0-only WITH Classpath-exception-2.0"


def read(name, url=None):
    return read_claims([Claim("license", name, url)], "maven").expression


@pytest.mark.parametrize(
    ("name", "expression"),
    [
        ("GPL2 w/ CPE", CLASSPATH),
        ("GNU General Public License, version 2 (GPL2), with the classpath exception", CLASSPATH),
        ("CDDL/GPLv2+CE", f"LicenseRef-vague-CDDL AND {CLASSPATH}"),
        ("COMMON DEVELOPMENT AND DISTRIBUTION LICENSE (CDDL) Version 1.0", "CDDL-1.0"),
        ("Eclipse Public License (EPL), Version 1.0", "EPL-1.0"),
        ("GNU Lesser General Public License (LGPL), Version 2.1 or later", "LGPL-2.1-or-later"),
        ("GNU Affero General Public License (AGPL) v3", "AGPL-3.0-only"),
        ("Apache License Version 2.0, January 2004", "Apache-2.0"),
        ("GNU LESSER GENERAL PUBLIC LICENSE, Version 3, 29 June 2007", "LGPL-3.0-only"),
        ("Eclipse Distribution License (New BSD License)", "BSD-3-Clause"),
        ("Public Domain, per Creative Commons CC0", "CC0-1.0"),
        ("Bouncy Castle Licence", "MIT"),
        ("Go License", "BSD-3-Clause"),
        ("2-clause BSDL", "BSD-2-Clause"),
        ("BSDL", "LicenseRef-vague-BSD"),
        ("Ruby's", "Ruby"),
    ],
)
def test_names_that_poms_and_gemspecs_use(name, expression):
    assert read(name) == expression


@pytest.mark.parametrize(
    "name",
    [
        "Eclipse Public License (GPL) 2.0",
        "Apache License (modified) 2.0",
        "Apache License (Apache) 2.0, non-commercial use only",
        "Acme License (MPL) 2.0",
        "BSD-style",
        "APL2",
        "Go",
    ],
)
def test_a_name_that_says_more_or_less_is_not_guessed_at(name):
    assert "NOASSERTION" in read(name)


@pytest.mark.parametrize(
    ("page", "expression"), [("eclipse-1.0.php", "EPL-1.0"), ("cddl1.php", "CDDL-1.0"), ("cpl1.0.txt", "CPL-1.0")]
)
def test_old_addresses_identify_a_license(page, expression):
    assert read("The project's license", f"http://www.opensource.org/licenses/{page}") == expression
