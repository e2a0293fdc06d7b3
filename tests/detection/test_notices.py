import pytest

from licet.detection.detector import detect
from tests.support.license_texts import commented, header_of, text_of

CODE = "\nint main() {\n  return 0;\n}\n"


@pytest.mark.parametrize(
    "name",
    [
        "Apache-2.0",
        "GPL-2.0-only",
        "GPL-2.0-or-later",
        "GPL-3.0-or-later",
        "LGPL-2.1-or-later",
        "AGPL-3.0-only",
        "MPL-2.0",
    ],
)
def test_standard_headers(read, name):
    assert read(commented(header_of(name)) + CODE, is_license=None) == name


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        ("Released under the MIT license.", "MIT"),
        ("zq 1.2 | MIT licensed", "MIT"),
        ("@license ISC", "ISC"),
        ("License: BSD-3-Clause", "BSD-3-Clause"),
        ("Distributed under the new BSD license.", "BSD-3-Clause"),
        ("Distributed under the Boost Software License, Version 1.0.", "BSL-1.0"),
        ("Licensed under the GPLv3+.", "GPL-3.0-or-later"),
        ("Available under version 2 of the GNU General Public License.", "GPL-2.0-only"),
        ("Available under the GNU Lesser General Public License, version 2.1 or\nlater.", "LGPL-2.1-or-later"),
        ("Available under the GPL, version 2 or 3.", "GPL-2.0-only OR GPL-3.0-only"),
        ("Available under the GNU GPL.", "GPL-1.0-or-later"),
        ("Available under the GNU GPL. A copy of GPL version 3 is enclosed.", "GPL-3.0-only"),
        ("Licensed under GPL 2 with the Classpath exception.", "GPL-2.0-only WITH Classpath-exception-2.0"),
        ("Licensed under a Creative Commons Attribution-NonCommercial 4.0 License.", "CC-BY-NC-4.0"),
        ("Licensed under https://creativecommons.org/licenses/by-sa/4.0/", "CC-BY-SA-4.0"),
        ("Dual licensed under the MIT and GPL 2 licenses.", "MIT OR GPL-2.0-only"),
        (
            "Licensed under either of\n\n* Apache License, Version 2.0\n* MIT license\n\nat your option.",
            "Apache-2.0 OR MIT",
        ),
        ("Licensed under the MIT license and the Apache License 2.0.", "MIT AND Apache-2.0"),
        ("Licensed under GPL 2 and either MIT or ISC.", "GPL-2.0-only AND MIT AND ISC"),
        (
            "Licensed under MPL 1.1.\n\nAlternatively, it may be used under the GPL version 2.",
            "MPL-1.1 OR GPL-2.0-only",
        ),
        ("Licensed under MIT or GPL 2.\n\nSome parts are under GPL 2.", "GPL-2.0-only"),
        ("SPDX-License-Identifier: (mit or Apache-2.0) AND GPL-2.0+", "(MIT OR Apache-2.0) AND GPL-2.0-or-later"),
        ("/* SPDX-License-Identifier: GPL-2.0 WITH Linux-syscall-note */", "GPL-2.0-only WITH Linux-syscall-note"),
        ("<!-- SPDX-License-Identifier: LicenseRef-zq -->", "LicenseRef-zq"),
    ],
)
def test_notices_and_tags(read, notice, expected):
    assert read(commented(notice) + CODE, is_license=None) == expected


@pytest.mark.parametrize(
    ("text", "rule"),
    [
        ("SPDX-License-Identifier: Zq-1.0", "tag:unknown-id"),
        ("SPDX-License-Identifier: MIT OR BSD", "tag:unknown-id"),
        ('header = "SPDX-License-Identifier: MIT"', "tag:quoted"),
        ("Released under the BSD license.", "notice:vague"),
        ("Released under an MIT-style license.", "name:aside"),
        ("This file is not licensed under the GPL 3.", "name:aside"),
        ("Its license is compatible with the Apache License 2.0.", "name:aside"),
        ("We thought about the Apache License 2.0.", "name"),
        ("This is available under the terms of the", "introduction"),
        ("See COPYING for details.", "reference"),
        ("Proprietary and confidential. Unauthorized copying is prohibited.", "terms"),
    ],
)
def test_what_is_too_weak_is_a_clue(text, rule):
    findings = detect(commented(text), 0.85)
    assert findings.expression is None
    assert [clue.rule for clue in findings.clues] == [rule]


