import json

import pytest

from licet import limits
from tests.support.license_texts import commented, text_of

MIT = text_of("MIT")


def scan(project, *arguments, path="."):
    done = project.licet("scan", path, "--format", "json", *arguments)
    assert done.returncode == 0, done.stderr
    report = json.loads(done.stdout)
    return report, {file["path"]: file for file in report["files"]}


def effective(files):
    return {path: file["effective_license_expression"] for path, file in files.items()}


def test_roots_offer_a_choice_and_a_files_own_license_is_added(project):
    project.write(
        {
            "LICENSE": MIT,
            "COPYING": "Licensed under the GPL, version 3 or later.",
            "README.md": "Parses dates.",
            "src/a.c": "// SPDX-License-Identifier: GPL-2.0\n",
            "src/b.c": "int b;\n",
            "near/LICENSE": text_of("ISC"),
            "near/deep/c.c": "int c;\n",
            "closed/LICENSE": "Zq Labs lends you this program for ninety days.",
            "closed/d.c": "int d;\n",
        }
    )
    report, files = scan(project)
    roots = "MIT OR GPL-3.0-or-later"
    assert effective(files) == {
        **dict.fromkeys(["COPYING", "LICENSE", "README.md", "src/b.c"], roots),
        **dict.fromkeys(["near/LICENSE", "near/deep/c.c"], "ISC"),
        **dict.fromkeys(["closed/LICENSE", "closed/d.c"], "NOASSERTION"),
        "src/a.c": f"({roots}) AND GPL-2.0-only",
    }
    assert files["src/a.c"]["detected_license_expression"] == "GPL-2.0-only"
    assert files["src/b.c"]["detected_license_expression"] is None
    assert report["declared_license_expression"] == roots
    assert report["other_license_expressions"] == ["GPL-2.0-only", "ISC"]


@pytest.mark.parametrize(
    ("license", "readme", "expected"),
    [
        (f"{MIT}\nNot for use by banks.", "Licensed under the MIT license.", "MIT AND NOASSERTION"),
        (f"{MIT}\n{text_of('Zlib')}", "Licensed under the MIT license.", "MIT AND Zlib"),
        (text_of("GPL-3.0-only"), "The icons are under the MIT license.", "GPL-3.0-only"),
        (text_of("GPL-3.0-only"), "Licensed under GPLv3+.", "GPL-3.0-or-later"),
    ],
    ids=["rider", "second license", "part", "later"],
)
def test_a_readme_takes_nothing_from_the_license_file(project, license, readme, expected):
    report, _ = scan(project.write({"LICENSE": license, "README": readme}))
    assert report["declared_license_expression"] == expected


def test_root_names_can_be_chosen(project):
    _, files = scan(project.write({"TERMS.txt": text_of("ISC"), "LICENSE": MIT, "a.c": ""}), "--root-names", "terms")
    assert effective(files) == {"LICENSE": "ISC AND MIT", "TERMS.txt": "ISC", "a.c": "ISC"}


def test_a_reference_is_followed(project):
    project.write({"COPYING": MIT, "src/a.c": "// See COPYING for the terms.\n", "src/b.c": "// See LICENSE.zq.\n"})
    _, files = scan(project, "--diagnostics")
    (detection,) = files["src/a.c"]["license_detections"]
    assert detection["license_expression"] == files["src/a.c"]["detected_license_expression"] == "MIT"
    assert [(m["matcher"], m["from_file"]) for m in detection["matches"]] == [
        ("reference", "src/a.c"),
        ("text", "COPYING"),
    ]
    assert detection["detection_log"] == ["reference-followed"]
    assert [clue["matcher"] for clue in files["src/b.c"]["license_clues"]] == ["reference"]


def test_a_match_in_json(project):
    report, files = scan(project.write({"src/a.c": "int a;\r\n// SPDX-License-Identifier: MIT\r\n"}), path="src/a.c")
    (detection,) = files["a.c"]["license_detections"]
    assert set(detection) == {"license_expression", "identifier", "matches"}
    assert detection["matches"] == [
        {
            "license_expression": "MIT",
            "from_file": "a.c",
            "score": 1.0,
            "start_line": 2,
            "end_line": 2,
            "offset": 11,
            "extent": 28,
            "matched_length": 4,
            "match_coverage": 100.0,
            "matcher": "tag",
            "rule_identifier": "tag",
            "matched_text": "SPDX-License-Identifier: MIT",
        }
    ]
    assert "license_references" not in report


