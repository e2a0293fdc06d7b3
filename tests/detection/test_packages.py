import hashlib
import subprocess
import sys

import pytest

from licet.detection import conclude, vendored_packages
from licet.detection.filenames import is_license_file, is_notice_file
from licet.expressions import all_of, parse, render
from licet.fs.files import Folder
from licet.fs.git import Commit
from licet.model.diagnostics import Location
from licet.model.licenses import Declaration, LicenseFile
from licet.model.packages import Origin
from tests.support.license_texts import text_of

MIT, APACHE, GPL = text_of("MIT"), text_of("Apache-2.0"), text_of("GPL-3.0-only")
UNKNOWN = "Zq Labs lends you this program for ninety days, after which you hand it back.\n"
RIDER = "\nNot for use by banks.\n"


def files(texts):
    return [LicenseFile(path, text, hashlib.sha256(text.encode()).hexdigest()) for path, text in texts.items()]


def judged(conclusion):
    expressions = [conclusion.expression, *(part.expression for part in conclusion.parts)]
    return render(all_of(parse(expression).tree for expression in expressions))


@pytest.mark.parametrize(
    "name",
    [
        "LICENSE",
        "licence.md",
        "COPYING.LESSER",
        "COPYING3",
        "COPYRIGHT",
        "UNLICENSE",
        "LICENSE-APACHE-2.0",
        "MIT-LICENSE.txt",
    ],
)
def test_license_file_names(name):
    assert is_license_file(name)
    assert not is_notice_file(name)


@pytest.mark.parametrize("name", ["license.js", "licenses.json", "copying.py", "licensed.txt", ".licenserc", "README"])
def test_other_file_names(name):
    assert not is_license_file(name)


def test_notice_file_names():
    names = ["NOTICE", "notice.txt", "ThirdPartyNotices.txt", "notice.py", "noticeboard"]
    assert list(filter(is_notice_file, names)) == names[:3]


def test_asking_for_names_and_the_version_loads_no_matcher():
    code = "import sys, licet.detection as d; d.matcher_version(); d.conclude([]); print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True).stdout.split()
    assert [name for name in loaded if name.startswith("licet.detection.")] == []


@pytest.mark.parametrize(
    ("texts", "expected"),
    [
        ({"LICENSE": MIT, "COPYING": GPL}, "MIT AND GPL-3.0-only"),
        ({"LICENSE-MIT": MIT, "LICENSE-APACHE": APACHE}, "MIT OR Apache-2.0"),
        ({"LICENSE-MIT": MIT, "UNLICENSE": text_of("Unlicense")}, "MIT OR Unlicense"),
        ({"LICENSE": GPL, "LICENSE-MIT": MIT}, "GPL-3.0-only AND MIT"),
        ({"LICENSE-MIT": MIT, "LICENSE-APACHE": GPL}, "MIT AND GPL-3.0-only"),
        ({"LICENSE-MIT": MIT, "LICENSE-APACHE": APACHE, "LICENSE-zq": GPL}, "(MIT OR Apache-2.0) AND GPL-3.0-only"),
        ({"LICENSE-MIT": MIT + RIDER, "LICENSE-APACHE": APACHE}, "(MIT OR Apache-2.0) AND NOASSERTION"),
        ({"LICENSES/MIT.txt": MIT, "LICENSES/GPL-3.0-only.txt": GPL}, "MIT AND GPL-3.0-only"),
        ({"COPYRIGHT": "Use it under either license.", "LICENSE.1": MIT, "LICENSE.2": GPL}, "MIT OR GPL-3.0-only"),
        (
            {"LICENSE": "Licensed under both the MIT and GPL 3 licenses.", "LICENSE-MIT": MIT, "LICENSE-GPL": GPL},
            "MIT AND GPL-3.0-only",
        ),
        ({"COPYING": GPL, "COPYING.LESSER": text_of("LGPL-3.0-only")}, "LGPL-3.0-only"),
        ({"COPYING": text_of("GPL-2.0-only"), "COPYING.LESSER": text_of("LGPL-2.1-only")}, "LGPL-2.1-only"),
        ({"COPYING": GPL, "COPYRIGHT": "Licensed under the GPL, version 3 or later."}, "GPL-3.0-or-later"),
        ({"LICENSE": MIT, "LICENSE-extra": UNKNOWN}, "MIT AND NOASSERTION"),
        ({"LICENSE": "Licensed under the LGPL, version 3 or later.", "COPYING": GPL}, "LGPL-3.0-or-later"),
        ({"LICENSE": UNKNOWN}, "NOASSERTION"),
        ({"LICENSE": MIT, "COPYRIGHT": "Copyright 2020 Zq Labs. All rights reserved."}, "MIT"),
        ({"LICENSE": MIT + "\nSome parts are under the BSD license."}, "MIT AND LicenseRef-vague-BSD"),
        ({"LICENSE": "GPL"}, "LicenseRef-vague-GPL"),
        ({"LICENSE": "MIT"}, "MIT"),
        ({"LICENSE": APACHE, "NOTICE": "Zq\nIt can work with zq-db, which is under the GPL 2."}, "Apache-2.0"),
        ({"LICENSE": APACHE, "NOTICE": "This software is for non-commercial use."}, "Apache-2.0 AND NOASSERTION"),
        ({"README.md": "# zq\n\nParses dates quickly.\n\n## License\n\nISC\n"}, "ISC"),
    ],
)
def test_a_dependencys_files(texts, expected):
    assert judged(conclude(files(texts))) == expected


