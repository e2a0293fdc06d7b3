"""What the files of bundled code say besides their license, and the doubts that they leave."""

import pytest

from licet.detection import filenames
from licet.expressions import parse, render, settle
from licet.expressions.catalog import license_ids
from tests.detection.test_false_alarms import grade
from tests.detection.test_parts import APACHE, BSD, GPL, ISC, MIT, RULE, concluded, summary
from tests.support.license_texts import edited, text_of

LGPL, MPL, OFL = (text_of(name) for name in ("LGPL-2.1-only", "MPL-2.0", "OFL-1.1"))


def licenses_and_doubts(top, nested=None):
    conclusion = concluded(top, nested)
    return [part.expression for part in conclusion.parts], [passage.text for passage in conclusion.unclear]


@pytest.mark.parametrize(
    ("top", "nested", "milder"),
    [
        ({"LICENSE": f"{MIT}{RULE}libzq\n\n{ISC}{RULE}{GPL}"}, {}, "ISC"),
        ({"LICENSE": MIT}, {"libzq/COPYING": f"{ISC}\n\n{GPL}"}, "ISC"),
        ({"LICENSE": MIT, "THIRD-PARTY": f"## libzq\n\n{GPL}\n\n{LGPL}"}, {}, "LGPL-2.1-only"),
    ],
    ids=["section", "subfolder", "list"],
)
def test_a_gpl_that_follows_a_parts_license_without_a_word_is_unclear(top, nested, milder):
    parts, [doubt] = licenses_and_doubts(top, nested)
    assert (parts, doubt.startswith("GPL-2.0 stands beside")) == ([milder], True)


@pytest.mark.parametrize(
    "files",
    [
        {"LICENSE": f"{MIT}{RULE}liba\n\n{ISC}{RULE}libb\n\n{GPL}"},
        {"LICENSE": f"{MIT}{RULE}libb\n\n{GPL}{RULE}{ISC}"},
        {"LICENSE": MIT, "THIRD-PARTY": f"{ISC}{RULE}{GPL}"},
    ],
    ids=["named", "first", "list"],
)
def test_a_gpl_of_its_own_is_a_part(files):
    parts, doubts = licenses_and_doubts(files)
    assert (sorted(parts), doubts) == (["GPL-2.0-only", "ISC"], [])


@pytest.mark.parametrize(
    "sentence",
    [
        "The word lists are distributed under the GPL 2, the LGPL 2.1 and/or the ISC license.",
        "libzq is licensed under the GPL 2, the LGPL 2.1 and the ISC license for different components.",
    ],
)
def test_a_gpl_among_milder_licenses_with_no_scope_is_unclear(sentence):
    assert licenses_and_doubts({"LICENSE": MIT + RULE + sentence}) == (["LGPL-2.1-only AND ISC"], [sentence])


@pytest.mark.parametrize(
    "sentence",
    [
        "The optional plugin is licensed under the GPL v3.",
        "libzq is licensed under the GPL v2, but it is not distributed with this package.",
        "When linked against libzq, the program is covered by the GPL.",
        "This code is also available under the GPL v2.",
        "License: BSD/GPL",
        "GPL Licensed Software",
    ],
)
def test_a_gpl_that_its_own_sentence_hedges_is_unclear(sentence):
    parts, doubts = licenses_and_doubts({"LICENSE": f"{MIT}{RULE}libzq\n\n{sentence}"})
    assert ("GPL" in str(parts), "GPL" in str(doubts)) == (False, True)


