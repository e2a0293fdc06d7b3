"""Text whose place shows that it sets no terms, each beside text in the same place that does."""

import pytest

from tests.detection.test_false_alarms import grade
from tests.detection.test_parts import APACHE, BSD, GPL, ISC, MIT, RESTRICTION, RULE, summary
from tests.support.license_texts import edited, text_of

CC_BY = "The pictures are licensed under CC BY 4.0."
CC_BY_NC = "This work is licensed under CC BY-NC 4.0."
SIGNED = "I grant to you a worldwide, royalty-free license to build on the Specification, whoever you are."


@pytest.mark.parametrize(
    ("tagline", "expected"),
    [
        ("zq-charts is a Sphinx plug for Gantt diagrams", "harmless"),
        ("Responsive picker with tidy columns. Designed to fit narrow phones.", "harmless"),
        ("Zqsort 2.1 - Sorts tables in a blink!", "harmless"),
        ("A picker for hobbyists.", "unclear"),
        ("A postcard to the maker is due each spring.", "unclear"),
        ("Mail a postcard each spring.", "unclear"),
        ("A picker for non-commercial use only.", "restriction"),
    ],
)
def test_a_tagline_above_the_copyright_line(tagline, expected):
    assert grade({"LICENSE": f"{tagline}\n\nCopyright 2020 Zq Labs\n\n{MIT}"}) == expected


@pytest.mark.parametrize(
    ("line", "expected"), [("Drops expired keys from a map", "harmless"), ("Maps for paid accounts", "unclear")]
)
def test_a_description_in_a_generated_list(line, expected):
    listed = f"## zq-a@v1.0.0\n\nLicense: ISC\n\n{ISC}{RULE}## zq-b@v0.1.3\n\n> {line}\n\nLicense: MIT\n\n{MIT}"
    assert grade({"LICENSE": MIT, "THIRD-PARTY": listed}) == expected


def test_the_same_words_below_the_license_are_no_tagline():
    assert grade({"LICENSE": f"{MIT}\n\nDesigned to fit narrow phones.\n"}) == "unclear"


@pytest.mark.parametrize(("path", "title"), [("dist/main.js.LICENSE.txt", ""), ("libzq/LICENSE", "README of zq 9\n\n")])
@pytest.mark.parametrize(
    ("prose", "expected"),
    [
        ("This will not work for events that never bubble.", "harmless"),
        ("Spline curve table builder.", "harmless"),
        ("The Zqa article is owned by its publisher, and it may not be sold.", "harmless"),
        ("Each deployment entitles the maker to one coffee.", "unclear"),
        ("You must tell us before you redistribute this software.", "unclear"),
        (RESTRICTION, "restriction"),
    ],
)
def test_prose_in_gathered_comments_and_in_a_readme_by_another_name(path, title, prose, expected):
    assert grade({"LICENSE": MIT}, {path: f"{title}{ISC}\n\n{prose}\n"}) == expected


@pytest.mark.parametrize(
    ("terms", "expected"),
    [
        (f"{SIGNED}\n\nI agree to offer my patents on like terms.", "harmless"),
        (f"{SIGNED}\n\nYou must report each patent that bears on the Specification.", "unclear"),
        (f"{SIGNED}\n\nYou may not sell what implements the Specification.", "restriction"),
        ("Every signer shall offer its patents on like terms.", "unclear"),
    ],
)
def test_a_promise_that_binds_only_its_signer(terms, expected):
    assert grade({"LICENSE": MIT, "THIRD-PARTY": f"## libzq\n\n{ISC}\n\n{terms}\n"}) == expected


