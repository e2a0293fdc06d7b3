"""Headers that give a license with no sentence that grants it, and mentions that look much the same."""

import pytest

from licet.detection.detector import detect
from tests.support.license_texts import commented, text_of

CODE = "#include <stdio.h>\nint main() {\n  return 0;\n}\n"


@pytest.fixture
def header(read):
    """The expression of a source file that starts with a comment."""
    return lambda text: read(commented(text) + CODE, is_license=None)


@pytest.mark.parametrize(
    ("caption", "expected"),
    [
        ("Copyright Zq Labs 2013. BSD 2-Clause license, see LICENSE file.", "BSD-2-Clause"),
        ("LGPL 2.1, Zq Labs 2001", "LGPL-2.1-only"),
        ("Copyright 1999 Zq Labs. GPL.", "GPL-1.0-or-later"),
        ("Adapted from https://zq.example.test/parser, ISC license", "ISC"),
        ("Based on code from Zq.js (Apache 2 license)", "Apache-2.0"),
        ("zq.c is GPLed, (C) 1999 Zq Labs", "GPL-1.0-or-later"),
        ("Copyright Zq Labs; 3-clause BSD", "BSD-3-Clause"),
    ],
)
def test_a_caption_is_a_notice(header, caption, expected):
    assert header(caption) == expected


@pytest.mark.parametrize(
    "mention",
    [
        "Copyright 2001 Zq Labs.\n\nWrites the GPL2 register of the bus.",
        "Changed the license from GPL2 to Zq's.",
        "The Zq license is based on the MIT license.",
        "Copyright 2001 Zq Labs, MIT",
        "We prefer the MIT license.",
        "It has no General Public License (GPL) code.",
        "Checks headers against the General Public License (GPL) and reports those that differ.",
    ],
)
def test_a_mention_is_no_caption(header, mention):
    assert header(mention) is None


def test_a_caption_adds_nothing_to_a_file_that_grants_a_license(header):
    assert header("Released under the MIT license.\n\nSee also Zq Tools (GPL 2 license).") == "MIT"


def test_a_comment_further_down_may_be_a_caption_but_code_may_not(read):
    assert read(CODE + "\n// From https://zq.example.test, MIT license\n\nint y;\n", is_license=None) == "MIT"
    assert read(CODE + '\nchar *names[] = {\n\n"Zq Tools, MIT license"\n\n};\n', is_license=None) is None


@pytest.mark.parametrize(
    ("pointer", "expected"),
    [
        ("The terms are in the file ISC-LICENSE.", "ISC"),
        ("Before you copy this, please read docs/LICENSE-MIT.txt.", "MIT"),
        ("Before you copy this, see the copyright notice in zlib.h", "Zlib"),
        ("Before you copy this, see the copyright notice in json.h", None),
        ("Before you copy this, please read LICENSE.json.", None),
        ("Before you copy this, please read LICENSE-BSD.", None),
    ],
)
def test_a_pointer_to_a_file_that_is_named_for_its_license(header, pointer, expected):
    assert header(pointer) == expected


def test_a_source_file_with_only_an_exception_is_under_the_license_that_it_is_to(header, read):
    exception = text_of("Libtool-exception")
    assert header(exception) == "GPL-1.0-or-later WITH Libtool-exception"
    assert header(
        f"Its text is in /usr/share/common-licenses/GPL-2, on some systems under that name.\n\n{exception}"
    ) == ("GPL-2.0-only WITH Libtool-exception")
    assert read(exception, is_license=True) is None


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        ("Distributed under the University of Illinois Open Source License.", "NCSA"),
        ("Copying is subject to the terms given in the ISC license.", "ISC"),
        ("The libraries are covered by the less restrictive LGPL 2.1.", "LGPL-2.1-only"),
        ("Released under a liberal, and business friendly, MIT license.", "MIT"),
        ("Released under a dual license system (MIT or GPL version 3).", "MIT OR GPL-3.0-only"),
        ("You can pick one of two licenses when you ship it: 1) GPL 2 2) MIT", "GPL-2.0-only OR MIT"),
        ("Subject to the GNU General Public License v.2 or v.3.", "GPL-2.0-only OR GPL-3.0-only"),
        ("Distributed under the MIT or PSF open source licenses.", "MIT OR PSF-2.0"),
        ("The IBM Public License must be distributed with this software.", "IPL-1.0"),
        ("License: Same as Vim", "Vim"),
        ("License: perl_5", "Artistic-1.0-Perl OR GPL-1.0-or-later"),
        ("License: BSD-2-clause and Expat", "BSD-2-Clause AND MIT"),
        ("License: GPL-2 | GPL-3", "GPL-2.0-only OR GPL-3.0-only"),
        ("License - https://zq.example.test/terms (Font: SIL OFL 1.1, CSS: MIT License)", "OFL-1.1 AND MIT"),
        ("License: EPL 2.0 + GPLv2 with classpath exception", "EPL-2.0 AND GPL-2.0-only WITH Classpath-exception-2.0"),
        ("Released under a Creative Commons license: https://creativecommons.org/licenses/by/3.0/", "CC-BY-3.0"),
        ("Released under the Zq Enterprise License: https://opensource.org/licenses/MIT", "MIT AND NOASSERTION"),
        ("Publié sous licence GPL version 2 ou toute version ultérieure.", "GPL-2.0-or-later"),
        ("Veröffentlicht unter der GNU GPL, Version 3.", "GPL-3.0-only"),
    ],
)
def test_further_ways_to_grant(header, notice, expected):
    assert header(notice) == expected


def test_terms_that_an_open_license_may_replace_are_no_rider(header):
    closed = "Holders of a valid commercial Zq license may use this file under the Zq Commercial License Agreement."
    assert header(f"{closed}\n\nAlternatively, this file may be used under the LGPL 3.") == "LGPL-3.0-only"
    assert header(f"{closed}\n\nThis file may be used under the LGPL 3.") == "LGPL-3.0-only AND NOASSERTION"


def test_an_announced_exception_to_any_license_is_sought(header):
    notice = "Licensed under CC-BY-SA 4.0, with the following exception:"
    assert (
        header(f"{notice}\n\n{text_of('KiCad-libraries-exception')}") == "CC-BY-SA-4.0 WITH KiCad-libraries-exception"
    )


def test_the_gpl_or_the_artistic_license_is_perls_pair_only_in_perls_code(header):
    notice = "Distribute it under either the GNU GPL or the Artistic License."
    assert header(f"Part of the Perl interpreter. {notice}") == "GPL-1.0-or-later OR Artistic-1.0-Perl"
    assert header(notice) == "GPL-1.0-or-later"


def test_a_macro_may_offer_later_versions(read):
    assert read("FILE_LICENCE ( GPL2_OR_LATER_OR_ZQ );\n", is_license=None) == "GPL-2.0-or-later"


def test_a_eula_is_terms_with_no_other_legal_word():
    assert [clue.matcher for clue in detect("libzq is subject to the Zq Labs EULA.\n", 0.85).clues] == ["terms"]
