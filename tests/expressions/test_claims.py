import json

import pytest
from packaging.licenses import canonicalize_license_expression
from trove_classifiers import classifiers

from licet.ecosystems.common.json_manifest import license_field_claims
from licet.ecosystems.declared import read_claims
from licet.ecosystems.pypi.claims import python_claims
from licet.expressions import contradicts, parse, render, settle
from licet.model.licenses import Claim
from tests.support import shared

OSI = "License :: OSI Approved :: "
MIT, BSD = f"{OSI}MIT License", f"{OSI}BSD License"


def listed(*names):
    return [Claim("license", name) for name in names]


@pytest.mark.parametrize(
    ("ecosystem", "operator"),
    [("npm", "OR"), ("composer", "OR"), *((name, "AND") for name in ("gem", "maven", "pypi", "conan", "swift"))],
)
def test_what_a_list_means(ecosystem, operator):
    assert read_claims(listed("MIT", "Zlib"), ecosystem).expression == f"MIT {operator} Zlib"


def test_the_policy_can_say_what_a_list_means():
    assert read_claims(listed("MIT", "Zlib"), "maven", {"maven": "or"}).expression == "MIT OR Zlib"


def test_a_slash_is_a_choice_in_cargo_only():
    assert read_claims(listed("MIT / Apache-2.0"), "cargo").expression == "MIT OR Apache-2.0"
    llvm = "Apache-2.0 WITH LLVM-exception"
    assert read_claims(listed(f"{llvm}/MIT"), "cargo").expression == f"{llvm} OR MIT"
    assert read_claims(listed(f"MIT/{llvm}"), "cargo").expression == f"MIT OR {llvm}"
    assert read_claims(listed("MIT/Apache-2.0"), "npm").expression == "MIT AND Apache-2.0"


@pytest.mark.parametrize(
    ("fields", "expression"),
    [
        (("GPL-3.0-only", "ISC", [MIT]), "GPL-3.0-only"),
        ((None, "ISC", [MIT]), "ISC"),
        ((None, "UNKNOWN", [MIT, f"{OSI}ISC License (ISCL)"]), "MIT AND ISC"),
        ((None, "Copyright 2020. Use it well.", [MIT, "License :: OSI Approved"]), "MIT"),
        ((None, "Share it with friends. This is not the MIT license.", []), "NOASSERTION"),
        ((None, "Proprietary", [MIT]), "NOASSERTION AND MIT"),
        ((None, "Zq Proprietary Software", [MIT]), "NOASSERTION AND MIT"),
        ((None, "None", [MIT]), "MIT"),
        ((None, "GPL-3.0 (see COPYING for details)", [MIT]), "GPL-3.0-only"),
        ((None, "GPLv3 for hobby projects", [MIT]), "NOASSERTION"),
        ((None, "MIT License\n\nCopyright 2020 Zq", [MIT]), "MIT"),
        ((None, "BSD 3-Clause License\n\nCopyright 2020 Zq", [BSD]), "BSD-3-Clause"),
        ((None, "GPL in its usual form", [f"{OSI}GNU General Public License v3 (GPLv3)"]), "GPL-3.0-only"),
        ((None, "GPL-3.0 AND (MIT", [MIT]), "NOASSERTION AND MIT"),
        ((None, "Use it in proprietary programs too. " * 600, [MIT]), "MIT"),
        ((None, "GPL", [f"{OSI}GNU General Public License v3 (GPLv3)"]), "GPL-3.0-only"),
        (
            (None, None, [f"{OSI}GNU General Public License (GPL)", f"{OSI}GNU General Public License v2 (GPLv2)"]),
            "GPL-2.0-only",
        ),
        ((None, None, [MIT, "License :: Free for non-commercial use"]), "MIT AND NOASSERTION"),
        ((None, None, [BSD]), "LicenseRef-vague-BSD"),
        ((None, None, [f"{OSI}Apache Software License"]), "LicenseRef-vague-Apache"),
        ((None, None, []), "NOASSERTION"),
    ],
)
def test_python_metadata(fields, expression):
    assert read_claims(python_claims(*fields), "pypi").expression == expression


def test_every_osi_classifier_but_two_retired_licenses_is_read():
    read = {c: read_claims([Claim("classifier", c)], "pypi").expression for c in classifiers if c.startswith(OSI)}
    assert {c.removeprefix(OSI) for c, expression in read.items() if expression == "NOASSERTION"} <= {
        "Jabber Open Source License",
        "MITRE Collaborative Virtual Workspace License (CVW)",
    }
    assert all(canonicalize_license_expression(expression) for expression in read.values() if "NOASS" not in expression)


def test_real_statements_that_are_not_identified():
    statements = json.loads(shared("lockfiles", "statements.json").read_text())
    readings = [
        (s["value"], read_claims(license_field_claims({"license": s["value"]}), s["ecosystem"])) for s in statements
    ]
    assert [value for value, r in readings if r.notes] == ["SEE LICENSE IN LICENSE", "CC-SA 3.0", "BSD*", "BSD-like"]


