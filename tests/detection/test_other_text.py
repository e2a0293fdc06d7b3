import pytest

from licet.detection.detector import detect
from licet.expressions import NOASSERTION, render
from tests.support.license_texts import commented, edited, header_of, text_of

MIT = text_of("MIT")
RESTRICTIONS = [
    "For non-commercial use only.",
    "Not for resale",
    "Free for students",
    "Free For Students",
    "<no use by banks>",
    "This license is not granted to Zq Corp or its subsidiaries.",
    "This license ends in 2031.",
    "You may use it for 30 days.",
    "Contact the author for permission to redistribute.",
    "Training machine learning models on this code falls outside the grant above.",
    "Zq Corp and its staff get none of these rights.",
    "There is no warranty, and each user owes the author a yearly fee.",
    "Copyright 2021 Zq Labs, for evaluation only",
    "Die gewerbliche Nutzung ist untersagt.",
    "本软件禁止用于任何商业用途。",
    "The Software shall be used for Cats, not Dogs.",
    "Portions were written by Zq Labs. Their use requires a paid key.",
    "You may not offer this software as a hosted service.",
    "You may not use the software or its logo in a casino.",
    "The Software may only be used with devices that Zq Labs makes.",
    "Use in weapons systems is prohibited.",
    "Companies with more than 50 employees must purchase a license.",
    "The ee folder is under the Acme Enterprise License.",
    "This license does not apply to Zq Corp or its affiliates.",
    "Only schools may use this software.",
    "A fee of $100 a seat applies.",
    "Everything in pro/ is subject to a commercial license.",
]
UNCLEAR = [
    "Firms above ten staff obtain written sign-off before deployment.",
    "Each deployment entitles the author to one coffee.",
    "Hobbyists welcome; bigger outfits, talk to us first.",
    "The license covers teams of up to five people.",
    "Any work based on this one carries our logo on its front page.",
    "Products that include this software display the Zq badge.",
    "Derivative works go back to the author by post.",
    "You may use this software in open source projects.",
    "Running it as a hosted service is off the table.",
    "USERS SEND THE AUTHOR A POSTCARD EVERY SINGLE YEAR.",
    "The software is meant for hobbyists and nobody else.",
    "Source code of all derived works is published on request.",
    "It was decided that Zq Corp is out of this deal.",
]
HARMLESS = [
    "Copyright (c) 2019-present, Zq Labs and the no-case contributors <https://zq.example.test>",
    "Copyright 2020 Pay Less Inc. All rights reserved.",
    "© 2020 Åsa Öberg, 李明 (dev@example.test)",
    "# The MIT License (MIT)",
    "zq: a small and fast parser for dates",
    "zq - Extensions to the standard date module.",
    "For Zq software",
    "This library is a fork of zq-old, extended and distributed under the terms of the MIT license above.",
    "This package contains code originally written by Zq Labs. Used with permission.",
    "The following license applies to all parts of this software except as documented below:",
    "See https://zq.example.test/license for more information.",
    "SPDX-License-Identifier: MIT",
    "[![License](https://badge.example.test/mit.svg)](https://zq.example.test)",
    "This software comes with no warranty of any kind; use it at your own risk.",
    "Zq is a trademark of Zq Labs.",
    "Copyright (c) 2014 Nuclear Furnace",
    "Copyright 2019 Noncommercial Users Group",
    "The Zq team members are listed at https://www.example.test/zq#team.",
    "Contributors keep their copyrights. No copyright assignment is required to take part.",
    "Contributors must sign the CLA.",
    "You can use it in commercial products, and you don't have to pay us.",
    "The name Zq may not be used to promote other products.",
    "You must keep this copyright notice in every copy.",
    "This product bundles zq-hash, which is under the MIT license.",
    "Versions before 2.0 were released under the GPL.",
    "Please cite our paper if you use this software.",
    "There are no restrictions on commercial use.",
    "Files: vendor/no-sale/*",
    "It is also available under a commercial license.",
    "Being GPL-compatible lets you combine zq with other software that is released under the GPL.",
]