@pytest.mark.parametrize(
    ("rights", "condition", "is_harmless"),
    [
        ("use, modify, sell and distribute", "this notice appears in all copies", True),
        ("use and distribute", "this notice appears in all copies", False),
        ("use, modify and distribute", "this notice appears in all copies and no fee is charged", False),
        ("use, modify and distribute", "we are sent a postcard", False),
    ],
)
def test_a_parts_own_words_may_allow_every_use(rights, condition, is_harmless):
    terms = f"// Permission to {rights} this software\n// is granted provided {condition}.\n"
    assert (grade({"LICENSE": MIT}, {"libzq/COPYING": terms}) == "harmless") == is_harmless


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (f"{MIT}\n\n{CC_BY}\n\nThe licensor cannot revoke these freedoms.", "harmless"),
        (f"{MIT}\n\n{CC_BY}\n\nThe licensor cannot revoke these freedoms before spring.", "unclear"),
        (f"{CC_BY_NC} You may not use this work for commercial purposes.", "harmless"),
        (f"{CC_BY_NC} You may not use this work for commercial or military purposes.", "restriction"),
        (f"{MIT}\n\n{CC_BY}\n\n{RESTRICTION}", "restriction"),
        (f"{MIT}\n\nThe docs are licensed under CC BY-NC 4.0.\n\n{RESTRICTION}", "restriction"),
    ],
    ids=["summary", "more", "non-commercial", "military", "not-its-term", "another-license"],
)
def test_a_summary_of_a_creative_commons_license(text, expected):
    assert grade({"LICENSE": text}) == expected


@pytest.mark.parametrize(("short", "is_harmless"), [("CC-BY", True), ("CC-BY-NC", False)])
def test_a_short_name_in_a_title(short, is_harmless):
    text = edited(text_of("CC-BY-4.0"), "Public License By exercising", f"Public License ({short})\n\nBy exercising")
    assert (grade({"LICENSE": text}) == "harmless") == is_harmless


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("are permitted", "are hereby granted", "harmless"),
        ("without modification", "without fee", "unclear"),
        ("are permitted", "are forbidden", "restriction"),
    ],
)
def test_other_words_in_the_bsd_grant(old, new, expected):
    assert grade({"LICENSE": edited(BSD, old, new)}) == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Neither the Zq Government nor Zq Labs nor any of their employees makes any warranty.", "harmless"),
        ("Neither the Zq Government nor any of their employees may use this software.", "restriction"),
        ("This variant forbids use by arms dealers.", "restriction"),
    ],
)
def test_who_is_named_matters_less_than_what_is_said(text, expected):
    assert grade({"LICENSE": f"{MIT}\n\n{text}\n"}) == expected


@pytest.mark.parametrize(("what", "parts"), [("The spec (test/spec.txt)", []), ("The parser", [(None, "MPL-2.0")])])
def test_a_sentence_runs_on_past_a_copyright_line(what, parts):
    text = f"{MIT}{RULE}{what} is\n\nCopyright (C) 2014 Ann Zqa\n\nReleased under the Mozilla Public License 2.0.\n"
    assert summary({"LICENSE": text}) == ("MIT", parts)


def test_a_gnu_notice_gives_the_version_that_the_opening_left_out():
    notice = "This program is released under the GNU General Public License, version 3."
    text = f"zq is available under both the MIT and GPL license.\n\n{MIT}\n\n{notice}\n"
    assert summary({"LICENSE": text}) == ("MIT AND GPL-3.0-only", [])


def test_the_gpl_on_some_of_a_librarys_tools_is_unclear():
    nested = {"libzq/COPYING": f"{APACHE}\n\nSome of the standalone tools are under the GPL.\n"}
    assert summary({"LICENSE": MIT}, nested) == ("MIT", [("libzq", "Apache-2.0")])
    assert grade({"LICENSE": MIT}, nested) == "unclear"


def test_files_for_different_assets_are_parts_so_that_no_list_makes_them_a_choice():
    own, parts = summary({"FONT-LICENSE": text_of("OFL-1.1"), "ICON-LICENSE": MIT})
    assert (own, parts) == ("OFL-1.1 AND MIT", [("FONT", "OFL-1.1"), ("ICON", "MIT")])


def test_a_version_in_a_files_name_names_no_code():
    assert summary({"LICENSE": MIT}, {"libzq/COPYINGv2": GPL}) == ("MIT", [("libzq", "GPL-2.0-only")])