@pytest.mark.parametrize(
    ("declared", "concluded", "expression"),
    [
        ("BSD", "BSD-3-Clause", "BSD-3-Clause"),
        ("BSD", "BSD-4-Clause", "BSD-4-Clause"),
        ("MIT OR BSD", "MIT AND BSD-2-Clause", "MIT OR BSD-2-Clause"),
        ("GPL", "MIT", "LicenseRef-vague-GPL AND MIT"),
        ("SEE LICENSE IN TERMS", "ISC OR Zlib", "ISC OR Zlib"),
        ("UNLICENSED", "MIT", "NOASSERTION AND MIT"),
        ("MIT for non-commercial use", "MIT", "NOASSERTION AND MIT"),
        ("UNLICENSED AND SEE LICENSE IN TERMS", "MIT", "NOASSERTION AND MIT"),
        ("GPL-3.0 AND MIT AND", "MIT", "NOASSERTION AND MIT"),
        ("MIT", "MIT AND NOASSERTION", "MIT AND NOASSERTION"),
        ("MIT AND OTHER", "MIT", "MIT AND NOASSERTION"),
        ("GPL-2.0-or-later", "GPL-2.0-only", "GPL-2.0-or-later"),
        ("MIT OR Apache-2.0", "MIT AND Apache-2.0", "MIT OR Apache-2.0"),
    ],
)
def test_license_files_settle_only_what_the_declaration_leaves_open(declared, concluded, expression):
    assert render(settle(parse(declared), parse(concluded).tree)) == expression


def test_a_license_file_does_not_lift_a_restricting_classifier():
    declared = read_claims([Claim("classifier", "License :: Free for non-commercial use")], "pypi")
    assert render(settle(declared, "MIT")) == "NOASSERTION AND MIT"


def test_contradiction():
    assert contradicts("MIT", "GPL-3.0-only")
    assert not contradicts("MIT", parse("MIT OR GPL-3.0-only").tree)
    assert not contradicts(parse("BSD").tree, "BSD-3-Clause")


GPL2 = f"{OSI}GNU General Public License v2 (GPLv2)"
APACHE = f"{OSI}Apache Software License"


def classified(*names):
    return [Claim("classifier", name) for name in names]


@pytest.mark.parametrize("kind", ["license", "expression"])
@pytest.mark.parametrize(
    ("field", "classifiers", "conflicting"),
    [
        ("BSD-3-Clause", [GPL2], "GPL-2.0-only"),
        ("MIT", [MIT, f"{OSI}GNU General Public License (GPL)"], "LicenseRef-vague-GPL"),
        ("LGPL-2.1-only", [GPL2], "GPL-2.0-only"),
        ("MIT", ["License :: Free for non-commercial use"], "NOASSERTION"),
        ("MIT", [APACHE], None),
        ("MIT", [f"{OSI}Jabber Open Source License"], None),
        ("MIT OR GPL-2.0-or-later", [MIT, GPL2], None),
        ("GPL-2.0-only WITH Classpath-exception-2.0", [GPL2], None),
        ("GPL-3.0-only", [GPL2, MIT], None),
    ],
)
def test_a_stricter_classifier_has_the_files_read(kind, field, classifiers, conflicting):
    declared = read_claims([Claim(kind, field), *classified(*classifiers)], "pypi")
    assert (declared.expression, declared.conflicting) == (field, conflicting)
    assert declared.needs_text == (conflicting is not None)


@pytest.mark.parametrize(
    ("claims", "concluded", "expression"),
    [
        (classified(APACHE, BSD), "Apache-2.0 OR BSD-2-Clause", "Apache-2.0 OR BSD-2-Clause"),
        (classified(APACHE, BSD), "Apache-2.0 AND BSD-2-Clause", "Apache-2.0 AND BSD-2-Clause"),
        (classified(APACHE, MIT, GPL2), "Apache-2.0 OR MIT", "(Apache-2.0 OR MIT) AND GPL-2.0-only"),
        (classified(MIT, GPL2), "MIT OR ISC", "MIT AND GPL-2.0-only"),
        (listed("EPL 2.0 / EDL 1.0"), "EPL-2.0 OR BSD-3-Clause", "EPL-2.0 OR BSD-3-Clause"),
        (listed("MIT", "GPL-2.0+"), "(MIT OR GPL-2.0) AND Zlib", "(MIT OR GPL-2.0-or-later) AND Zlib"),
        (listed("MIT AND MPL-2.0"), "MIT OR MPL-2.0", "MIT AND MPL-2.0"),
        (listed("MIT AND MPL-2.0", "MIT"), "MIT OR MPL-2.0", "MIT AND MPL-2.0"),
        ([*listed("MIT", "MPL-2.0"), Claim("operator", "and")], "MIT OR MPL-2.0", "MIT AND MPL-2.0"),
    ],
)
def test_a_choice_in_the_files_settles_a_list_but_no_written_and(claims, concluded, expression):
    assert render(settle(read_claims(claims, "pypi"), parse(concluded).tree)) == expression


def test_a_list_has_the_files_read_only_if_a_choice_would_matter():
    assert read_claims(listed("EPL 2.0 / EDL 1.0"), "pypi").needs_text
    assert read_claims(classified(MIT, GPL2), "pypi").needs_text
    assert not read_claims(listed("MIT / ISC"), "pypi").needs_text
    assert not read_claims(listed("EPL-2.0", "MIT"), "maven").needs_text


@pytest.mark.parametrize(
    ("declared", "concluded", "expression"),
    [
        ("Apache", "Apache-2.0 AND Apache-2.0 WITH LLVM-exception", "Apache-2.0"),
        ("GPL-2.0+", "GPL-2.0 WITH GCC-exception-2.0", "GPL-2.0-or-later WITH GCC-exception-2.0"),
        ("GPL-2.0", "GPL-2.0 AND GPL-2.0 WITH GCC-exception-2.0", "GPL-2.0-only"),
        ("GPL-2.0", "GPL-3.0 WITH GCC-exception-3.1", "GPL-2.0-only AND GPL-3.0-only WITH GCC-exception-3.1"),
        ("LGPL with exceptions", "LGPL-3.0-or-later", "LGPL-3.0-or-later"),
        ("MIT with exceptions", "MIT", "MIT AND NOASSERTION"),
    ],
)
def test_an_exception_belongs_to_one_license(declared, concluded, expression):
    assert render(settle(parse(declared), parse(concluded).tree)) == expression