@pytest.mark.parametrize(
    ("sentence", "is_unclear"),
    [
        ("The wheels include libzq (LGPL).", True),
        ("libzq: GNU Lesser General Public License", True),
        ("The file zq.c is derived from GPL code.", True),
        ("Binaries will be licensed under the GPLv3 because of libzq.", True),
        ("This license is GPL friendly.", False),
        ("The files are src/main/zq-lgpl/a.c and b.c.", False),
    ],
)
def test_a_stricter_license_that_is_named_beside_a_grant_is_unclear(sentence, is_unclear):
    assert bool(concluded({"LICENSE": MIT + RULE + sentence}).unclear) == is_unclear
    assert bool(concluded({"LICENSE": MIT}, {"libzq/LICENSE": ISC + RULE + sentence}).unclear) == is_unclear


@pytest.mark.parametrize(
    "sentence", ["The code in ee/ is not open source.", "The weights may only be used for research."]
)
def test_further_restrictions(sentence):
    assert grade({"LICENSE": f"{MIT}\n\n{sentence}"}) == "restriction"


def test_the_gpl_for_bisons_output_is_unclear():
    listing = f"Name: zq-parser\nSPDX-License-Identifier: GPL-2.0-or-later WITH Bison-exception-2.2\n\n{GPL}"
    parts, [doubt] = licenses_and_doubts({"LICENSE": MIT, "THIRD-PARTY": listing})
    assert (parts, "Bison" in doubt) == ([], True)


def test_an_alternative_for_some_files_changes_no_license():
    for_some = "\n\nAlternatively, the following files may be used under the {}: a.c b.c\n"
    assert summary({"LICENSE": ISC + for_some.format("GPL, version 2")}) == ("ISC", [])
    assert summary({"LICENSE": GPL + for_some.format("ISC license")}) == ("GPL-2.0-only", [])


@pytest.mark.parametrize(
    "text",
    [
        "zq is dual-licensed: it is available under the GPL, version 2, or under commercial terms.\n\n"
        "zq-dates is licensed under the ISC license.\n",
        f"{GPL}\n\nThis license applies, at your option, to the files that match zq/dates*.c:\n\n{ISC}",
    ],
    ids=["commercial", "some-files"],
)
def test_an_offer_of_something_else_does_not_lift_the_gpl(text):
    own, parts = summary({"LICENSE": text})
    assert (own, [expression for _, expression in parts]) == ("GPL-2.0-only", ["ISC"])


@pytest.mark.parametrize(
    ("rest", "option"),
    [(GPL, "GPL-2.0-only"), ("This program is licensed under the GPL, version 2 or later.", "GPL-2.0-or-later")],
    ids=["text", "notice"],
)
def test_what_follows_gives_the_version_of_a_gpl_that_is_an_option(rest, option):
    text = f"zq is dual licensed under the MIT and GPL licenses.\n\n{MIT}\n\n{rest}"
    assert summary({"LICENSE": text}) == (f"MIT OR {option}", [])


def test_named_files_offer_no_choice_where_the_work_is_divided_between_them():
    divided = (
        f"The following files are licensed under the BSD 3-Clause License:\n\n* a.go\n\n{BSD}\n\n"
        "All other files are licensed under the Mozilla Public License 2.0.\n"
    )
    files = {"LICENSE.BSD": BSD, "LICENSE.MPL": MPL}
    assert summary(files) == ("BSD-3-Clause OR MPL-2.0", [])
    assert summary(files | {"COPYING.md": divided}) == ("MPL-2.0", [(None, "BSD-3-Clause")])


def test_each_named_file_of_a_folder_is_a_part():
    nested = {"fonts/LICENSE_SANS": BSD, "fonts/LICENSE_SERIF": OFL}
    assert summary({"LICENSE": MIT}, nested) == ("MIT", [("SANS", "BSD-3-Clause"), ("SERIF", "OFL-1.1")])


def test_one_bundles_license_does_not_hide_what_anothers_file_names():
    nested = {"js/app.js.LICENSE.txt": ISC, "js/icons.js.LICENSE.txt": "/*! zq-icons 2 (Glyphs: SIL OFL 1.1) */\n"}
    conclusion = concluded({"LICENSE": MIT}, nested)
    assert [passage.path for passage in conclusion.unclear] == ["js/icons.js.LICENSE.txt"]


