"""Resolution against an index on loopback, compared with pip's."""

import json
import random
import sys
from importlib.metadata import distribution

import pytest
from packaging.requirements import Requirement

from licet.ecosystems.common.this_machine import this_platform
from licet.model.purl import python_name
from tests.support.license_texts import text_of
from tests.support.real_installs import run
from tests.support.registry import core_metadata, tarball, wheel, wheel_stem, zipped

POLICY = 'allow = ["MIT"]\nunlisted = "deny"\n'


def needing(*requires, license="MIT"):
    return [f"License-Expression: {license}", *(f"Requires-Dist: {each}" for each in requires)]


def check(project, registry, *arguments):
    done = project.check(*arguments, offline=False, env=registry.environment())
    done.gaps = " ".join(each["message"] for each in done.report["diagnostics"] if each["code"] == "unchecked")
    return done


def by_pip(project, registry):
    options = ["--dry-run", "--ignore-installed", "--quiet", "--report", "-", "--index-url", f"{registry.url}/simple"]
    pip = [sys.executable, "-m", "pip", "--isolated", "--disable-pip-version-check", "--no-cache-dir"]
    report = json.loads(run(project, *pip, "install", *options, "-r", "requirements.txt"))
    return {f"{python_name(each['metadata']['name'])}@{each['metadata']['version']}" for each in report["install"]}


def for_this_machine():
    return f'[ships]\nplatforms = ["{this_platform()}"]\npython = "{".".join(map(str, sys.version_info[:3]))}"\n'


def test_real_distributions_resolve_as_with_pip(project, registry):
    """Each wheel has the metadata of a distribution in the test environment."""
    roots = ["pytest", "hypothesis", "PyGithub", "license-expression"]
    queue = [(name, "") for name in roots]
    for name, extra in queue:
        installed = distribution(name)
        label = f"{python_name(name)}@{installed.version}"
        stem = wheel_stem(label)
        if f"/files/{stem}-py3-none-any.whl" not in registry.pages:
            tags = "Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"
            files = {"METADATA": installed.read_text("METADATA"), "WHEEL": tags, "RECORD": ""}
            body = zipped({f"{stem}.dist-info/{path}": text for path, text in files.items()})
            registry.add_file(python_name(name), f"{stem}-py3-none-any.whl", body)
        for needed in map(Requirement, installed.requires or ()):
            if needed.marker is None or needed.marker.evaluate({"extra": extra}):
                queue += [(needed.name, each) for each in ("", *needed.extras) if (needed.name, each) not in queue]
    project.write({"requirements.txt": "\n".join(roots), "licet.toml": for_this_machine()})
    expected = by_pip(project, registry)
    assert len(expected) > 15
    assert check(project, registry).packages.keys() == expected


def test_made_up_graphs_that_need_backtracking_resolve_as_with_pip(project, registry):
    """Version 1 of each package needs nothing, so there is always a solution."""
    rng = random.Random(17)
    roots = []
    for graph in range(8):
        names = [f"zq{graph}-{letter}" for letter in "abcde"]
        for position, name in enumerate(names):
            registry.add_wheel(f"{name}@1", "MIT")
            for version in (2, 3, "4rc1"):
                later = rng.sample(names[position + 1 :], min(2, len(names) - position - 1))
                requires = [other + rng.choice(["", "<3", ">=2", "!=2", "<2; os_name == 'none'"]) for other in later]
                registry.add_wheel(f"{name}@{version}", needing(*requires))
        roots += [names[0], f"{names[-1]}{rng.choice(['<2', '<3', '==1'])}"]
    project.write({"requirements.txt": "\n".join(roots), "licet.toml": for_this_machine()})
    done = check(project, registry)
    assert (done.packages.keys(), done.gaps) == (by_pip(project, registry), "")
    assert done.report["projects"][0]["versions_from"].endswith("today's versions in the index")


def test_a_version_that_cannot_be_installed_is_passed_over(project, registry):
    for version in range(1, 5):
        tag = {4: "cp27-cp27m-win32"}.get(version, "py3-none-any")
        registry.add_file("zq", f"zq-{version}-{tag}.whl", wheel(f"zq@{version}", "MIT"))
    page = registry.pages["/simple/zq"].replace(">zq-3", " data-yanked>zq-3")
    registry.pages["/simple/zq"] = page.replace(">zq-2", ' data-requires-python="&gt;=4">zq-2')
    assert check(project.write({"requirements.txt": "zq"}), registry).packages.keys() == {"zq@1"}


def test_what_only_another_platform_needs_is_judged_too(project, registry):
    registry.add_wheel("web@1", needing("tint; os_name == 'java'"))
    registry.add_wheel("tint@1", "GPL-3.0-only")
    done = check(project.write({"requirements.txt": "web", "licet.toml": POLICY}), registry)
    assert (done.returncode, done.packages["tint@1"]["via"]) == (1, ["web@1"])