@pytest.mark.parametrize(
    "text",
    [
        "Runs under Apache httpd.",
        "Written at MIT, under a grant.",
        "import mpl  # check the license key",
        "struct EFGPLJ;",
    ],
)
def test_other_uses_of_the_same_words_are_no_license(read, text):
    assert read(text, is_license=None) is None


def test_a_tag_settles_what_a_text_cannot(read):
    assert read(f"SPDX-License-Identifier: GPL-2.0-or-later\n\n{text_of('GPL-2.0-only')}") == "GPL-2.0-or-later"
    assert read(f"SPDX-License-Identifier: MIT OR ISC\n\n{text_of('MIT')}\n{text_of('ISC')}") == "MIT OR ISC"


def test_a_tag_hides_no_other_license(read):
    assert read(f"SPDX-License-Identifier: MIT\n\n{text_of('GPL-2.0-only')}") == "MIT AND GPL-2.0-only"


def test_words_of_choice_join_two_texts_but_not_a_third(read):
    offer = "You may use this under either license below.\n\n" + text_of("MIT") + "\n" + text_of("Unlicense")
    assert read(offer) == "MIT OR Unlicense"
    assert read(f"{offer}\n{text_of('Zlib')}") == "MIT AND Unlicense AND Zlib"
    part = f"{offer}\nSome files are under the following license:\n\n{text_of('Zlib')}"
    assert read(part) == "(MIT OR Unlicense) AND Zlib"


def test_a_choice_among_other_licenses_joins_nothing(read):
    offer = "Our zq.c, dual-licensed, offers a choice of ISC or Zlib licenses.\n\n"
    assert read(offer + text_of("MIT") + "\n" + text_of("GPL-2.0-only")) == "(ISC OR Zlib) AND MIT AND GPL-2.0-only"


def test_an_introduction_merges_into_the_license_that_follows():
    body = text_of("MIT").removeprefix("MIT License")
    (detection,) = detect(f"This is available under the terms of the\n\n\n\n\n\n\n{body}", 0.85).detections
    assert [match.matcher for match in detection.matches] == ["introduction", "text"]
    assert (detection.expression, detection.log) == ("MIT", ("introduction-merged",))


def test_near_matches_combine_and_far_ones_do_not():
    near = "// SPDX-License-Identifier: MIT\n// Parts are licensed under the ISC license.\n"
    findings = detect(near + CODE * 5 + "// SPDX-License-Identifier: Zlib\n", 0.85)
    assert [[match.expression for match in each.matches] for each in findings.detections] == [["MIT", "ISC"], ["Zlib"]]


def test_a_file_that_only_says_the_same_terms_as_perl_is_read(read):
    assert read("# You can share it under the same terms as Perl.\n", None) == "Artistic-1.0-Perl OR GPL-1.0-or-later"


def test_an_exception_for_some_files_stays_with_them(read):
    exception = "".join(f" {line or '.'}\n" for line in text_of("Bison-exception-2.2").splitlines())
    text = (
        "Files: *\nCopyright: 2020 Zq\nLicense: GPL-3+\n\n"
        f"Files: parser.c\nCopyright: 2020 Zq\nLicense: GPL-3+\n{exception}"
    )
    assert read(text) == "GPL-3.0-or-later AND GPL-3.0-or-later WITH Bison-exception-2.2"


@pytest.mark.parametrize(
    "offer",
    [
        "Dual licensed under the GPL 2 or under commercial terms.",
        "It has a dual license. It is available under the GPL 2, or under commercial terms.",
        "This license is for the pieces that we either wrote or bought. They are under the GPL 2.",
        "It was hard to choose a license. Zq is under the GPL 2.",
        "Zq is under the GPL 2. Nothing in any of the other licenses covers the logo.",
    ],
)
def test_words_of_choice_that_are_about_something_else_lift_no_license(read, offer):
    assert read(f"{offer}\n\nZq.js is under the ISC license.") == "GPL-2.0-only AND ISC"
