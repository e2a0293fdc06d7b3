"""Finding the license files of bundled code, and keeping what they say in the store and licet.lock."""

import hashlib
import json
import os
import sqlite3
import textwrap

import pytest

from licet import limits
from licet.fs.user_folders import store_path
from tests.support.bench import APACHE, node_module, npm, pypi
from tests.support.registry import Reply, core_metadata

GPL = "SPDX-License-Identifier: GPL-2.0-only\n"
SITE = ".venv/lib/python3.12/site-packages"
ZQ = npm("zq@1.0.0")
POLICY = 'allow = ["Apache-2.0", "ISC"]\n'


def install(bench, files, license=None):
    bench.write(node_module("zq@1.0.0", license) | {f"node_modules/zq/{path}": text for path, text in files.items()})


def parts(bench, package=ZQ, **options):
    [found] = bench.resolve(package, **options)
    return [part.path for part in found.concluded.parts]


def npm_project(license=None):
    entry = {"version": "1.0.0"} | ({"license": license} if license else {})
    packages = {"": {"dependencies": {"zq": "1.0.0"}}, "node_modules/zq": entry}
    return {"package-lock.json": json.dumps({"lockfileVersion": 3, "packages": packages}), "licet.toml": POLICY}


def python_project(headers, files=None):
    lock = '[[package]]\nname = "zq"\nversion = "1.0"\n\n[metadata]\nlock-version = "2.0"\n'
    installed = {"METADATA": core_metadata("zq@1.0", headers)} | (files or {})
    return {"poetry.lock": lock, "licet.toml": POLICY} | {
        f"{SITE}/zq-1.0.dist-info/{path}": text for path, text in installed.items()
    }


def checked(project, *arguments, env=None):
    [package] = json.loads(project.licet("check", "--format", "json", *arguments, env=env).stdout)["packages"]
    return package


LAYOUT = {
    "LICENSE": APACHE,
    "lib/codec/COPYING": GPL,
    "lib/codec/contrib/x/COPYING": GPL,
    "lib/copy/LICENSE": APACHE,
    "lib/pages/license.html": GPL,
    "node_modules/other/LICENSE": GPL,
    "test/fixtures/COPYING": GPL,
    "docs/LICENSE": GPL,
} | {f"data/licenses/{name}.txt": GPL for name in ("MIT", "ISC", "Zlib", "0BSD", "X11", "curl", "NCSA", "FTL")}


def test_installed_files_and_an_archive_give_the_same_parts(bench, public):
    public.add_npm("zq@1.0.0", None, LAYOUT)
    assert parts(bench) == parts(bench, offline=True) == ["lib/codec/COPYING"]
    install(bench, LAYOUT)
    [found] = bench.resolve(ZQ, offline=True)
    assert (found.concluded.source, [part.path for part in found.concluded.parts]) == (
        "installed",
        ["lib/codec/COPYING"],
    )


def test_a_file_of_terms_that_the_license_points_at_is_read(bench):
    pointer = "For the ee folder, see ee/TERMS.md.\n\n"
    install(
        bench, {"LICENSE": pointer + APACHE, "ee/TERMS.md": "You may not use this code without a paid subscription."}
    )
    [found] = bench.resolve(ZQ, offline=True)
    assert [(part.path, part.expression) for part in found.concluded.parts] == [("ee/TERMS.md", "NOASSERTION")]


def test_only_what_record_names_is_a_wheels(bench):
    record = "zq/_vendor/lib/COPYING,,\n../../../LICENSE,,\n"
    bench.write(python_project([], {"LICENSE": APACHE, "RECORD": record}))
    bench.write({f"{SITE}/zq/_vendor/lib/COPYING": GPL, f"{SITE}/zq/other/COPYING": GPL, ".venv/LICENSE": GPL})
    assert parts(bench, pypi("zq@1.0"), offline=True) == ["zq/_vendor/lib/COPYING"]


def test_a_downloaded_wheel_is_searched_beside_its_metadata(bench, public):
    public.add_wheel("zq@1.0", [], {"LICENSE": APACHE, "../zq/_vendor/lib/COPYING": GPL})
    assert parts(bench, pypi("zq@1.0")) == ["zq/_vendor/lib/COPYING"]


