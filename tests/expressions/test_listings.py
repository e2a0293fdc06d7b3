"""Several licenses in one text, joined by other means than SPDX's operators."""

import pytest

from licet.expressions import parse

CLASSPATH = "GPL-2.0-only WITH Classpath-exception-2.0"


@pytest.mark.parametrize(
    ("text", "expression"),
    [
        ("Dual licensed under the MIT and GPLv2 licenses", "MIT OR GPL-2.0-only"),
        ("Dual license: CDDL 1.1 + GPLv2 with Classpath exception", f"CDDL-1.1 OR {CLASSPATH}"),
        ("ISC/Apache-2.0 (dual)", "ISC OR Apache-2.0"),
        ("MPL 1.1/GPL 2.0/LGPL 2.1 tri-license", "MPL-1.1 OR GPL-2.0-only OR LGPL-2.1-only"),
        ("Apache License, Version 2.0, MIT, or ISC", "Apache-2.0 OR MIT OR ISC"),
        ("ISC_or_GPLv2+", "ISC OR GPL-2.0-or-later"),
        ("Eclipse Public License 1.0 or 2.0", "EPL-1.0 OR EPL-2.0"),
        ("Lesser GPL 2.1 or 3", "LGPL-2.1-only OR LGPL-3.0-only"),
    ],
)
def test_a_choice_in_words(text, expression):
    assert parse(text).expression == expression


@pytest.mark.parametrize(
    ("text", "expression"),
    [
        ("GPLv3 + MIT", "GPL-3.0-only AND MIT"),
        ("ISC and/or GPL-3+", "ISC AND GPL-3.0-or-later"),
        ("MIT and BSD with advertising", "MIT AND BSD-4-Clause"),
        ("Zlib-AND-CC0-1.0", "Zlib AND CC0-1.0"),
        ("zlib/libpng, MIT", "Zlib AND MIT"),
        ("Apache License, Version 2.0 / MIT", "Apache-2.0 AND MIT"),
        ("MIT, GPLv2 with Classpath exception", f"MIT AND {CLASSPATH}"),
        ("CC BY-NC / CC BY-SA 4.0", "LicenseRef-vague-CC-BY-NC AND CC-BY-SA-4.0"),
        ("Dual MIT, ISC, Zlib", "MIT AND ISC AND Zlib"),
        ("Dual license: GPLv3 and commercial", "GPL-3.0-only AND NOASSERTION"),
    ],
)
def test_a_list_that_offers_no_clear_choice_is_and(text, expression):
    assert parse(text).expression == expression


@pytest.mark.parametrize(
    "text",
    [
        "MIT (code), CC-BY-4.0 (docs)",
        "Code: MIT, data and images: CC BY 4.0",
        "MIT for the code and CC-BY-4.0 for documentation",
        "Dual licensed: MIT (code) / CC-BY-4.0 (docs)",
    ],
)
def test_licenses_for_different_parts_all_apply_whatever_a_slash_means(text):
    parsed = parse(text, "or")
    assert (parsed.expression, parsed.listed) == ("MIT AND CC-BY-4.0", ())


@pytest.mark.parametrize(
    "text",
    [
        "MIT (code)",
        "MIT (code) or GPLv3 (docs)",
        "MIT for tools, proprietary for data",
        "not MIT, ISC, or Zlib",
        "Zq-or-MIT",
        "MIT + Commons Clause",
        "GPLv2+MIT",
    ],
)
def test_words_that_are_not_known_make_no_list(text):
    assert parse(text).expression == "NOASSERTION"


def test_a_reference_keeps_the_operators_in_its_name():
    assert parse("LicenseRef-mit-or-isc + Zlib").expression == "LicenseRef-mit-or-isc AND Zlib"
