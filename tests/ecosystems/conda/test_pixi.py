import json

from licet.lockfiles import read_lockfile
from licet.lockfiles.selection import Selection
from licet.model.shipping import Platform, Targets
from tests.lockfiles.reading import FORK, Files, as_bytes, by_label, origins, problems, read, refusal, routes
from tests.lockfiles.samples import SAMPLES

PIXI = SAMPLES["pixi"]
CHANNEL = "https://conda.example.test/zq"


def edited(old, new):
    assert old in PIXI["pixi.lock"]
    return PIXI | {"pixi.lock": PIXI["pixi.lock"].replace(old, new)}


def test_scopes_follow_the_environments_and_chains_stay_within_one():
    lockfile = read(PIXI)
    assert routes(lockfile) == {
        "core@1.0": "runtime direct",
        "runtime@1.0": "runtime core@1.0",
        "util@1.0": "runtime core@1.0",
        "util@2.0": "dev core@1.0",
        "tool@1.0": "dev direct",
        "zq-draw@1.0": "runtime direct",
        "fork@3.0.0": "runtime direct",
    }
    assert lockfile.diagnostics == ()
    assert (origins(lockfile)["core"], origins(lockfile)["fork"]) == (("registry", CHANNEL), FORK)
    assert origins(lockfile)["zq-draw"] == ("registry", "https://index.example.test/simple")
    assert {package.name for package in lockfile.packages if package.ecosystem == "pypi"} == {"zq-draw", "fork"}
    assert {artifact.checksum for artifact in by_label(lockfile)["core@1.0"].artifacts} == {"sha256:a0", "sha256:a1"}


def test_an_environment_with_another_name_ships():
    assert by_label(read(edited("  test:", "  contest:")))["tool@1.0"].scope == "runtime"


def test_ships_rules_out_what_only_other_platforms_list():
    selection = Selection(targets=Targets(platforms=(Platform("linux", "x64"),)))
    lockfile = read_lockfile(Files(PIXI), "pixi.lock", selection)
    ruled_out = {package.label: package.not_shipped for package in lockfile.packages if package.not_shipped}
    assert ruled_out == {"runtime@1.0": "it is only for win-64"}


def test_builds_of_one_version_with_different_licenses_are_each_judged():
    lockfile = read(edited("- runtime\n          license: MIT", "- runtime\n          license: GPL-2.0-only"))
    stated = [package.declared.claims[0].text for package in lockfile.packages if package.name == "core"]
    assert (stated, lockfile.diagnostics) == (["MIT", "GPL-2.0-only"], ())


def test_the_file_name_outranks_a_name_field():
    lockfile = read(edited("  license: GPL-3.0-only", "  name: harmless\n          license: GPL-3.0-only"))
    assert "tool@1.0" in by_label(lockfile)


def test_version_5_and_source_packages_of_version_7():
    address = f"{CHANNEL}/linux-64/core-1.0-h0_0.conda"
    old = f"""
        version: 5
        environments:
          default:
            packages:
              linux-64:
              - conda: {address}
        packages:
        - kind: conda
          name: core
          url: {address}
    """
    assert routes(read({"pixi.lock": old})) == {"core@1.0": "runtime direct"}
    new = """
        version: 7
        platforms:
        - name: gpu
          subdir: win-64
        environments:
          default:
            packages:
              gpu:
              - conda_source: shop[0a] @ .
              - conda_source: fork[0b] @ git+https://git.example.test/fork.git#0a1b2c3
        packages:
        - conda_source: shop[0a] @ .
          depends: [fork]
        - conda_source: fork[0b] @ git+https://git.example.test/fork.git#0a1b2c3
          version: 3.0.0
    """
    assert origins(read({"pixi.lock": new})) == {"fork": FORK}
    assert "unknown lockfile version '8'" in refusal(edited("version: 6", "version: 8"))


def test_a_dependency_that_is_not_locked_is_reported():
    files = PIXI | {"pixi.toml": PIXI["pixi.toml"].replace("core = ", "added = '*'\ncore = ")}
    assert problems(read(files)) == [("warning", "outdated-lockfile", "pixi.toml")]


def test_a_pyproject_with_pixis_tables_is_covered():
    pyproject = '[project]\nname = "shop"\ndependencies = ["zq-draw>=1"]\n[tool.pixi.dependencies]\ncore = "*"\n'
    lockfile = read({"pixi.lock": PIXI["pixi.lock"], "pyproject.toml": pyproject})
    assert lockfile.covers == ("pyproject.toml",)
    assert by_label(lockfile)["zq-draw@1.0"].required_by.manifest == "pyproject.toml"


def test_the_cache_supplies_a_license_that_the_lockfile_lacks(project):
    project.write({path: as_bytes(content) for path, content in PIXI.items()})
    project.write(
        {
            "../cache/pkgs/util-2.0-py_0/info/index.json": json.dumps({"name": "util", "version": "2.0"}),
            "../cache/pkgs/util-2.0-py_0/info/licenses/terms.txt": "SPDX-License-Identifier: Zlib\n",
        }
    )
    assert project.check().packages["util@2.0"]["verdict"] == "unresolved"
    result = project.check(env={"PIXI_CACHE_DIR": str(project.root.parent / "cache")})
    assert result.packages["util@2.0"]["expression"] == "Zlib"
    assert result.packages["core@1.0"]["purl"].startswith("pkg:conda/core@1.0")


def test_a_python_package_is_found_in_pixis_environment(project):
    metadata = "Metadata-Version: 2.4\nName: Zq_Draw\nVersion: 1.0\nLicense-Expression: ISC\n"
    project.write({path: as_bytes(content) for path, content in PIXI.items()})
    project.write({".pixi/envs/default/lib/python3.12/site-packages/zq_draw-1.0.dist-info/METADATA": metadata})
    assert project.check().packages["zq-draw@1.0"]["expression"] == "ISC"