@pytest.mark.parametrize(
    ("files", "said"),
    [
        ({"lib/LICENSE": "a" * (limits.MIB + 1)}, "lib/LICENSE: the file is over the limit of 1 MiB"),
        ({f"lib/{number}/LICENSE": "" for number in range(501)}, "over the limit of 500 files"),
    ],
    ids=["large", "many"],
)
def test_too_much_in_subfolders_costs_only_a_warning(bench, files, said):
    install(bench, {"LICENSE": APACHE} | files)
    assert bench.local(ZQ) == "NOASSERTION (installed) -> Apache-2.0"
    assert said in bench.diagnostics[0].message


def test_a_readme_counts_only_without_a_file_and_a_statement(bench):
    readme = {"README.md": f"# zq\n\n## License\n\n{APACHE}"}
    install(bench, readme)
    assert bench.local(ZQ) == "NOASSERTION (installed) -> Apache-2.0"
    install(bench, readme, "ISC")
    assert bench.local(ZQ, deep=True) == "ISC (installed)"
    assert bench.files(ZQ, offline=True)["README.md"].startswith("## License")
    install(bench, {"README.md": "## License\n\nISC\n"})
    assert bench.files(ZQ, offline=True) == {}


def test_a_part_is_no_contradiction(bench):
    install(bench, {"LICENSE": APACHE, "lib/COPYING": GPL}, "Apache-2.0")
    assert (parts(bench, offline=True, deep=True), bench.codes) == (["lib/COPYING"], [])


def test_a_declared_license_below_one_for_the_artwork_is_no_contradiction(bench):
    artwork = "# Artwork\n\nSPDX-License-Identifier: CC0-1.0\n\n"
    install(bench, {"LICENSE": f"{artwork}# Program\n\n{APACHE}"}, "Apache-2.0")
    assert (parts(bench, offline=True, deep=True), bench.codes) == (["LICENSE"], [])


def test_the_perl_modules_of_a_bundled_project_are_its_build_tools(bench):
    install(bench, {"LICENSE": APACHE, "lib/COPYING": GPL, "lib/extern/perl/zq/COPYING": GPL, "perl/COPYING": GPL})
    assert parts(bench, offline=True) == ["lib/COPYING", "perl/COPYING"]


def test_a_field_that_speaks_of_bundled_licenses_has_the_files_read(project):
    files = {"licenses/LICENSE": APACHE, "licenses/libzq/COPYING": GPL}
    headers = ["License: Apache-2.0, third-party licenses", "License-File: LICENSE", "License-File: libzq/COPYING"]
    project.write(python_project(headers, files))
    assert checked(project, "--offline")["expression"] == "Apache-2.0 AND GPL-2.0-only"


def test_metadata_that_disagrees_with_itself_is_unclear_until_a_file_settles_it(project):
    headers = ["License: Apache-2.0", "Classifier: License :: OSI Approved :: GNU General Public License v2 (GPLv2)"]
    project.write(python_project(headers))
    package = checked(project, "--offline")
    assert (package["verdict"], len(package["unclear"])) == ("review", 1)
    project.write(python_project(headers, {"LICENSE": APACHE}))
    assert checked(project, "--offline")["verdict"] == "allowed"


def test_an_earlier_releases_list_of_files_serves_until_it_can_be_fetched_again(bench, public):
    public.add_npm("zq@1.0.0", None, {"LICENSE": APACHE})
    assert parts(bench) == []
    connection = sqlite3.connect(store_path())
    connection.executescript("DROP TABLE metadata")
    connection.close()
    public.add_npm("zq@1.0.0", None, {"LICENSE": APACHE, "lib/COPYING": GPL})
    public.faults["/npm/zq/-/zq-1.0.0.tgz"] = [Reply(403)]
    assert parts(bench) == parts(bench, offline=True) == []
    assert parts(bench) == parts(bench, offline=True) == ["lib/COPYING"]