def places(sentence):
    """The MIT license with a sentence before it, below its title, inside it and after it."""
    inserted = [edited(MIT, start, f"{sentence}\n\n{start}") for start in ("Permission is", "THE SOFTWARE IS")]
    return [f"{sentence}\n\n{MIT}", *inserted, f"{MIT}\n{sentence}\n"]


def graded(text, is_license=True):
    """The expression that a text comes to, followed by `?` if some of it is unclear."""
    findings = detect(text, 0.85, is_license)
    unknown = [NOASSERTION for clue in findings.clues if clue.matcher == "terms"]
    expression = findings.expression or next(iter(unknown), None)
    is_unclear = any(clue.matcher == "unclear" for clue in findings.clues)
    return (render(expression) if expression else "") + "?" * is_unclear


@pytest.mark.parametrize("sentence", RESTRICTIONS)
def test_a_restriction_is_found_wherever_it_stands(read, sentence):
    assert [read(text) for text in places(sentence)] == ["MIT AND NOASSERTION"] * 4
    assert read(f"{text_of('Apache-2.0')}\n\n{sentence}\n") == "Apache-2.0 AND NOASSERTION"
    assert read(f"{header_of('Apache-2.0')}\n\n{sentence}\n") == "Apache-2.0 AND NOASSERTION"


@pytest.mark.parametrize("sentence", UNCLEAR)
def test_unclear_text_is_a_clue_and_leaves_the_expression(sentence):
    assert [graded(text) for text in places(sentence)] == ["MIT?"] * 4
    assert graded(f"{header_of('Apache-2.0')}\n\n{sentence}\n") == "Apache-2.0?"


@pytest.mark.parametrize("sentence", HARMLESS)
def test_harmless_text_gives_nothing(sentence):
    assert [graded(f"{sentence}\n\n{MIT}"), graded(f"{MIT}\n{sentence}\n")] == ["MIT", "MIT"]


@pytest.mark.parametrize(
    ("name", "old", "new", "expected"),
    [
        ("MIT", "portions of the Software.", "portions of the Software, along with a link to our shop.", "MIT?"),
        ("MIT", "DEALINGS IN THE SOFTWARE.", "DEALINGS IN THE SOFTWARE, WHICH IS LENT TO SCHOOLS ALONE.", "MIT?"),
        ("Apache-2.0", "in any medium", "in any printed medium", "Apache-2.0?"),
        ("BSD-3-Clause", "without modification", "without odification", "BSD-3-Clause"),
    ],
)
def test_an_edit_outside_the_grant_is_at_most_unclear(name, old, new, expected):
    assert graded(edited(text_of(name), old, new)) == expected


@pytest.mark.parametrize(
    ("name", "old", "new"),
    [
        ("MIT", "is hereby granted", "is hereby not granted"),
        ("MIT", "Permission is hereby", "No permission is hereby"),
        ("MIT", "Permission is hereby", "For teaching purposes, permission is hereby"),
        ("MIT", "free of charge", "for a fee"),
        ("MIT", "any person", "any student"),
        ("MIT", "any person", "any contributor"),
        ("MIT", "any person", "any person outside Zq Corp"),
        ("MIT", "without restriction", "for non-commercial purposes"),
        ("MIT", "without restriction", "with restriction"),
        ("MIT", "this software and", "this software for teaching and"),
        ("MIT", "modify, ", ""),
        ("MIT", "and/or sell copies", "copies"),
        ("MIT", "and/or sell", "but not sell"),
        ("ISC", "any purpose", "any lawful purpose"),
        ("ISC", "with or without fee", "with fee"),
        ("BSD-3-Clause", "with or without modification", "without modification"),
        ("BSD-3-Clause", "are permitted", "are not permitted"),
        ("BSD-3-Clause", "source and binary forms", "binary form"),
        ("BSD-3-Clause", "nor the names", "nor this software in a commercial product nor the names"),
        ("Apache-2.0", "irrevocable copyright", "revocable copyright"),
        ("Apache-2.0", "worldwide, non-exclusive", "worldwide, non-commercial, non-exclusive"),
        ("Apache-2.0", "perpetual, ", ""),
        ("Zlib", "including commercial", "excluding commercial"),
        ("GPL-3.0-only", "You may charge any price", "You may not charge any price"),
    ],
)
def test_a_changed_word_is_a_rider(read, name, old, new):
    assert read(edited(text_of(name), old, new)) == f"{name} AND NOASSERTION"