def test_equal_detections_are_counted_and_references_are_listed_once(project):
    project.write(
        {"a.c": commented(MIT), "b.py": "\n" + commented(MIT, "#"), "c.c": "// Released under the MIT license"}
    )
    report, files = scan(project, "--references")
    counts = {each["identifier"]: each["detection_count"] for each in report["license_detections"]}
    assert [counts[file["license_detections"][0]["identifier"]] for file in files.values()] == [2, 2, 1]
    assert [(each["key"], each["category"]) for each in report["license_references"]] == [("MIT", "permissive")]
    assert [each["identifier"] for each in report["license_rule_references"]] == ["notice", "text:MIT"]


def test_the_table(project):
    project.write(
        {"LICENSE": "Released under the ISC license.\n\nNot for use by banks.\n", "a.c": "int a;\n", "b.o": b"\0"}
    )
    assert project.licet("scan", ".").stdout == (
        "Path     License              Confidence  Size\n"
        "LICENSE  ISC AND NOASSERTION        0.90    55\n"
        "a.c      ISC AND NOASSERTION           -     7\n"
        "\n"
        "LICENSE:3: added terms: Not for use by banks.\n"
        "\n"
        "Declared: ISC AND NOASSERTION\n"
        "2 files scanned: 1 with a license in their text, 0 under no known license. Skipped: 1 binary.\n"
    )


def test_binary_oversized_and_linked_files_are_skipped_and_counted(project):
    project.write({"a.bin": b"\0\1" + MIT.encode(), "big.txt": b"a" * (limits.LICENSE_FILE + 1)})
    (project.home / "secret").write_text(MIT, encoding="utf-8")
    (project.root / "LICENSE").symlink_to(project.home / "secret")
    (project.root / "out").symlink_to(project.home)
    (project.root / "loop").symlink_to(project.root)
    report, _ = scan(project)
    assert report["skipped"] == {"binary": 1, "oversized": 1, "link": 3, "unreadable": 0}
    assert (report["license_detections"], report["declared_license_expression"]) == ([], "NOASSERTION")
    assert "LICENSE: not scanned: it is a link" in project.licet("scan", ".").stderr


def test_other_encodings_are_read(project):
    text = MIT.replace("Zq Labs", "Zé Labs").replace("“", '"').replace("”", '"')
    _, files = scan(project.write({f"{name}.txt": text.encode(name) for name in ("utf-16", "utf-8-sig", "latin-1")}))
    assert [file["detected_license_expression"] for file in files.values()] == ["MIT"] * 3


def test_names_and_riders_are_shown_as_text(project):
    project.write({"::error::\x1b[31m\n.txt": f"{MIT}\nNot for use by \x1b[2Jbanks."})
    output = project.licet("scan", ".").stdout
    assert "\\x1b[31m\\n.txt" in output
    assert "\x1b" not in output
    assert "\n::" not in output


def test_a_tree_large_enough_for_several_processes(project):
    licenses = {f"src/{number:03}.c": ("MIT", "ISC", "Zlib")[number % 3] for number in range(300)}
    _, files = scan(project.write({path: f"// SPDX-License-Identifier: {name}\n" for path, name in licenses.items()}))
    assert list(effective(files).items()) == list(licenses.items())


def test_the_threshold_can_be_raised(project):
    _, files = scan(project.write({"a.c": "// Released under the MIT license.\n"}), "--threshold", "0.99")
    assert files["a.c"]["detected_license_expression"] is None
    assert [clue["license_expression"] for clue in files["a.c"]["license_clues"]] == ["MIT"]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [(["nowhere"], "nowhere: there is no such file or folder"), ([".", "--threshold", "85"], "up to 1; try 0.85")],
)
def test_bad_arguments(project, arguments, message):
    done = project.licet("scan", *arguments)
    assert (done.returncode, done.stdout) == (2, "")
    assert message in done.stderr


def test_a_match_says_how_much_of_its_license_it_holds(project):
    whole = text_of("MIT")
    _, files = scan(project.write({"a/LICENSE": whole, "b/LICENSE": whole.partition("THE SOFTWARE IS PROVIDED")[0]}))
    full, cut = (files[path]["license_detections"][0]["matches"][0] for path in ("a/LICENSE", "b/LICENSE"))
    assert full["match_coverage"] == 100
    assert 45 < cut["match_coverage"] < 60
    assert full["matched_length"] > 160 > 100 > cut["matched_length"] > 80