def test_a_fonts_license_file_is_found_by_its_usual_name():
    names = ["OFL.txt", "ZqSans-OFL.txt", "ofl", "rofl.txt", "OFL-FAQ.txt", "ofl.py"]
    assert list(filter(filenames.is_bundled_license_file, names)) == names[:3]
    assert filenames.has_license_hint("zq.ttf/OFL.txt")
    assert summary({"LICENSE": MIT}, {"fonts/zq-sans/OFL.txt": OFL}) == ("MIT", [("zq-sans", "OFL-1.1")])


def test_a_copyright_file_may_end_in_the_name_of_its_code():
    names = ["copyright.zqdoc", "copying.pyx", "copyright.html", "copyright.py", "license.hbs"]
    assert list(filter(filenames.is_bundled_license_file, names)) == names[:1]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Anyone is free to copy, modify and sell it, for any purpose.", "harmless"),
        ("The licenses of the build should not be a worry in weighing how to copy and use the library.", "harmless"),
        ("Anyone is free to copy it. It may not be sold.", "restriction"),
    ],
)
def test_a_parts_dedication_may_be_spelled_out(sentence, expected):
    text = f"libzq has been dedicated to the public domain by its authors. {sentence}\n"
    assert grade({"LICENSE": MIT, "LIBZQ-LICENSE": text}) == expected


def test_an_installed_librarys_doc_folder_holds_its_license():
    paths = ["doc/zq/COPYING", "scripts/LICENSE", "share/doc/zq/COPYING", "static/scripts/zq.js.LICENSE.txt"]
    assert list(filter(filenames.is_unshipped_path, paths)) == paths[:2]


def test_a_folder_of_very_many_license_texts_is_a_tools_data():
    texts = {f"licenses/{name}.txt": GPL for name in sorted(license_ids())[:60]}
    assert summary({"LICENSE": MIT} | texts) == ("MIT", [])
    assert "GPL-2.0-only" in str(summary({"LICENSE": MIT} | dict(list(texts.items())[:10])))


@pytest.mark.parametrize(
    "rest",
    [
        "zq ships no C code, and does not include any part of libzq. "
        "Programs that link to libzq may be subject to the terms of the GPL, version 2.",
        "zq includes these data sets for testing purposes, which are under the GPL, version 2:\n\n"
        "Birds\n  This data is licensed under the GPL, version 2.\n",
        "The files under tools/data contain portions of libzq, and are used under the following license (GPL v2).\n\n"
        "This program is free software; you can redistribute it under the terms of the GPL, version 2 or later.",
        "The configure script is licensed under the GPL v2.",
        "The file cmake/FindZq.cmake is licensed under the GPL v2.",
    ],
    ids=["linked", "for-testing", "path", "configure", "file"],
)
def test_a_grant_for_what_is_not_in_the_product_is_no_part(rest):
    assert summary({"LICENSE": MIT + RULE + rest}) == ("MIT", [])


@pytest.mark.parametrize(
    "rest",
    [
        "Programs that link to the bundled libzq may be subject to the terms of the GPL, version 2.",
        "zq includes libzq and some data for testing purposes, which are under the GPL, version 2.",
        "These tests are licensed under the GPL, version 2:\n\n* a.c\n\nThe codec is under the GPL, version 2.",
        "The parser and its tests are licensed under the GPL, version 2.",
        "The parser and tests are licensed under the GPL, version 2.",
        "The parser (see docs/parser.md) is licensed under the GPL, version 2.",
        "The sample rate converter is licensed under the GPL, version 2.",
    ],
)
def test_a_grant_in_like_words_is_a_part(rest):
    assert [expression for _, expression in summary({"LICENSE": MIT + RULE + rest})[1]] == ["GPL-2.0-only"]


