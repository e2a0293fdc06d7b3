"""Words in license files that look like a grant or a restriction and are none, each beside its real counterpart."""

import pytest

from tests.detection.test_parts import APACHE, BSD, GPL, ISC, MIT, RULE, concluded, summary
from tests.support.license_texts import text_of

PEOPLE = "\n".join(f"{first} {last}" for first in ("Ann", "Bo", "Cy", "Di") for last in ("Zqa", "Zqb", "Zqc"))


def grade(top, nested=None):
    conclusion = concluded(top, nested)
    if "NOASSERTION" in conclusion.expression + "".join(part.expression for part in conclusion.parts):
        return "restriction"
    if conclusion.unclear:
        return "unclear"
    return "harmless"


@pytest.mark.parametrize(
    "text",
    [
        "This list may be out of date.",
        "This is a derivative work based on: <https://git.example.test/zq>.",
        "The license allows reuse in proprietary programs.",
        "Permissions: commercial use, changes, distribution",
        "You are free to use it in commercial products as long as the copyright notice is kept.",
        "No outside contributions are accepted under licenses that conflict with this one.",
        "As a contributor, you agree to the license of this project.",
        "This software is offered subject to the terms set out below.",
        "By downloading it you accept the following conditions.",
        "Copyright 2024 nobody",
        "These files have no license requirements.",
        f"It is the work of\n{PEOPLE}\nand other members of the club.",
    ],
)
def test_a_note_is_harmless(text):
    assert grade({"LICENSE": f"{MIT}\n\n{text}\n"}) == "harmless"


@pytest.mark.parametrize(
    "text",
    [
        "It allows reuse in proprietary programs after a call with us.",
        "It never allows reuse in proprietary programs.",
        "It allows reuse in commercial programs for a fee.",
        "The license allows reuse in proprietary programs by members.",
        "The license allows paying customers commercial use.",
        "Nobody gets to fork it.",
        "Banks have no license.",
        f"{PEOPLE}\nAre Banned.",
        "Zq Labs Confidential.",
        "This software is not open source.",
        "Zq End User License Agreement.",
    ],
)
def test_terms_in_like_words_are_not(text):
    assert grade({"LICENSE": f"{text}\n\n{MIT}"}) != "harmless"


@pytest.mark.parametrize("text", ["Zq Labs Confidential.", "This software is not free.", "You may not:"])
def test_a_restriction_may_end_in_a_sign(text):
    assert grade({"LICENSE": f"{MIT}\n\n{text}\n"}) == "restriction"


@pytest.mark.parametrize(
    ("text", "old", "new", "expected"),
    [
        (MIT, "obtaining", "btaining", "harmless"),
        (MIT, "free of charge", "free of xcharge", "harmless"),
        (BSD, "are permitted", "pare permitted", "harmless"),
        (APACHE, "do not", "don't", "harmless"),
        (MIT, "any person", "any student", "restriction"),
    ],
    ids=["lost-letter", "stray-letter", "short-word", "contraction", "another-word"],
)
def test_a_slip_is_no_change_to_the_terms(text, old, new, expected):
    text = " ".join(text.split())
    assert old in text
    assert grade({"LICENSE": text.replace(old, new)}) == expected


@pytest.mark.parametrize(
    "remark",
    [
        f"Copyright 2017\n{PEOPLE}\n\nand others who have given code to the public domain.",
        "Its ancestor is in the public domain.",
    ],
)
def test_a_remark_on_the_public_domain_does_not_displace_the_license(remark):
    own, parts = summary({"LICENSE": f"{remark}\n\n{MIT}"})
    assert ("MIT" in own, parts) == (True, [])


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("The zq corpora are available for non-commercial use.", "unclear"),
        ("The paper is copyright Zq Press, and it may not be used for commercial purposes.", "unclear"),
        ("The code and documentation are available for non-commercial use.", "restriction"),
        ("The model weights are available for non-commercial use.", "restriction"),
    ],
)
def test_a_limit_on_something_that_is_only_referred_to_denies_nothing(sentence, expected):
    readme = f"# zq\n\n## License\n\nzq is licensed under the MIT license. {sentence}\n"
    assert grade({"LICENSE": MIT, "README.md": readme}) == expected
    assert grade({"LICENSE": MIT}, {"libzq/LICENSE": f"{ISC}\n\n{sentence}"}) == expected


@pytest.mark.parametrize(("verb", "expected"), [("should", "unclear"), ("must", "restriction")])
def test_a_warning_against_risky_uses_denies_nothing(verb, expected):
    warning = f"This software is not fault tolerant and {verb} not be used in aircraft."
    assert grade({"LICENSE": f"{warning}\n\n{MIT}"}) == expected