@pytest.mark.parametrize(
    "rider",
    [
        "The software is meant for hobbyists and nobody else.\n\n",
        "* the licensee is a natural person ",
        "By using this software you promise to plant a tree. ",
    ],
)
def test_a_rider_does_not_hide_where_a_license_leaves_room_for_a_name(rider):
    text = edited(text_of("BSD-3-Clause"), "THIS SOFTWARE IS PROVIDED", f"{rider}THIS SOFTWARE IS PROVIDED")
    assert graded(text) in ("BSD-3-Clause?", "BSD-3-Clause AND NOASSERTION")


def test_unclear_text_has_its_lines():
    text = f"{MIT.rstrip()}\n\nEach deployment entitles the author\nto one coffee.\n"
    (rider,) = (match for match in detect(text, 0.85, True).clues if match.matcher == "unclear")
    assert rider.text == "Each deployment entitles the author\nto one coffee."
    assert (rider.start_line, rider.end_line) == (text.count("\n") - 1, text.count("\n"))


def test_a_rider_counts_at_any_threshold(read):
    assert read(f"{MIT}\nFor non-commercial use only.", threshold=1) == "MIT AND NOASSERTION"


def test_a_stricter_license_that_is_only_named_still_counts(read):
    assert read(f"CC BY-NC 4.0\n\n{MIT}") == "CC-BY-NC-4.0 AND MIT"
    assert read(f"{MIT}\nGPL 3 applies to the files in tools/.") == "MIT AND GPL-3.0-only"


def test_the_commons_clause_is_named(read):
    assert read(edited(MIT, "MIT License", "MIT License + Commons Clause")) == "MIT AND LicenseRef-Commons-Clause"
    assert read(f"Licensed under Apache 2.0 with Commons Clause.\n\n{text_of('Apache-2.0')}") == (
        "Apache-2.0 AND LicenseRef-Commons-Clause"
    )


@pytest.mark.parametrize(
    "notice",
    [
        "Licensed under the MIT license for non-commercial use.",
        "The MIT license applies to hobby projects alone.",
        "Licensed under the MIT license to enrolled students.",
        "SPDX-License-Identifier: MIT\nThis software may not be used by banks.",
    ],
)
def test_a_notice_may_carry_a_rider(read, notice):
    assert read(notice) == "MIT AND NOASSERTION"


def test_a_file_that_is_mostly_a_license_is_read_strictly_whatever_its_name():
    assert graded(f"{MIT}\nEach deployment entitles the author to one coffee.", is_license=None) == "MIT?"


def test_in_code_only_terms_are_riders(read):
    code = "\n// The buffer must not be used after it is freed.\nint main() {\n  return 0;\n}\n"
    assert read(commented(f"{MIT}\nParses dates, and nothing else.") + code, is_license=None) == "MIT"
    with_terms = commented(f"{MIT}\nZq Corp gets none of these rights.") + code
    assert read(with_terms, is_license=None) == "MIT AND NOASSERTION"


def test_a_projects_name_for_the_text_that_follows_is_no_unknown_license():
    assert (
        graded(f"{MIT}\nIt bundles zq-hash, which is under the Zq Hash License:\n\n{text_of('ISC')}") == "MIT AND ISC"
    )
    assert graded(f"{MIT}\nThe fonts are under the Zq Font License.") == "MIT AND NOASSERTION"


def test_a_pointer_to_another_file_stays_a_reference():
    findings = detect(f"{MIT}\nThe ee folder is under the license in ee/LICENSE, which see.", 0.85, True)
    assert findings.expression == "MIT"
    assert [match.target for match in (*findings.matches, *findings.clues) if match.target] == ["ee/LICENSE"]


def test_a_file_that_only_names_holders_states_no_terms():
    assert graded("Contributors keep their copyrights.\nSee the version history for who wrote what.") == ""
    assert graded("You may copy this program if you like it.") == "NOASSERTION"
