"""Texts and notices that are printed by code, numbered, typeset, hyphenated or spaced out."""

import re
import textwrap

import pytest

from licet.detection.frames import without_frames
from tests.support.license_texts import header_of, text_of

FRAMES = [
    'echo "{line}"',
    "echo '{line}' >> $out",
    "echo {line}",
    '  fprintf(stderr, "{line}\\n");',
    '  text.append("{line}\\n");',
    '  cout << "{line}" << endl;',
    'print OUT "{line}\\n";',
    '  "{line}\\n" +',
    "{{* {line} *}}",
    "<%-- {line} --%>",
    "@ {line}",
    "$! {line}",
    "'{line}",
    "XCOMM {line}",
    ";;; {line} ;;;",
    "{number}: {line}",
    "{line}\n.br",
]


def lines_of(text):
    return [line for paragraph in re.split(r"\n\s*\n", text) for line in [*textwrap.wrap(paragraph, 62), ""]]


@pytest.mark.parametrize("frame", FRAMES)
@pytest.mark.parametrize(
    ("text", "expected"),
    [(text_of("BSD-3-Clause"), "BSD-3-Clause"), (header_of("GPL-2.0-or-later"), "GPL-2.0-or-later")],
    ids=["text", "notice"],
)
def test_a_frame_around_each_line_is_passed_over(read, frame, text, expected):
    framed = [frame.format(line=line, number=number) for number, line in enumerate(lines_of(text), 1)]
    assert read("\n".join(framed) + "\n", is_license=None) == expected


def test_a_rider_is_seen_inside_a_frame(read):
    lines = lines_of(text_of("MIT") + "\n\nThe software may not be used for commercial purposes.")
    assert read("".join(f'echo "{line}"\n' for line in lines), is_license=None) == "MIT AND NOASSERTION"


@pytest.mark.parametrize(
    "text",
    [
        'puts("one");\nputs("two");\nputs("three");\n',
        '{\n"name": "zq"\n"license": "MIT"\n"main": "zq.js"\n}\n',
        "1 Keep the copyright notice.\n2 Keep the license.\n3 Name no author.\n",
    ],
)
def test_other_lines_keep_their_form(text):
    assert without_frames(text) == text


def test_a_notice_with_an_empty_line_after_each_line_keeps_its_version(read):
    lines = [
        "Under the GNU Lesser General",
        "Public License as published by the Free",
        "Software Foundation, version",
        "3.",
    ]
    assert read("\n\n".join(lines), is_license=None) == "LGPL-3.0-only"


def test_a_hyphenated_word_of_a_notice_is_rejoined(read):
    assert (
        read("# Released under the GNU Gen-\n# eral Public License, ver-\n# sion 2.\n", is_license=None)
        == "GPL-2.0-only"
    )
    assert read("# This file is MIT-\n# licensed.\n", is_license=None) == "MIT"


def test_a_packagers_own_name_for_a_text_grants_nothing(read):
    text = "".join(f" {line or '.'}\n" for line in lines_of(text_of("ISC")))
    copyright = f"Files: *\nCopyright: 2020 Zq\nLicense: MIT-Zq\n\nLicense: MIT-Zq\n{text}"
    assert read(copyright, is_license=True) == "ISC"


def test_a_comment_that_ends_in_a_comma_does_not_go_on_into_the_code(read):
    assert read("/*\n * Mozilla Public License 2.0,\n */\nstatic int count;\n", is_license=None) == "MPL-2.0"


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Copyright 2000 Zq Labs, licensed under the GNU Lesser\nGeneral Public License 2.1.\n", "LGPL-2.1-only"),
        ("[%# It is subject to the terms of the Eclipse Public\n  # License 2.0.\n  #%]\n", "EPL-2.0"),
        ("=head1 AUTHOR\n\n" + "Zq Labs wrote it.\n" * 40 + "\n=head1 LICENSE\n\nGPLv2\n\n=cut\n", "GPL-2.0-only"),
    ],
    ids=["copyright-line", "template-comment", "pod"],
)
def test_a_notice_is_read_whole_in_other_layouts(read, text, expected):
    assert read(text, is_license=None) == expected
