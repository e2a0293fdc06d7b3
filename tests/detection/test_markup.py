"""Licenses and notices in HTML, RTF, comment boxes and Debian's format."""

import html
import textwrap

import pytest

from licet.detection.detector import detect
from licet.detection.words import FileText
from tests.support.license_texts import header_of, text_of

GPL_LINES = textwrap.wrap(" ".join(header_of("GPL-2.0-or-later").partition("This program")[1:]), 60)
DEBIAN = """\
Format: https://debian.example.test/copyright-format/1.0/
Upstream-Name: zq
Files-Excluded: *.jar docs/not-free.pdf

Files: *
Copyright: 2019-2021 Ada van Zq <ada@example.test>
           2022 de Vries and the zq porters
License: {license}

Files: lib/only/*
 tools/use.c
Copyright: 2020 Zq Labs
License: Expat
"""


def as_html(text):
    paragraphs = "".join(f'<p class="c1"><o:p>{html.escape(part)}</o:p></p>\n' for part in text.split("\n\n"))
    return f"<!DOCTYPE html>\n<html><head><style>p {{ margin: 0 }}</style></head><body>\n{paragraphs}</body></html>"


def as_rtf(text):
    body = text.replace("\n", "\\par\r\n").replace('"', "\\'94")
    return (
        r"{\rtf1\ansi{\fonttbl{\f0\fswiss Zq Sans;}}{\*\generator Zq Writer 1.0;}" + "\r\n" + rf"\pard\f0\fs20 {body}}}"
    )


@pytest.mark.parametrize("name", ["MIT", "BSD-3-Clause", "Apache-2.0"])
@pytest.mark.parametrize("layout", [as_html, as_rtf])
def test_a_license_is_read_through_markup(read, layout, name):
    assert read(layout(text_of(name))) == name


@pytest.mark.parametrize("layout", [as_html, as_rtf])
def test_markup_hides_no_restriction(read, layout):
    assert read(layout(text_of("MIT") + "\n\nCommercial use is prohibited.")) == "MIT AND NOASSERTION"


@pytest.mark.parametrize("layout", [as_html, as_rtf])
def test_offsets_and_lines_are_those_of_the_file(layout):
    text = layout("Zq\n\nCopyright 2020 Zq Labs\n\nReleased under the ISC license.\n")
    (match,) = detect(text, 0.85, True).matches
    assert match.start == text.index("Released")
    assert match.text.startswith("Released under the ISC license.")
    assert match.start_line == text.count("\n", 0, match.start) + 1


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("{\\rtf1 soft\r\nware {\\b li}{\\i cense} caf\\u233\\'e9\\par next}", "software license café next"),
        ("{\\rtf1 {\\info{\\author Zq}}a\\tab b}", "a b"),
        ("caf&eacute; &amp; tea&nbsp;room", "café tea room"),
        ("dis\xadtribute", "distribute"),
        ("# Terms\nNo resale;\n", "terms no resale"),
        ("<not for resale> <x-y a='1'>z", "not for resale z"),
        ('.\\" \\fBbold\\fR text', "bold text"),
    ],
)
def test_the_words_of_marked_up_text(text, words):
    file = FileText(text)
    assert " ".join(file.words) == words
    assert len(file.plain) == len(text)


@pytest.mark.parametrize(
    "line",
    ["/* {:<60} */", "| {:<60} |", "# {:<60} #", "// {:<60} //", "(* {:<60} *)", "<!-- {} -->", "' {}", "C     {}"],
)
def test_a_box_takes_nothing_from_a_notice(read, line):
    assert read("".join(line.format(text) + "\n" for text in GPL_LINES), is_license=None) == "GPL-2.0-or-later"


@pytest.mark.parametrize(
    "text",
    [
        "// Released under the MIT license\nint gpl2 = load(GPL_2);\n",
        "// Released under the MIT license\n#include <apache-2.0/zq.h>\n",
        "# Released under the MIT license\nimport agpl3\n",
        "-- Released under the MIT license\nlocal = {commercial = false}\n",
    ],
)
def test_a_comment_without_a_full_stop_ends_before_the_code(text):
    (match,) = detect(text, 0.85).matches
    assert (match.expression, match.text) == ("MIT", "Released under the MIT license")


def test_a_heading_does_not_cut_off_the_prose_below_it(read):
    assert read(f"# MIT License\nNot for commercial use.\n\n{text_of('MIT')}") == "MIT AND NOASSERTION"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ('<a rel="license" href="https://creativecommons.org/licenses/by/4.0/">terms</a>', "CC-BY-4.0"),
        ("<license>\n  <name>Apache 2.0</name>\n  <distribution>repo</distribution>\n</license>", "Apache-2.0"),
        ("<para>Under the <title2>GNU General Public License</title2>, version 3.</para>", "GPL-3.0-only"),
    ],
)
def test_notices_in_tags(read, text, expected):
    assert read(text, is_license=None) == expected


@pytest.mark.parametrize(
    ("license", "expected"),
    [
        ("GPL-2+", "GPL-2.0-or-later AND MIT"),
        ("LGPL-2", "LGPL-2.0-only AND MIT"),
        ("GPL-1+ or Artistic", "(GPL-1.0-or-later OR Artistic-1.0-Perl) AND MIT"),
        ("ISC or Zlib, and Apache-2.0", "(ISC OR Zlib) AND Apache-2.0 AND MIT"),
        ("GPL-2\n " + "\n ".join(GPL_LINES), "GPL-2.0-or-later AND MIT"),
        ("other\n " + text_of("ISC").replace("\n\n", "\n.\n").replace("\n", "\n "), "ISC AND MIT"),
    ],
)
def test_debians_fields(read, license, expected):
    assert read(DEBIAN.format(license=license)) == expected


def test_a_debian_paragraph_for_some_files_is_a_part():
    matches = detect(DEBIAN.format(license="ISC"), 0.85, True).matches
    assert [(match.expression, match.start_line, match.for_a_part) for match in matches] == [
        ("ISC", 8, False),
        ("MIT", 13, True),
    ]


def test_a_debian_field_hides_no_restriction(read):
    text = DEBIAN.format(license="ISC").replace("2020 Zq Labs", "2020 Zq Labs\n Commercial use is prohibited.")
    assert read(text) == "ISC AND MIT AND NOASSERTION"


@pytest.mark.parametrize(
    "text", ["{\\rtf1 }}}{{{\\", "{\\rtf1 \\u-99999 \\'zz \\u55357?", "<a " + "b=c/" * 5000, "&#0;&#xd800;"]
)
def test_broken_markup_keeps_its_length(text):
    assert len(FileText(text).plain) == len(text)
