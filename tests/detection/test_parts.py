"""A package's own license, told apart from those of its parts."""

import pytest

from licet.detection import conclude
from licet.ecosystems.common.own_license_files import license_file
from licet.model.licenses import Part
from tests.support.license_texts import text_of

MIT, ISC, APACHE, BSD = (text_of(name) for name in ("MIT", "ISC", "Apache-2.0", "BSD-3-Clause"))
GPL = text_of("GPL-2.0-only")
RULE = "\n\n" + "-" * 40 + "\n\n"
RESTRICTION = "You may not use this software for commercial purposes.\n"


def concluded(top, nested=None):
    files = [license_file(path, text.encode()) for path, text in top.items()]
    files += [license_file(path, text.encode())._replace(role="nested") for path, text in (nested or {}).items()]
    return conclude(files)


def summary(top, nested=None):
    conclusion = concluded(top, nested)
    return conclusion.expression, [(part.name, part.expression) for part in conclusion.parts]


def test_a_subfolders_license_is_a_part_with_its_place():
    conclusion = concluded({"LICENSE": MIT}, {"libzq-1.2/COPYING": f"\n\n{GPL}"})
    assert (conclusion.expression, conclusion.parts) == (
        "MIT",
        (Part("libzq-1.2/COPYING", 3, "GPL-2.0-only", "libzq"),),
    )


@pytest.mark.parametrize(
    ("rest", "name", "expression"),
    [
        ("Name: x264\nFiles: zq.libs/*.so\nLicense: GPL-2.0-or-later\n", "x264", "GPL-2.0-or-later"),
        (f"libzq\n\n{GPL}", "libzq", "GPL-2.0-only"),
        (f"## License for libzq\n\n{GPL}", "libzq", "GPL-2.0-only"),
        (f"Following applies to:\n./etc/roots.pem\n\n{GPL}", "etc/roots.pem", "GPL-2.0-only"),
        (f"The files in vendor/zq are licensed under the GPL, version 2.\n\n{GPL}", "vendor/zq", "GPL-2.0-only"),
        (f"libzq\n\nIt is licensed under the ISC license or the GPL 2.\n\n{GPL}", "libzq", "ISC OR GPL-2.0-only"),
        (GPL, None, "GPL-2.0-only"),
    ],
    ids=["fields", "heading", "markdown", "paths", "sentence", "choice", "bare"],
)
def test_a_later_section_is_a_part(rest, name, expression):
    assert summary({"LICENSE": MIT + RULE + rest}) == ("MIT", [(name, expression)])


def test_a_parts_exception_and_choice_stay_with_it():
    excepted = "Name: zq-jit\nSPDX-License-Identifier: Apache-2.0 WITH LLVM-exception\n"
    assert summary({"LICENSE": APACHE + RULE + excepted}) == (
        "Apache-2.0",
        [("zq-jit", "Apache-2.0 WITH LLVM-exception")],
    )
    offered = "Name: libzq\nSPDX-License-Identifier: MIT OR GPL-2.0-only\n"
    assert summary({"LICENSE": GPL + RULE + offered}) == ("GPL-2.0-only", [("libzq", "MIT OR GPL-2.0-only")])


def test_one_parts_choice_does_not_lift_anothers_license():
    listing = f"Name: liba\nSPDX-License-Identifier: MIT OR GPL-2.0-only\n{RULE}Name: libb\n\n{GPL}"
    assert summary({"LICENSE": ISC, "THIRD-PARTY": listing}) == (
        "ISC",
        [("liba", "MIT OR GPL-2.0-only"), ("libb", "GPL-2.0-only")],
    )


@pytest.mark.parametrize(
    "text",
    [
        f"Licensed under the MIT license or the GPL 2, at your option.{RULE}{MIT}{RULE}{GPL}",
        f"You may use this software under either license below.{RULE}{MIT}{RULE}{GPL}",
        f"{MIT}\n\nAlternatively, this software may be used under the terms of the GPL, version 2.\n",
    ],
    ids=["named", "unnamed", "alternatively"],
)
def test_the_texts_of_a_choice_are_no_parts(text):
    assert summary({"LICENSE": text}) == ("MIT OR GPL-2.0-only", [])