@pytest.mark.parametrize(
    ("sentence", "expected"),
    [
        ("Blinking buttons for tables and their rows.", "harmless"),
        ("A small, self-hosted parser with a focus on speed and on stability", "harmless"),
        ("Many of the matrix routines were prepared by Ann Zqa.", "harmless"),
        ("Your product documentation must include a message that thanks the authors.", "harmless"),
        ("You cannot remove any copyright notices from the source.", "harmless"),
        ("Each deployment entitles the author to one coffee.", "unclear"),
        ("It is reserved for friends.", "unclear"),
        ("Commercial use may require a patent license from other parties.", "unclear"),
        ("Chaque banque doit nous verser une somme.", "unclear"),
        ("It was developed for research purposes only and is no clinical tool.", "unclear"),
        ("It was developed for research purposes only.", "restriction"),
    ],
)
def test_a_sentence_beside_a_parts_license_needs_a_sign_of_terms(sentence, expected):
    assert grade({"LICENSE": MIT}, {"libzq/LICENSE": f"{ISC}\n\n{sentence}\n"}) == expected


@pytest.mark.parametrize(
    ("sentence", "is_harmless"),
    [
        ("For zq-emitter software", True),
        ("For educational software", False),
        ("Please do not disclose security issues.", True),
        ("Please do not disclose this software.", False),
        ("zq was once distributed under a non-commercial use license, but its author changed that.", True),
        ("zq was once distributed under a liberal license, but is now for non-commercial use only.", False),
        ("Ann Zqa <ann at example dot test> Bo Zqb <bo at example dot test>", True),
        ("We do not discourage the use of commercial tools.", True),
        ("As per item 3, we are required to provide a list of changes. It is taken from libzq.", True),
        ("It is taken from libzq, under the ISC license with a patent termination clause.", True),
    ],
)
def test_set_phrases_of_real_files(sentence, is_harmless):
    assert (grade({"LICENSE": f"{sentence}\n\n{MIT}"}) == "harmless") == is_harmless


def test_a_clause_on_names_may_be_repeated_for_each_holder():
    text = " ".join(BSD.split())
    clause = text[text.index("Neither the name") : text.index("THIS SOFTWARE")]
    again = edited(clause, "the copyright holder", "Zq Labs")
    assert grade({"LICENSE": text.replace(clause, clause + again + again)}) == "harmless"
    assert grade({"LICENSE": text.replace(clause, f"{clause}{again}Banks owe us a fee. {again}")}) != "harmless"


def test_a_notices_choice_with_a_permissive_option_is_harmless():
    notice = "# Zq\n\nThis program is made available under the Eclipse Public License 2.0, or the {}.\n"
    assert grade({"LICENSE": APACHE, "NOTICE": notice.format("BSD 3-Clause License")}) == "harmless"
    assert grade({"LICENSE": APACHE, "NOTICE": notice.format("GPL, version 2")}) == "unclear"


def test_a_look_alike_in_a_table_hides_no_other_row():
    table = "| Library | License |\n|---|---|\n| liba | BSD-like |\n| libzq | LGPLv3 |\n"
    assert grade({"LICENSE": MIT, "THIRD-PARTY-NOTICES.md": table}) == "unclear"


@pytest.mark.parametrize(
    ("declared", "files", "expected"),
    [
        ("GPLv2 with linking exception", "GPL-2.0-only WITH GCC-exception-2.0", "GPL-2.0-only WITH GCC-exception-2.0"),
        ("GPLv2 with linking exception", "GPL-2.0-only", "GPL-2.0-only AND NOASSERTION"),
        (
            "GPLv2 with a house rule",
            "GPL-2.0-only WITH GCC-exception-2.0",
            "GPL-2.0-only WITH GCC-exception-2.0 AND NOASSERTION",
        ),
    ],
)
def test_the_files_name_a_declared_linking_exception(declared, files, expected):
    assert render(settle(parse(declared), parse(files).tree)) == expected