def test_leave_to_reverse_engineer_is_no_closed_license():
    leave = "You may reverse engineer this software if you have to debug changes to libraries licensed under the LGPL."
    assert summary({"LICENSE": MIT, "ThirdPartyNotices.txt": leave}) == ("MIT", [])


def test_leave_to_debug_any_lgpl_library_grants_no_lgpl():
    leave = "You may take this software apart to debug changes to libraries licensed under the LGPL."
    files = {"LICENSE": MIT, "ThirdPartyNotices.txt": f"{leave}{RULE}libzq\n\n{ISC}"}
    assert (summary(files), grade(files)) == (("MIT", [("libzq", "ISC")]), "harmless")


@pytest.mark.parametrize(
    "rest",
    [
        "* tools/zq.el\n\n  Copyright 2020 Zq Labs.\n  Released under the GPL, version 3.\n",
        "scripts/zq.sh is licensed under the GPL, version 3.\n",
        "The test data is licensed differently:\n\n - a.bin is old.\n\n - b.bin is under the GPL, version 3.\n",
        f"The manual is released under this license:\n\nCopyright 2020 Zq Labs\n\n{GPL}",
        f"This project contains documentation adapted from libzq under the following license:\n\n{GPL}",
        "This is free documentation; you can redistribute it under the terms of the GPL, version 2.\n",
        "Some of it is under the GPL Free Documentation License.\n",
    ],
    ids=["item", "path", "list", "announced", "holds", "free-documentation", "license-for-manuals"],
)
def test_a_grant_for_tools_tests_or_docs_is_no_part(rest):
    assert summary({"LICENSE": MIT + RULE + rest}) == ("MIT", [])


@pytest.mark.parametrize(
    "rest",
    [
        "* tools/zq.el, src/zq.c\n\n  Released under the GPL, version 3.\n",
        "* tools/zq.el\n\n* src/zq.c\n\n  Released under the GPL, version 3.\n",
        "* tools/zq.el\n* src/zq.c\n\n  Released under the GPL, version 3.\n",
        "The test data is as follows:\n\n - a.bin is old.\n\nThe codec is licensed under the GPL, version 3.\n",
        f"This project contains documentation from libzq and its code under the following license:\n\n{GPL}",
        "Some tests and the parser are licensed under the GPL, version 3.\n",
        "libzq was released under the GPL, version 3. We asked its author for another license.\n",
    ],
)
def test_a_grant_beside_those_is_a_part(rest):
    _, parts = summary({"LICENSE": MIT + RULE + rest})
    assert [expression[:4] for _, expression in parts] == ["GPL-"]


def test_a_license_that_was_replaced_is_no_part():
    history = (
        "These files were part of libzq, released under the GPL, version 3. "
        "Its author relicensed them under the ISC license.\n"
    )
    _, parts = summary({"LICENSE": MIT + RULE + history})
    assert [expression for _, expression in parts] == ["ISC"]


@pytest.mark.parametrize(
    ("examples", "ships"),
    [
        (", including the packaging and the test suite,", False),
        (", including the server and its tests,", True),
        ("", True),
    ],
)
def test_all_other_files_beside_a_library_ship_unless_they_are_its_tests(examples, ships):
    text = (
        "The zq library is licensed under the Apache License, version 2.0.\n\n"
        f"All other files{examples} are licensed under the GPL, version 3.\n"
    )
    assert ("GPL" in str(summary({"LICENSE": text}))) == ships


def test_a_runtime_exception_alone_stands_for_the_gpl_with_it():
    text = f"{BSD}{RULE}Name: libzq\n\n{text_of('GCC-exception-3.1')}"
    assert summary({"COPYING": text}) == ("BSD-3-Clause", [("libzq", "GPL-3.0-only WITH GCC-exception-3.1")])


def test_a_parts_vague_name_is_unclear_if_none_of_its_meanings_is_strict():
    font = concluded({"LICENSE": MIT}, {"fonts/zq/LICENSE": "SIL Open Font License\n"})
    assert (font.parts, [passage.text for passage in font.unclear]) == ((), ["SIL Open Font License"])
    assert "GPL" in str(summary({"LICENSE": MIT}, {"libzq/LICENSE": "GNU General Public License\n"}))


def test_a_list_may_describe_what_its_entries_do():
    listing = f"liba\n\nThis module parses dates, and can be used with the clock module.\n\n{ISC}{RULE}libb\n\n{BSD}"
    assert grade({"LICENSE": MIT, "THIRD-PARTY": listing}) == "harmless"
