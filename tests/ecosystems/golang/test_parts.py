"""Which folders of a Go module count, modules that a folder replaces, and go.sum."""

import base64
import hashlib
import json

import pytest

from tests.support.bench import APACHE, package
from tests.support.registry import zipped

GPL = "SPDX-License-Identifier: GPL-2.0-only\n"
LIB = "code.example.test/zq/lib"
GO_MOD = f"module code.example.test/acme/app\ngo 1.22\nrequire {LIB} v1.0.0\n"
MODULE = {
    "LICENSE": APACHE,
    "lib.go": f'package lib\n\n// import "{LIB}/unused"\nimport (\n\t"fmt"\n\tc "{LIB}/tools/codec/fast"\n)\n',
    "lib_test.go": f'package lib\n\nimport "{LIB}/unused"\n',
    "tools/codec/LICENSE": GPL,
    "tools/codec/fast/fast.go": f'package fast\n\nconst path = "{LIB}/unused"\n',
    "unused/LICENSE": GPL + "\n",
    "unused/unused.go": "package unused\n",
}
MAIN = {"main.go": f'package main\n\nimport "{LIB}"\n'}


def below(folder, files):
    return {f"{folder}/{path}": text for path, text in files.items()}


def report(project, *arguments):
    return json.loads(project.licet("check", "--offline", "--format", "json", *arguments).stdout)


def parts(project, *arguments):
    [module] = report(project, *arguments)["packages"]
    return [part["path"] for part in module["parts"]]


def test_modules_txt_says_which_folders_are_imported_even_after_licet_lock(project):
    listing = f"# {LIB} v1.0.0\n## explicit\n{LIB}\n"
    project.write({"go.mod": GO_MOD, "vendor/modules.txt": listing} | below(f"vendor/{LIB}", MODULE))
    assert parts(project, "--deep") == []
    assert project.licet("lock", "--offline").returncode == 0
    project.write({"vendor/modules.txt": f"{listing}{LIB}/tools/codec/fast\n"})
    assert parts(project) == ["tools/codec/LICENSE"]


def test_without_vendor_the_imports_are_followed(project):
    project.write(
        {"go.mod": GO_MOD, "go.sum": f"{LIB} v1.0.0 h1:locked=\n"}
        | MAIN
        | below(f"../home/go/pkg/mod/{LIB}@v1.0.0", MODULE)
    )
    assert parts(project) == parts(project, "--deep") == ["tools/codec/LICENSE"]


def test_only_deep_counts_folders_whose_use_cannot_be_told(project):
    project.write({"go.mod": GO_MOD} | below(f"../home/go/pkg/mod/{LIB}@v1.0.0", MODULE))
    assert (parts(project), parts(project, "--deep")) == ([], ["unused/LICENSE"])


@pytest.mark.parametrize(
    ("module", "files", "judged"),
    [
        (f"{LIB} v1.0.0", {"LICENSE": GPL}, ["GPL-2.0-only"]),
        (f"{LIB} v0.0.0", {"LICENSE": GPL}, ["GPL-2.0-only"]),
        (f"{LIB} v0.0.0-00010101000000-000000000000", {}, []),
        ("code.example.test/acme/tools/v2 v2.0.0", {"LICENSE": GPL}, []),
    ],
)
def test_only_a_third_partys_module_is_judged_from_its_folder(project, module, files, judged):
    path, _ = module.split()
    go_mod = f"module code.example.test/acme/app\ngo 1.22\nrequire {module}\nreplace {path} => ./copy\n"
    project.write({"go.mod": go_mod, "copy/a.go": "package a\n"} | below("copy", files))
    assert [each["expression"] for each in report(project)["packages"]] == judged


def test_a_workspaces_folder_is_given_from_go_work(project):
    go_work = f"go 1.22\nuse ./app\nreplace {LIB} => ./copy\n"
    project.write({"app/go.mod": GO_MOD, "go.work": go_work, "copy/LICENSE": GPL})
    assert [each["expression"] for each in report(project)["packages"]] == ["GPL-2.0-only"]


def test_a_folder_outside_the_repository_leaves_the_file_unchecked(project):
    project.write({"go.mod": f"{GO_MOD}replace {LIB} => ../elsewhere\n"})
    assert "unchecked" in [diagnostic["code"] for diagnostic in report(project)["diagnostics"]]


@pytest.mark.parametrize(("served", "outcome"), [(APACHE, "-> Apache-2.0"), (GPL, "not have the checksum in go.sum")])
def test_a_download_must_have_the_checksum_in_go_sum(bench, serve, served, outcome):
    name = f"{LIB}@v1.0.0/LICENSE"
    listing = f"{hashlib.sha256(APACHE.encode()).hexdigest()}  {name}\n"
    checksum = "h1:" + base64.b64encode(hashlib.sha256(listing.encode()).digest()).decode()
    proxy = serve()
    proxy.pages[f"/{LIB}/@v/v1.0.0.zip"] = zipped({name: served})
    bench.set(LICET_GOLANG_REGISTRY=proxy.url)
    assert outcome in bench.license(package("golang", f"{LIB}@v1.0.0", checksum=checksum))
