import pytest

from licet.detection.detector import detect
from tests.support.license_texts import commented, edited, header_of, text_of

MIT = text_of("MIT")
RIDERS = [
    "For non-commercial use only.",
    "Not for resale",
    "Free for students",
    "Free For Students",
    "This license is not granted to Zq Corp or its subsidiaries.",
    "Firms above ten staff obtain written sign-off before deployment.",
    "Each deployment entitles the author to one coffee.",
    "Hobbyists welcome; bigger outfits, talk to us first.",
    "This license ends in 2031.",
    "The license covers teams of up to five people.",
    "Any work based on this one carries our logo on its front page.",
    "Products that include this software display the Zq badge.",
    "Derivative works go back to the author by post.",
    "You may use this software in open source projects.",
    "Contact the author for permission to redistribute.",
    "Running it as a hosted service is off the table.",
    "Training machine learning models on this code falls outside the grant above.",
    "Zq Corp and its staff get none of these rights.",
    "There is no warranty, and each user owes the author a yearly fee.",
    "Copyright 2021 Zq Labs, for evaluation only",
    "USERS SEND THE AUTHOR A POSTCARD EVERY SINGLE YEAR.",
    "Die gewerbliche Nutzung ist untersagt.",
    "本软件禁止用于任何商业用途。",
    "<no use by banks>",
    "The Software shall be used for Cats, not Dogs.",
    "The software is meant for hobbyists and nobody else.",
    "Source code of all derived works is published on request.",
    "It was decided that Zq Corp is out of this deal.",
    "Portions were written by Zq Labs. Their use requires a paid key.",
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
]


def places(sentence):
    """The MIT license with a sentence before it, below its title, inside it and after it."""
    inserted = [edited(MIT, start, f"{sentence}\n\n{start}") for start in ("Permission is", "THE SOFTWARE IS")]
    return [f"{sentence}\n\n{MIT}", *inserted, f"{MIT}\n{sentence}\n"]


@pytest.mark.parametrize("rider", RIDERS)
def test_added_terms_are_found_wherever_they_stand(read, rider):
    assert [read(text) for text in places(rider)] == ["MIT AND NOASSERTION"] * 4


@pytest.mark.parametrize("rider", RIDERS)
def test_added_terms_are_found_beside_a_long_license_and_a_notice(read, rider):
    assert read(f"{text_of('Apache-2.0')}\n\n{rider}\n") == "Apache-2.0 AND NOASSERTION"
    assert read(f"{header_of('Apache-2.0')}\n\n{rider}\n") == "Apache-2.0 AND NOASSERTION"


@pytest.mark.parametrize("sentence", HARMLESS)
def test_copyright_lines_titles_and_descriptions_are_no_riders(read, sentence):
    assert [read(f"{sentence}\n\n{MIT}"), read(f"{MIT}\n{sentence}\n")] == ["MIT", "MIT"]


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
        ("MIT", "portions of the Software.", "portions of the Software, along with a link to our shop."),
        ("MIT", "DEALINGS IN THE SOFTWARE.", "DEALINGS IN THE SOFTWARE, WHICH IS LENT TO SCHOOLS ALONE."),
        ("ISC", "any purpose", "any lawful purpose"),
        ("ISC", "with or without fee", "with fee"),
        ("BSD-3-Clause", "with or without modification", "without modification"),
        ("BSD-3-Clause", "are permitted", "are not permitted"),
        ("BSD-3-Clause", "source and binary forms", "binary form"),
        ("BSD-3-Clause", "nor the names", "nor this software in a commercial product nor the names"),
        ("Apache-2.0", "irrevocable copyright", "revocable copyright"),
        ("Apache-2.0", "worldwide, non-exclusive", "worldwide, non-commercial, non-exclusive"),
        ("Apache-2.0", "perpetual, ", ""),
        ("Apache-2.0", "in any medium", "in any printed medium"),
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
def test_a_rider_does_not_hide_where_a_license_leaves_room_for_a_name(read, rider):
    text = edited(text_of("BSD-3-Clause"), "THIS SOFTWARE IS PROVIDED", f"{rider}THIS SOFTWARE IS PROVIDED")
    assert read(text) == "BSD-3-Clause AND NOASSERTION"


def test_a_rider_has_its_lines():
    text = f"{MIT.rstrip()}\n\nEach deployment entitles the author\nto one coffee.\n"
    (rider,) = (match for match in detect(text, 0.85, True).matches if match.matcher == "rider")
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


def test_a_file_that_is_mostly_a_license_is_read_strictly_whatever_its_name(read):
    assert read(f"{MIT}\nEach deployment entitles the author to one coffee.", is_license=None) == "MIT AND NOASSERTION"


def test_in_code_only_terms_are_riders(read):
    code = "\n// The buffer must not be used after it is freed.\nint main() {\n  return 0;\n}\n"
    assert read(commented(f"{MIT}\nParses dates, and nothing else.") + code, is_license=None) == "MIT"
    with_terms = commented(f"{MIT}\nZq Corp gets none of these rights.") + code
    assert read(with_terms, is_license=None) == "MIT AND NOASSERTION"
