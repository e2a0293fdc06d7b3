import textwrap

import pytest

from licet.detection.detector import detect
from tests.support import REPOSITORY
from tests.support.license_texts import commented, edited, text_of

MIT = text_of("MIT")
NEAR_RELATIVES = """
    0BSD ISC MIT MIT-0 X11 JSON BSD-2-Clause BSD-2-Clause-Patent BSD-2-Clause-Views BSD-3-Clause BSD-3-Clause-Clear
    BSD-3-Clause-No-Military-License BSD-3-Clause-No-Nuclear-License BSD-4-Clause Apache-1.1 Apache-2.0 ECL-2.0
    GPL-2.0-only GPL-3.0-only LGPL-2.0-only LGPL-2.1-only LGPL-3.0-only AGPL-3.0-only SSPL-1.0 MPL-1.1 MPL-2.0 EPL-1.0
    EPL-2.0 CDDL-1.0 CDDL-1.1 CC-BY-4.0 CC-BY-SA-4.0 CC-BY-NC-4.0 CC-BY-NC-SA-4.0 CC0-1.0 BUSL-1.1 Elastic-2.0
    FSL-1.1-ALv2 FSL-1.1-MIT PolyForm-Noncommercial-1.0.0 Unlicense Zlib BSL-1.0 Unicode-3.0 OFL-1.1 SunPro
"""


@pytest.mark.parametrize("name", NEAR_RELATIVES.split())
def test_a_license_is_told_from_its_relatives(read, name):
    assert read(text_of(name)) == name


def test_the_projects_own_license(read):
    assert read((REPOSITORY / "LICENSE").read_text(encoding="utf-8")) == "Apache-2.0"


@pytest.mark.parametrize(
    "layout",
    [
        lambda text: text.replace("\n", "\r\n"),
        lambda text: text.replace("\n", "\r"),
        lambda text: " ".join(text.split()),
        lambda text: text.upper(),
        lambda text: textwrap.fill(text, 30, replace_whitespace=False),
        lambda text: commented(text, " *"),
        lambda text: commented(text, "dnl"),
        lambda text: (
            "# " + text.replace('"Software"', "**“Software”**").replace("THE SOFTWARE IS", "> _THE SOFTWARE_ IS")
        ),
        lambda text: "<html><body><p>" + text.replace('"', "&quot;").replace("\n\n", '</p>\n<p class="terms">'),
        lambda text: text.replace("sublicense", "sub-licence").replace("restriction", "restiction"),
        lambda text: text.replace("AUTHORS OR COPYRIGHT HOLDERS", "ZQ LABS GMBH OR ITS SUPPLIERS"),
        lambda text: text.partition("THE SOFTWARE IS PROVIDED")[0],
    ],
)
def test_layout_slips_and_names_change_nothing(read, layout):
    assert read(layout(MIT)) == "MIT"


def test_each_of_several_licenses_has_its_own_span():
    names = ["MIT", "BSD-3-Clause", "ISC", "Apache-2.0", "BSD-2-Clause", "MIT"]
    text = "\n\n-----\n\n".join(map(text_of, names))
    matches = [match for match in detect(text, 0.85, True).matches if match.matcher == "text"]
    assert [match.expression for match in matches] == names
    for match in matches:
        assert text[match.start : match.end] == match.text
        assert match.start_line == text.count("\n", 0, match.start) + 1
        assert match.end_line == text.count("\n", 0, match.end) + 1
        assert match.score > 0.98


def test_an_exception_joins_its_license(read):
    assert read(text_of("Apache-2.0") + "\n\n" + text_of("LLVM-exception")) == "Apache-2.0 WITH LLVM-exception"


def test_a_text_below_the_threshold_is_a_clue(read):
    text = edited(MIT, "including without limitation the rights", "including the the rights also")
    text = edited(text, "of this software and associated", "of this software and of its associated")
    assert read(text) == "MIT"
    findings = detect(text, 0.999, True)
    assert findings.expression is None
    assert [clue.expression for clue in findings.clues if clue.matcher == "text"] == ["MIT"]


def test_a_fragment_of_a_license_is_not_the_license(read):
    gpl = text_of("GPL-3.0-only")
    assert read(MIT + gpl[len(gpl) // 3 : len(gpl) // 2]) == "MIT AND NOASSERTION"


def test_every_copy_in_a_long_file_is_found(read):
    text = "".join(f"Package {number}\n\n{MIT}\n{text_of('BSD-3-Clause')}\n" for number in range(60)) + text_of("JSON")
    findings = detect(text, 0.85, True)
    assert sum(match.matcher == "text" for match in findings.matches) == 121
    assert read(text) == "MIT AND BSD-3-Clause AND JSON"


@pytest.mark.parametrize("text", ["", "\n\n", "İ" * 50 + " license", "license " * 3000, "(" * 5000 + "copyright"])
def test_odd_input_has_no_license(read, text):
    assert read(text) is None


def test_a_long_license_among_others_is_not_taken_for_its_stricter_sister(read):
    names = ["MIT", "Unicode-DFS-2016", "CC-BY-4.0", "Apache-2.0", "CC-BY-4.0", "ISC"]
    assert read("\n\n-----\n\n".join(map(text_of, names))) == " AND ".join(dict.fromkeys(names))


def test_netbsds_wording_of_the_advertising_clause(read):
    text = edited(text_of("BSD-4-Clause"), "software developed by", "software developed for the Zq Project by")
    assert read(text) == "BSD-4-Clause"


def test_the_beopen_agreement_by_itself_is_part_of_pythons_license(read):
    whole = text_of("Python-2.0")
    start = whole.index("BEOPEN PYTHON OPEN SOURCE")
    assert read(whole[start : whole.index("CNRI", start)]) == "Python-2.0"