@pytest.mark.parametrize(
    "rest",
    [
        "The build scripts are licensed under the GPL, version 2.",
        f"The test suite is licensed under the GPL, version 2.\n\n{GPL}",
        "Files: tests/* docs/*\nLicense: GPL-2.0-only\n",
        f"Documentation\n=============\n\n{GPL}",
    ],
    ids=["scripts", "tests", "paths", "heading"],
)
def test_a_grant_for_what_does_not_ship_is_no_part(rest):
    assert summary({"LICENSE": f"{MIT}\n\n{rest}"}) == ("MIT", [])


@pytest.mark.parametrize(
    "sentence",
    [
        "The library and its documentation are licensed under the GPL, version 2.",
        "Everything except the tests is licensed under the GPL, version 2.",
        "The tests are licensed under the ISC license. The codec is licensed under the GPL, version 2.",
        "The docs are licensed under the GPL, version 2.\n\nThe codec is licensed under the GPL, version 2.",
    ],
)
def test_a_mention_of_tests_or_docs_hides_no_other_grant(sentence):
    own, parts = summary({"LICENSE": f"{MIT}\n\n{sentence}"})
    assert "GPL-2.0-only" in f"{own} {parts}"


def test_a_restriction_after_a_grant_for_the_docs_still_counts():
    text = f"{MIT}\n\nThe documentation is licensed under the ISC license.\n\n{RESTRICTION}"
    assert summary({"LICENSE": text}) == ("MIT AND NOASSERTION", [])


@pytest.mark.parametrize(
    ("further", "parts"),
    [
        ({"LICENSE.libzq.txt": GPL}, [("libzq", "GPL-2.0-only")]),
        ({"licenses/libzq/COPYING": GPL}, [("libzq", "GPL-2.0-only")]),
        ({"libzq.txt": GPL}, [("libzq", "GPL-2.0-only")]),
        ({"LICENSE.docs": GPL}, []),
        ({"CODE_OF_CONDUCT.md": "You may not use this project's channels for advertising."}, []),
        ({"NOTICE": "This product bundles libzq, which is licensed under the GPL 2."}, [("libzq", "GPL-2.0-only")]),
        ({"NOTICE": "This product optionally depends on libzq, which is licensed under the GPL 2."}, []),
    ],
)
def test_further_files_at_the_top(further, parts):
    assert summary({"LICENSE": MIT} | further) == ("MIT", parts)


def test_a_bundled_projects_programs_are_no_part():
    text = "Licenses:\n- the files in the lib directory are under the ISC license\n- all other files are under GPLv2\n"
    assert summary({"LICENSE": MIT}, {"zq/LICENSE": text}) == ("MIT", [("zq", "ISC")])
    assert "GPL-2.0-only" in concluded({"LICENSE": text}).expression


def test_a_bare_gpl_beside_a_permissive_license_in_a_part_is_unclear():
    conclusion = concluded({"LICENSE": MIT}, {"zq/COPYING": GPL, "zq/LICENSE": BSD})
    assert [part.expression for part in conclusion.parts] == ["BSD-3-Clause"]
    assert [passage.path for passage in conclusion.unclear] == ["zq/COPYING"]


def test_files_that_speak_only_of_parts_state_no_own_license():
    assert summary({}, {"libzq/COPYING": GPL}) == ("", [("libzq", "GPL-2.0-only")])


def test_a_long_list_gives_one_part_for_each_license():
    listing = "".join(f"{RULE}zq-{letter}\n\n{ISC}" for letter in "abcdef")
    assert summary({"LICENSE": MIT, "ThirdPartyNotices.txt": listing}) == ("MIT", [("zq-a and 5 others", "ISC")])


def test_only_a_readmes_license_section_counts():
    readme = "# zq\n\nIt reads files that are licensed under the GPL 2.\n\n## License\n\nISC\n\n## Thanks\n\nAll.\n"
    conclusion = conclude([license_file("README.md", readme.encode())._replace(role="readme")])
    assert (conclusion.expression, conclusion.matches[0].line) == ("ISC", 7)
    assert (
        conclude([license_file("README.md", b"Reads what is licensed under the GPL 2.")._replace(role="readme")])
        is None
    )


