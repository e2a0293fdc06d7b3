"""Versions, exceptions and full names in notices, and mentions that are no notice."""

import pytest

from licet.detection.detector import detect
from tests.support.license_texts import commented, edited, header_of, text_of

CODE = "int main() {\n  return 0;\n}\n"
GPL_2 = header_of("GPL-2.0-or-later")


@pytest.fixture
def header(read):
    """The expression of a source file that starts with a comment."""
    return lambda text: read(commented(text) + CODE, is_license=None)


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        ("Released under the GNU General Public License.\nVersion 2.", "GPL-2.0-only"),
        ("Released under the GNU General Public License\n\nversion 3 or later", "GPL-3.0-or-later"),
        ("Released under the GNU GPL, which you find in COPYING; either version 2 or later.", "GPL-2.0-or-later"),
        ("Released under version 2 (or, at your option, any later version) of the GNU GPL.", "GPL-2.0-or-later"),
        ("Released under the GNU Lesser (Library) General Public License 2.1.", "LGPL-2.1-only"),
        ("Released under the GPL or the LGPL, version 3.", "GPL-3.0-only OR LGPL-3.0-only"),
        ("Released under the GPL, see https://www.gnu.org/licenses/gpl-3.0.de.html", "GPL-3.0-only"),
        ("Released under the GPL. Its text is in /usr/share/common-licenses/GPL-2.", "GPL-2.0-only"),
        ("Released under the GPL version 2, and not any later version.", "GPL-2.0-only"),
        ("Released under the GPL version 2, for Python 3 or later.", "GPL-2.0-only"),
        ("Released under the GPL version 2.5.", None),
        ("Released under the GNU Affero General Public License.", "AGPL-3.0-or-later"),
    ],
)
def test_a_gnu_grant_is_never_widened(header, notice, expected):
    assert header(notice) == expected


@pytest.mark.parametrize(
    "name",
    [
        "Autoconf-exception-generic",
        "Autoconf-exception-macro",
        "Bison-exception-1.24",
        "Bison-exception-2.2",
        "Classpath-exception-2.0",
        "Font-exception-2.0",
        "GCC-exception-2.0",
        "GNAT-exception",
        "Libtool-exception",
    ],
)
def test_an_exception_quoted_after_a_notice(header, name):
    assert header(f"{GPL_2}\n\n{text_of(name)}") == f"GPL-2.0-or-later WITH {name}"


def test_an_exception_to_the_gpl_also_serves_the_lgpl(header):
    exception = edited(text_of("Libtool-exception"), "GNU General", "GNU Lesser General")
    assert header(f"{header_of('LGPL-2.1-only')}\n\n{exception}") == "LGPL-2.1-only WITH Libtool-exception"


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        (
            "You are granted additional permissions by the GCC Runtime Library Exception, version 3.1.",
            "GPL-3.0-only WITH GCC-exception-3.1",
        ),
        (
            'Zq designates this file as subject to the "Classpath" exception.',
            "GPL-3.0-only WITH Classpath-exception-2.0",
        ),
        ("Some other projects use the Classpath exception.", "GPL-3.0-only"),
    ],
)
def test_an_exception_granted_by_name(header, sentence, expected):
    assert header(f"Released under the GPL version 3. {sentence}") == expected


def test_the_classpath_exception_joins_the_gpl_in_a_choice(header):
    notice = "Under either the GPL 2 or the CDDL 1.1.\n\nZq designates this file as subject to the Classpath exception."
    assert header(notice) == "CDDL-1.1 OR GPL-2.0-only WITH Classpath-exception-2.0"


@pytest.mark.parametrize(
    "name",
    ["APSL-2.0", "BUSL-1.1", "CPAL-1.0", "ECL-2.0", "MPL-1.1", "MPL-2.0-no-copyleft-exception", "SHL-0.51", "UCL-1.0"],
)
def test_the_standard_headers_of_rarer_licenses(name):
    findings = detect(commented(header_of(name)) + CODE, 0.85)
    assert {match.expression for match in findings.matches if match.matcher == "notice"} == {name}


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        ("This file is subject to the Sun Public License Version 1.0.", "SPL-1.0"),
        ("Licensed under the Creative Commons Attribution 3.0 Germany license.", "CC-BY-3.0-DE"),
        ("Licensed under the BSD 3-Clause Clear License.", "BSD-3-Clause-Clear"),
        ("This file is subject to version 3.01 of the PHP license.", "PHP-3.01"),
        ("It may be used under the same terms as Perl itself.", "Artistic-1.0-Perl OR GPL-1.0-or-later"),
        ("Released under the short and friendly MIT license.", "MIT"),
        ("zq.js v1.2 | (c) Zq Labs | MIT License", "MIT"),
        ("License :: OSI Approved :: ISC License (ISCL)", "ISC"),
        ("https://opensource.org/licenses/MIT", "MIT"),
        ("A copy of the GNU GPL version 3 is included in this folder.", "GPL-3.0-only"),
        ("Licensed under EPL 2.0.\n\nIt may also be distributed under GPL 2.", "EPL-2.0 OR GPL-2.0-only"),
        ('MODULE_LICENSE("Dual MIT/GPL");', "MIT OR GPL-1.0-or-later"),
        (
            "It may be used under either of the following licenses:\n\n"
            "1) The LGPL 2.1, as published by the FSF\n\n2) The Eclipse Public License 1.0",
            "LGPL-2.1-only OR EPL-1.0",
        ),
        ("SPDX-License-Identifier: Apache 2.0", "Apache-2.0"),
        ("Licensed under the Zq Ruby License.", None),
        ("Licensed under a modified MIT license.", None),
        ("Licensed under the Apache License.", None),
    ],
)
def test_names_in_notices(header, notice, expected):
    assert header(notice) == expected


@pytest.mark.parametrize(
    "mention",
    [
        "This lets you combine it with other programs that are released under the GPL.",
        "It can be used in GPL-licensed projects, as the two are compatible.",
        "It is incompatible with code licensed under the GPL version 2.",
        "A copy of the GNU GPL version 3 is included in the test data.",
        "See its web page for the full terms of the GPL version 3.",
    ],
)
def test_a_mention_grants_nothing(mention):
    findings = detect(commented(f"Released under the ISC license. {mention}"), 0.85)
    assert [match.expression for match in findings.matches if match.matcher == "notice"] == ["ISC"]


def test_code_that_is_carried_along_is_no_mere_mention(header):
    notice = "Released under the ISC license. It includes other code released under the GPL version 2, to allow mixing."
    assert header(notice) == "ISC AND GPL-2.0-only"
