"""Copyleft that a package's further files tell of in passing does not go unseen."""

import pytest

from tests.detection.test_parts import APACHE, BSD, ISC, MIT, concluded, summary
from tests.support.license_texts import text_of


@pytest.mark.parametrize("name", ["THIRD-PARTY-NOTICES.txt", "LICENSES.txt", "NOTICE"])
@pytest.mark.parametrize(
    "text",
    [
        "libzq - GPL-2.0\nliba - MIT\n",
        "| Library | License |\n|---|---|\n| liba | MIT |\n| libzq | LGPLv3 |\n",
        "libzq v1.0\nhttps://zq.example.test\nMPL-2.0\n\nliba v1.0\nhttps://a.example.test\nMIT\n",
    ],
    ids=["lines", "table", "entries"],
)
def test_a_list_of_bare_names_is_unclear(name, text):
    [passage] = concluded({"LICENSE": MIT, name: text}).unclear
    assert (passage.path, "libzq" in passage.text) == (name, True)


@pytest.mark.parametrize(
    ("text", "is_unclear"),
    [
        ("The word lists are licensed under CC BY-NC 4.0.", True),
        ("The wheel ships a build of libzq (LGPL).", True),
        ("It optionally depends on libzq, which is licensed under the GPL 2.", False),
        ("The tests are licensed under the GPL 2.", False),
        ("We believe that shipping a test runner is mere aggregation in the words of the GPL.", False),
        ("This project leverages the following content.\n\nzq-unit\n\n* License: EPL-2.0\n", False),
        ("The icons are licensed under the BSD license.", False),
    ],
)
def test_a_grant_in_a_notice_is_unclear_if_it_may_ship(text, is_unclear):
    conclusion = concluded({"LICENSE": MIT, "NOTICE": text})
    assert (conclusion.parts, bool(conclusion.unclear)) == ((), is_unclear)


@pytest.mark.parametrize("texts", ["", ISC])
def test_a_listed_choice_with_a_permissive_option_is_harmless(texts):
    listing = f"libzq v1.0\nhttps://zq.example.test\nISC OR LGPL-2.1-or-later\n\n{texts}"
    conclusion = concluded({"LICENSE": MIT, "THIRD-PARTY": listing})
    assert (conclusion.unclear, "GPL" in str(conclusion.parts)) == ((), False)


@pytest.mark.parametrize(
    "notice",
    [
        "Zq\n\nRoots\n=====\n\nThis file is subject to the terms of the Mozilla Public License, v. 2.0.\n",
        "This product includes software from Zq Labs, licensed under the Mozilla Public License 2.0.\n",
    ],
    ids=["header", "sentence"],
)
def test_what_a_notice_quotes_or_includes_is_a_part(notice):
    assert [part.expression for part in concluded({"LICENSE": MIT, "NOTICE": notice}).parts] == ["MPL-2.0"]


def test_a_notice_that_restates_the_own_license_has_no_part():
    notice = "# Zq\n\n## Declared\n\nThis program is made available under the Mozilla Public License 2.0.\n"
    assert summary({"LICENSE": text_of("MPL-2.0"), "NOTICE.md": notice}) == ("MPL-2.0", [])


def test_named_files_beside_a_third_license_offer_no_choice():
    files = {"COPYING.APACHE": APACHE, "COPYING.MPL": text_of("MPL-2.0")}
    assert summary(files | {"COPYING": APACHE})[0] == "Apache-2.0 OR MPL-2.0"
    assert set(summary(files | {"COPYING": BSD})[0].split(" AND ")) == {"BSD-3-Clause", "Apache-2.0", "MPL-2.0"}
