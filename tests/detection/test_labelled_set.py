import json

import pytest

from benchmarks.detection import grade, summary
from tests.support import shared


@pytest.mark.parametrize(
    ("kind", "expected", "found", "mark"),
    [
        ("text", ["GPL-2.0"], "GPL-2.0-or-later", "exact"),
        ("text", ["MIT"], "ISC", "wrong"),
        ("text", ["MIT"], "MIT AND NOASSERTION", "flagged"),
        ("multi", ["MIT", "ISC"], "MIT", "incomplete"),
        ("negative", [], "NOASSERTION", "wrong"),
        ("rider", ["LicenseRef-Restricted"], "MIT AND NOASSERTION", "exact"),
        ("rider", ["LicenseRef-Restricted"], "MIT", "wrong"),
        ("rider", ["MIT", "LicenseRef-Commons-Clause"], "MIT", "wrong"),
    ],
)
def test_grades(kind, expected, found, mark):
    assert grade({"kind": kind, "expected": expected, "base": "MIT"}, found) == mark


def test_the_labelled_set(project):
    folder = shared("license-texts")
    report = json.loads(project.licet("scan", folder / "files", "--format", "json").stdout)
    results = {file["path"]: file["detected_license_expression"] for file in report["files"]}
    labels = json.loads((folder / "labels.json").read_text(encoding="utf-8"))
    shares = {title: count / total for title, (count, total) in summary(labels, results).items()}
    assert shares["exact"] >= 0.94
    assert shares["wrong"] <= 0.015
    assert shares["riders read as clean"] == shares["negatives with a license"] == 0
    assert shares["real plain files flagged"] <= 0.03
