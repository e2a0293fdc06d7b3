"""Notices that are a line or a list long, and the mentions that look like them."""

import pytest

from licet.detection import THRESHOLD
from licet.detection.combining import doubts
from licet.detection.detector import detect
from tests.support.license_texts import commented, text_of

CODE = "\nint main() {\n  return 0;\n}\n"
MIT_PAGE = "https://opensource.org/licenses/MIT"
README = "# zq\n\n" + "It parses things, and is fast.\n" * 30 + "\n## License\n\n"


@pytest.mark.parametrize(
    ("notice", "expected"),
    [
        (f"Use of this code is governed by an MIT-style license that is at {MIT_PAGE}.", "MIT"),
        ("Copyright 2020 Zq, see LICENSE for text of ISC license", "ISC"),
        ("zq 3.9.0 | MIT", "MIT"),
        ("Apache 2.0", "Apache-2.0"),
        ("License information: GPL 2.0", "GPL-2.0-only"),
        ('"license": "(MIT AND Zlib)"', "MIT AND Zlib"),
        ("Licensed under the BSL 1.1.", "BUSL-1.1"),
        ("Licensed under the GNU Afero General Public License 3.", "AGPL-3.0-only"),
        ("Licensed under GLPv2.", "GPL-2.0-only"),
        ("Licensed under the Creative Commons 3.0 Attribution license.", "CC-BY-3.0"),
        ("Subject to the Yahoo! Public License Version 1.1.", "YPL-1.1"),
        ("Distributed under the same license as Vim.", "Vim"),
        ("Under the GPL, version 2 dated June, 1991, or (at your option) version 3.", "GPL-2.0-only OR GPL-3.0-only"),
        ("Under the GPL 2. You may also distribute it under the MIT license.", "GPL-2.0-only OR MIT"),
        ("Available under any of the following licenses:\n\nEPL 2.0\nApache License 2.0", "EPL-2.0 OR Apache-2.0"),
        ("Its files are under the following licenses:\n\nEPL 2.0\nApache License 2.0", "EPL-2.0 AND Apache-2.0"),
        (f"A copy of the License is located at\n\n    {MIT_PAGE}", "MIT"),
        (
            "Supplied under the CDDL, version 1.0.\n"
            "You may only use this file in accordance with the terms of version 1.0 of the CDDL.",
            "CDDL-1.0",
        ),
    ],
)
def test_short_headers(read, notice, expected):
    assert read(commented(notice) + CODE, is_license=None) == expected


@pytest.mark.parametrize(
    "mention",
    [
        "Use of this code is governed by an MIT-style license.",
        f"This is not under an MIT-style license like that at {MIT_PAGE}.",
        "Python 2.0",
        "Tested with zq 3.9.0 | MIT campus network",
        'theLicense = "GNU Lesser General Public License version 3";',
    ],
)
def test_a_mention_in_a_header_grants_nothing(read, mention):
    assert read(commented(mention) + CODE, is_license=None) is None


@pytest.mark.parametrize(
    ("section", "expected"),
    [
        ("MIT © [Zq](https://zq.example.test)", "MIT"),
        ("以上内容采用 CC BY-NC-SA 3.0 进行许可", "CC-BY-NC-SA-3.0"),
        ("[![License](https://img.example.test/badge/license-Apache%202.0-blue.svg)](LICENSE)", "Apache-2.0"),
        ("Ours is based on the MIT license.", None),
        ("It gets along with code that has no GPL 3 in it, and is compatible with that.", None),
    ],
)
def test_the_license_section_of_a_readme(read, section, expected):
    assert read(README + section + "\n", is_license=None) == expected


@pytest.mark.parametrize(
    ("notice", "doubt"),
    [
        ("The license for this book is by-nc-nd.", "LicenseRef-vague-CC-BY-NC-ND"),
        ("Released under Creative Commons No Derivatives.", "LicenseRef-vague-CC-BY-ND"),
        ("This software is licensed under a commercial contract.", "NOASSERTION"),
        ("This software is licensed commercially.", "NOASSERTION"),
        ("License: proprietary.", "NOASSERTION"),
    ],
)
def test_a_short_restrictive_notice_raises_a_doubt(notice, doubt):
    findings = detect(commented(notice) + CODE, THRESHOLD)
    assert doubts(findings.clues, findings.expression) == [doubt]


@pytest.mark.parametrize(
    ("page", "matchers"),
    [("legal/eula.html", ["unclear"]), ("commercial-license", ["unclear"]), ("eulalia", []), ("about", [])],
)
def test_a_header_that_links_to_a_contract_is_unclear(page, matchers):
    findings = detect(commented(f"Copyright 2020 Zq\n\nhttps://zq.example.test/{page}") + CODE, THRESHOLD)
    assert [clue.matcher for clue in findings.clues] == matchers


@pytest.mark.parametrize(
    "exception",
    ["GPL-3.0-linking-exception", "GPL-3.0-linking-source-exception", "GPL-3.0-interface-exception"],
)
def test_exceptions_that_are_named_after_the_gpl(read, exception):
    assert read(f"Licensed under the GPL version 3.\n\n{text_of(exception)}") == f"GPL-3.0-only WITH {exception}"