def test_the_digest_of_unknown_terms_follows_their_words():
    def digest(text):
        return concluded({"LICENSE": text}).terms_digest

    terms = f"Copyright (c) 2024 Zq Labs\n\n{RESTRICTION}The grant ends in 2030.\n"
    assert digest(terms) == digest(terms.replace("2024", "2024-2026").replace("\n", "\r\n"))
    assert len({digest(terms), digest(terms.replace("2030", "2027")), digest(terms.replace("not ", "not ever "))}) == 3
    assert digest(MIT) == ""


def test_a_parts_file_that_only_names_a_copyleft_license_is_not_passed_over():
    conclusion = concluded({"LICENSE": MIT}, {"zq/LICENSE": "All files use the GPLv2 license\n"})
    assert [each.path for each in (*conclusion.parts, *conclusion.unclear)] == ["zq/LICENSE"]


def test_a_choice_among_the_items_of_a_list():
    offer = "You must choose one of the licenses below.\n\n  - The ISC License, here.\n\n  - The GPL 2, in gpl.txt.\n"
    [part] = concluded({"LICENSE": f"{MIT}{RULE}libzq\n\n{offer}\n{ISC}"}).parts
    assert (part.name, set(part.expression.split(" OR "))) == ("libzq", {"ISC", "GPL-2.0-only"})


def test_a_text_beside_the_notice_that_grants_it_is_no_second_license():
    notice = "This font is licensed under the GPL, version 2 or later.\n"
    nested = {"fonts/zq-copying.txt": notice, "fonts/zq-copying-gpl.txt": GPL, "fonts/LICENSE": ISC}
    assert summary({"LICENSE": MIT}, nested) == ("MIT", [("fonts", "ISC"), ("zq", "GPL-2.0-or-later")])


def test_a_part_is_denied_only_for_a_sentence_that_restricts():
    assert summary({"LICENSE": MIT}, {"zq/LICENSE": RESTRICTION}) == ("MIT", [("zq", "NOASSERTION")])
    closed = "Zq Labs grants you a license to this software, which is provided in binary form only.\n"
    assert summary({"LICENSE": MIT}, {"zq/LICENSE": closed}) == ("MIT", [("zq", "NOASSERTION")])
    unknown = "Zq Labs grants you permission to copy this code, on terms of friendship.\n"
    conclusion = concluded({"LICENSE": MIT}, {"zq/LICENSE": unknown})
    assert (conclusion.parts, [passage.text for passage in conclusion.unclear]) == ((), [unknown.strip()])
    assert summary({"LICENSE": unknown}) == ("NOASSERTION", [])


def test_a_choice_between_vague_names_stays_a_choice():
    text = "This software is made available under either the Apache license or the BSD license.\n"
    assert summary({"LICENSE": text}) == ("LicenseRef-vague-Apache OR LicenseRef-vague-BSD", [])


@pytest.mark.parametrize(
    ("sentence", "expression"),
    [
        (RESTRICTION, "ISC AND NOASSERTION"),
        ("This software is not intended for use where failure may cause injury.", "ISC"),
    ],
)
def test_beside_a_parts_open_license_only_a_plain_limit_denies(sentence, expression):
    assert summary({"LICENSE": MIT}, {"zq/LICENSE": f"{ISC}\n\n{sentence}"}) == ("MIT", [("zq", expression)])


def test_autotools_scripts_are_no_part():
    assert summary({"LICENSE": f"{MIT}{RULE}File: aclocal.m4\nLicense: GPL-2.0-or-later\n"}) == ("MIT", [])


def test_a_license_that_a_parts_file_mentions_in_passing_is_no_part():
    remark = "Long ago, before the rewrite that brought this code to its present form, the GPL version 3 was discussed."
    assert summary({"LICENSE": MIT}, {"zq/LICENSE": f"{ISC}\n\n{remark}"}) == ("MIT", [("zq", "ISC")])


def test_a_package_of_scripts_ships_them():
    text = f"These scripts are licensed under the GPL, version 2.{RULE}libzq\n\n{ISC}"
    assert summary({"LICENSE": text}) == ("GPL-2.0-only", [("libzq", "ISC")])