@pytest.mark.parametrize("texts", [{}, {"LICENSE": ""}, {"LICENSE": "See ../LICENSE"}, {"AUTHORS": "zq wrote it all."}])
def test_files_that_state_no_terms_conclude_nothing(texts):
    assert conclude(files(texts)) is None


def test_a_high_threshold_hides_no_second_license():
    found = files({"LICENSE": f"{MIT}\nSome parts are under the GPL, version 3."})
    assert judged(conclude(found)) == "MIT AND GPL-3.0-only"
    assert judged(conclude(found, threshold=0.99)) == "MIT AND NOASSERTION"


def test_a_conclusion_carries_its_evidence():
    (file,) = files({"LICENSE": MIT + RIDER})
    conclusion = conclude([file])
    license, rider = conclusion.matches
    assert conclusion.source == "text"
    assert (license.file, license.sha256, license.expression, license.line) == ("LICENSE", file.sha256, "MIT", 1)
    assert license.evidence.confidence == 1
    assert file.text[rider.evidence.offset :][: rider.evidence.extent] == RIDER.strip()


VENDORED = {
    "app/third_party/README.md": "What we copied in.",
    "app/third_party/dual/LICENSE-MIT": MIT,
    "app/third_party/dual/LICENSE-APACHE": APACHE,
    "app/third_party/mixed/LICENSE": MIT,
    "app/third_party/mixed/src/a.c": "// SPDX-License-Identifier: GPL-2.0-only\n",
    "app/third_party/nested/LICENSE": MIT,
    "app/third_party/nested/inner/COPYING": UNKNOWN,
    "app/third_party/odd/LICENSE": MIT,
    "app/third_party/odd/a.c": "// SPDX-License-Identifier: Zq-1.0\n",
    "app/third_party/silent/a.c": "int a;\n",
    "app/third_party/single.h": "// Released under the ISC license.\n",
    "app/src/own.c": "// SPDX-License-Identifier: AGPL-3.0-only\n",
}


@pytest.mark.parametrize("at_a_commit", [False, True])
def test_vendored_code_becomes_packages(project, at_a_commit):
    commit = project.commit(VENDORED)
    tree = Commit(str(project.root), commit) if at_a_commit else Folder(str(project.root))
    packages = {p.name.removeprefix("app/third_party/"): p for p in vendored_packages(tree, "app", ["third_party/*"])}
    assert {name: package.concluded and package.concluded.expression for name, package in packages.items()} == {
        "dual": "Apache-2.0 OR MIT",
        "mixed": "MIT AND GPL-2.0-only",
        "nested": "MIT AND NOASSERTION",
        "odd": "MIT AND NOASSERTION",
        "silent": None,
        "single.h": "ISC",
    }
    mixed = packages["mixed"]
    assert (mixed.ecosystem, mixed.version, mixed.direct) == ("generic", "", True)
    assert (mixed.origin, mixed.declared) == (Origin("file", mixed.name), Declaration((), "installed"))
    assert mixed.location == Location("app/third_party/mixed/LICENSE", 1)
    assert [match.file for match in mixed.concluded.matches] == ["LICENSE", "src/a.c"]
    assert packages["silent"].location.path == "app/third_party/silent/a.c"


@pytest.mark.parametrize(
    ("patterns", "expected"),
    [
        (["**/third_party/s*"], ["app/third_party/silent", "app/third_party/single.h"]),
        (["app/third_party/mixed/", "./app/third_party/mixed/*"], ["app/third_party/mixed"]),
        (["../*", "/*", "missing/*"], []),
    ],
)
def test_vendored_patterns(project, patterns, expected):
    tree = Folder(str(project.write(VENDORED).root))
    assert [package.name for package in vendored_packages(tree, "", patterns)] == expected


def test_a_vendored_license_that_leads_out_of_the_repository_is_unknown(project):
    project.write({"third_party/zq/a.c": "// SPDX-License-Identifier: MIT\n"})
    (project.home / "LICENSE").write_text(GPL, encoding="utf-8")
    (project.root / "third_party/zq/LICENSE").symlink_to(project.home / "LICENSE")
    (package,) = vendored_packages(Folder(str(project.root)), "", ["third_party/*"])
    assert package.concluded.expression == "NOASSERTION AND MIT"