@pytest.mark.parametrize("text", ["a\nb\ncopy\n", "a==1\nb==1\ncopy\nshared==1\n"])
def test_a_conflict_is_unchecked_and_the_rest_is_judged(project, registry, text):
    registry.add_wheel("a@1", needing("shared<2"))
    registry.add_wheel("b@1", needing("shared>=2"))
    for label, license in {"shared@1": "MIT", "shared@2": "MIT", "copy@1": "GPL-3.0-only"}.items():
        registry.add_wheel(label, license)
    done = check(project.write({"requirements.txt": text, "licet.toml": POLICY}), registry)
    assert (done.returncode, done.packages.keys() - {"shared@1"}) == (1, {"a@1", "b@1", "copy@1"})
    assert ("shared@1" in done.packages) == ("shared" in text)
    assert "cannot resolve shared" in done.gaps
    assert ">=2" in done.gaps


def test_a_search_without_end_is_cut_short(project, registry):
    for version in range(1, 130):
        registry.add_wheel(f"a@{version}", needing("b>=2"))
    for label in ("b@1", "c@1"):
        registry.add_wheel(label, "MIT")
    done = check(project.write({"requirements.txt": "a\nc==1\n"}), registry)
    assert (done.returncode, done.packages.keys()) == (0, {"c@1"})
    assert "limits" in done.gaps


@pytest.mark.parametrize(("more", "is_static"), [([], True), (["Dynamic: Requires-Dist"], False)])
def test_an_sdist_counts_only_with_static_metadata(project, registry, more, is_static):
    sdist = tarball({"old-1/PKG-INFO": core_metadata("old@1", needing("leaf") + more), "old-1/setup.py": "1 / 0"})
    registry.add_file("old", "old-1.tar.gz", sdist)
    registry.add_wheel("leaf@1", "MIT")
    done = check(project.write({"requirements.txt": "old\nmissing\n"}), registry)
    assert (done.returncode, done.packages["old@1"]["verdict"]) == (0, "allowed")
    assert ("leaf@1" in done.packages) is is_static
    assert ("no static metadata" not in done.gaps) is is_static
    assert "cannot resolve missing" in done.gaps


def test_an_index_that_only_the_repository_names_is_not_asked(project, registry, serve):
    private = serve()
    private.add_wheel("zq@2", "MIT")
    registry.add_wheel("zq@1", "MIT")
    project.write({"requirements.txt": f"--extra-index-url {private.url}/simple\nzq\n"})
    assert "LICET_TRUSTED_HOSTS" in check(project, registry).gaps
    assert private.asked == []
    done = project.check(offline=False, env=registry.environment() | {"LICET_TRUSTED_HOSTS": private.host})
    assert done.packages["zq@2"]["verdict"] == "allowed"


def test_a_new_release_elsewhere_is_not_blamed_on_a_change(project, registry):
    registry.add_wheel("web@1", needing("deep"))
    for label, license in {"deep@1": "MIT", "deep@2": "GPL-3.0-only", "more@1": "MIT"}.items():
        registry.add_wheel(label, license)
    project.commit({"requirements.txt": "web\n", "licet.toml": POLICY})
    done = check(project.write({"requirements.txt": "web\nmore\n"}), registry, "--base", "HEAD")
    assert (done.returncode, done.packages["deep@2"]["change"], done.packages["more@1"]["change"]) == (
        0,
        "unchanged",
        "added",
    )
    assert registry.asked.count("/simple/web") == 1


def test_a_comment_cannot_hide_what_a_pin_needs(project, registry):
    registry.add_wheel("web@1", needing("copy"))
    registry.add_wheel("copy@1", "GPL-3.0-only")
    project.commit({"licet.toml": POLICY})
    done = check(project.write({"requirements.txt": "web==1  # via -r requirements.in\n"}), registry, "--base", "HEAD")
    assert (done.returncode, done.packages["copy@1"]["verdict"]) == (1, "denied")


def test_licet_lock_records_the_resolution(project, registry):
    registry.add_wheel("web@1", needing("deep"))
    registry.add_wheel("deep@1", "MIT")
    project.write({"requirements.txt": "web\n"})
    assert project.licet("lock", env=registry.environment()).returncode == 0
    registry.add_wheel("deep@2", "GPL-3.0-only")
    assert project.licet("lock", "--check", env=registry.environment()).returncode == 0
    done = project.check(env={"LICET_CACHE_DIR": str(project.home / "empty")})
    assert (done.returncode, done.packages.keys(), done.report["diagnostics"]) == (0, {"web@1", "deep@1"}, [])
    assert done.report["projects"][0]["versions_from"] == "licet.lock"


@pytest.mark.parametrize(("platform", "expression"), [("linux-x64", "MIT AND GPL-3.0-only"), ("windows-x64", "MIT")])
def test_a_bare_pin_is_read_from_the_wheel_of_a_platform_that_ships(project, registry, platform, expression):
    bundled = {"zq/libs/COPYING": text_of("GPL-3.0-only")}
    for tag, files in {"manylinux_2_17_x86_64": bundled, "win_amd64": {}}.items():
        registry.add_file("zq", f"zq-1.0-py3-none-{tag}.whl", wheel("zq@1.0", "MIT", files))
    policy = f'extends = "licet:default"\n[ships]\nplatforms = ["{platform}"]\n'
    project.write({"requirements.txt": "zq==1.0\n", "licet.toml": policy})
    done = project.check("--deep", offline=False, env=registry.environment())
    assert done.packages["zq@1.0"]["expression"] == expression