def test_licet_lock_keeps_parts_so_that_a_deep_policy_needs_no_files(project, public):
    public.add_npm("zq@1.0.0", "Apache-2.0", {"LICENSE": APACHE, "lib/COPYING": GPL})
    project.write(npm_project("Apache-2.0") | {"licet.toml": f"deep = true\n{POLICY}"})
    assert project.licet("lock", env=public.environment()).returncode == 0
    os.unlink(store_path())
    public.requests.clear()
    package = checked(project, env=public.environment())
    assert (package["verdict"], package["parts"][0]["path"], public.asked) == ("denied", "lib/COPYING", [])


def test_an_earlier_releases_conclusion_passes_the_check_and_is_refreshed(project, public):
    public.add_npm("zq@1.0.0", None, {"LICENSE": APACHE})
    entry = {
        "declared": [],
        "threshold": 0.85,
        "concluded": {"expression": "Apache-2.0 AND NOASSERTION", "matches": []},
    }
    old = json.dumps({"version": 1, "lockfiles": {"package-lock.json": {"pkg:npm/zq@1.0.0": entry}}})
    project.write(npm_project() | {"licet.lock": old})
    assert (checked(project, env=public.environment())["verdict"], public.asked) == ("denied", [])
    assert project.licet("lock", env=public.environment()).returncode == 0
    assert "NOASSERTION" not in (project.root / "licet.lock").read_text()

    project.write({"licet.lock": old})  # the files are now in the store
    assert checked(project, "--offline", env=public.environment())["verdict"] == "allowed"
    assert project.licet("lock", "--check", env=public.environment()).returncode == 0


def test_licet_lock_holds_no_pasted_text(project):
    field = "License: " + textwrap.indent(APACHE.strip(), " " * 8, lambda _: True).lstrip()
    project.write(python_project([field]))
    assert project.licet("lock", "--offline").returncode == 0
    assert len((project.root / "licet.lock").read_text()) < 1000
    assert checked(project, "--offline", "--deep")["expression"] == "Apache-2.0"
    (project.root / SITE / "zq-1.0.dist-info/METADATA").unlink()
    assert checked(project, "--offline")["expression"] == "Apache-2.0"
    assert project.licet("lock", "--check").returncode == 0


TERMS = "Zq terms.\nYou may not resell this software.\n"


def pin(text):
    digest = hashlib.sha256(text.encode()).hexdigest()
    table = f'[[clarifications]]\npackage = "pkg:pypi/zq"\nlicense = "ISC"\nfile = "LICENSE"\nsha256 = "{digest}"\n'
    return {"licet.toml": POLICY + table}


@pytest.mark.parametrize(
    ("pinned", "files", "verdict"),
    [
        (TERMS, {"LICENSE": TERMS.replace("\n", "\r\n").encode()}, "allowed"),
        (TERMS.replace("\n", "\r\n"), {"LICENSE": TERMS.encode()}, "allowed"),
        (TERMS, {"licenses/LICENSE": TERMS}, "allowed"),
        (TERMS, {"LICENSE": TERMS + "Or lend it.\n"}, "denied"),
    ],
)
def test_a_pin_holds_for_the_same_text(project, pinned, files, verdict):
    project.write(python_project([], files) | pin(pinned))
    assert checked(project, "--offline")["verdict"] == verdict


def test_a_pin_that_licet_lock_confirms_holds_on_another_platform(project):
    project.write(python_project([], {"LICENSE": TERMS}) | pin(TERMS))
    assert project.licet("lock", "--offline").returncode == 0
    project.write({f"{SITE}/zq-1.0.dist-info/LICENSE": TERMS + "This build is for Windows.\n"})
    assert checked(project, "--offline", "--deep")["verdict"] == "allowed"


def test_a_wheel_has_the_file_that_its_field_points_at_in_its_licenses_folder(project):
    project.write(python_project(["License: see license.txt"], {"licenses/LICENSE.txt": APACHE}))
    assert checked(project, "--offline")["expression"] == "Apache-2.0"


def test_a_folder_that_is_named_like_docs_or_tools_is_entered_where_it_ships(bench):
    paths = ["share/doc/libzq/COPYING", "static/scripts/COPYING", "doc/COPYING", "scripts/COPYING"]
    install(bench, {"LICENSE": APACHE, **dict.fromkeys(paths, GPL)})
    assert parts(bench) == paths[:2]
