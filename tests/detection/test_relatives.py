"""Texts that are close to a reference: a common license and a clause more, a part of one, a filled-in form."""

import re

import pytest

from licet.detection.detector import detect
from tests.support.license_texts import commented, edited, text_of

CODE = "".join(f"int f{number}(int a) {{\n  return a * {number};\n}}\n" for number in range(80))


@pytest.mark.parametrize("name", ["X11", "SGI-B-2.0"])
def test_a_clause_after_the_mit_text_is_seen_above_code(read, name):
    assert read(commented(text_of(name)) + CODE, is_license=None) == name


def test_x11_may_guard_several_names(read):
    text = edited(text_of("X11"), "the name of the X Consortium", "the names of the authors or their employers")
    assert read(commented(text) + CODE, is_license=None) == "X11"


def test_x11_is_seen_in_a_list_of_licenses(read):
    assert read("\n\n".join(map(text_of, ["MIT", "X11", "ISC"]))) == "MIT AND X11 AND ISC"


def test_the_first_part_of_sleepycat_is_that_license(read):
    whole = text_of("Sleepycat")
    assert read(whole) == "Sleepycat"
    assert read(whole[: whole.index("Copyright (c) 1990, 1993")]) == "Sleepycat"
    assert read(text_of("TOSL")) == "TOSL"


def test_a_filled_in_form_and_a_corrected_slip_leave_no_unclear_text():
    form = re.sub(r"(?s)\{name license.*?\}", "GNU General Public License v3.0 or later", text_of("EPL-2.0"))
    exception = edited(text_of("GCC-exception-2.0"), "a combine executable", "a combined executable")
    assert detect(form, 0.85, True).clues == ()
    assert detect(f"Released under the GPL version 2.\n\n{exception}", 0.85, True).clues == ()
