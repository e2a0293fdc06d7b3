import pytest

from licet.model.licenses import Claim
from tests.lockfiles.reading import by_label, origins, problems, read, refusal, required_at, routes, scopes, text_at
from tests.lockfiles.samples import SAMPLES

FORK = ("git", "https://git.example.test/fork.git", "0a1b2c3", "lib")
DRAW = ("archive", "https://files.example.test/draw-1.0.tar.gz")
INDEX = ("registry", "https://pypi.example.test/simple")


def poetry(*packages, version="2.1", pyproject=None):
    entries = "".join(f'[[package]]\nname = "{name}"\nversion = "1"\n{more}\n' for name, more in packages)
    files = {"poetry.lock": f'{entries or "package = []"}\n[metadata]\nlock-version = "{version}"\n'}
    return files | ({"pyproject.toml": pyproject} if pyproject else {})


@pytest.mark.parametrize("sample", ["poetry", "uv", "pdm"])
def test_every_format_with_edges_gives_the_same_project(sample):
    lockfile = read(SAMPLES[sample])
    assert routes(lockfile) == {
        "zq-core@1.0": "runtime direct",
        "fork@3.0": "runtime direct",
        "draw@1.0": "runtime direct",
        "tool@1.0": "dev direct",
        "color@1.0": "dev zq-core@1.0",
    }
    assert (origins(lockfile)["fork"], origins(lockfile)["draw"]) == (FORK, DRAW)
    assert (lockfile.ecosystem, lockfile.project, lockfile.diagnostics) == ("pypi", "shop", ())
    assert required_at(SAMPLES[sample], "zq-core@1.0") == ("pyproject.toml", '"Zq_Core >=1",')


@pytest.mark.parametrize("sample", ["poetry", "uv", "pylock"])
def test_only_a_package_that_is_one_file_has_a_checksum(sample):
    assert {each.name: each.checksum for each in read(SAMPLES[sample]).packages if each.checksum} == {
        "draw": "sha256:d"
    }


@pytest.mark.parametrize("sample", ["poetry", "pdm"])
@pytest.mark.parametrize("manifest", ["", "[project"])
def test_scopes_that_need_the_manifest_are_runtime_without_it(sample, manifest):
    lockfile = read({path: text for path, text in (SAMPLES[sample] | {"pyproject.toml": manifest}).items() if text})
    assert list(scopes(lockfile).values()) == ["runtime"] * 5
    assert len(lockfile.diagnostics) == bool(manifest)


@pytest.mark.parametrize("sample", ["poetry", "uv", "pdm", "pylock"])
def test_a_requirement_that_is_not_locked_yet_is_reported(sample):
    manifest = SAMPLES[sample]["pyproject.toml"].replace('"own",', '"own", "added", "old; python_version < \'3\'",')
    [warning] = read(SAMPLES[sample] | {"pyproject.toml": manifest}).diagnostics
    assert (warning.code, warning.message.split()[0]) == ("outdated-lockfile", "'added'")


def test_poetry_believes_groups_and_categories():
    files = poetry(("a", 'groups = ["main", "dev"]'), ("b", 'groups = ["docs"]'), ("c", 'category = "dev"'), ("d", ""))
    assert scopes(read(files)) == {"a@1": "runtime", "b@1": "dev", "c@1": "dev", "d@1": "runtime"}


def test_poetry_2_0_takes_scopes_from_its_own_tables():
    pyproject = """
        [tool.poetry.dependencies]
        python = "^3.10"
        A = [{version = "1", python = "<3.12", extras = ["all"]}, {version = "1", python = ">=3.12"}]
        [tool.poetry.dev-dependencies]
        c = "1"
        [tool.poetry.group.docs.dependencies]
        b = "1"
        d = "1"
    """
    extras = 'dependencies.b = {optional = true}\nextras = {all = ["a[fast]"], fast = ["b"]}'
    files = poetry(("a", extras), ("b", ""), ("c", ""), ("d", ""), version="2.0", pyproject=pyproject)
    assert scopes(read(files)) == {"a@1": "runtime", "b@1": "runtime", "c@1": "dev", "d@1": "dev"}
    assert required_at(files, "d@1") == ("pyproject.toml", 'd = "1"')


def test_poetry_names_a_private_index():
    assert origins(read(SAMPLES["poetry"]))["tool"] == (*INDEX, "acme")


@pytest.mark.parametrize(
    ("pyproject", "claim"),
    [
        ('[project]\nlicense = "MIT OR ISC"', Claim("expression", "MIT OR ISC")),
        ('[project]\nlicense = {text = "MIT License"}', Claim("license", "MIT License")),
        ('[project]\nlicense.file = "COPYING"', Claim("file", "COPYING")),
        ('[project]\nclassifiers = ["License :: Freeware"]', Claim("classifier", "License :: Freeware")),
        ('[tool.poetry]\nlicense = "BSD"\n[project]\nname = "shop"', Claim("license", "BSD")),
    ],
)
def test_the_projects_own_license(pyproject, claim):
    declared = read(poetry(pyproject=pyproject)).own_license
    assert (declared.claims, str(declared.location)) == ((claim,), "pyproject.toml:2")


def test_uv_reads_a_workspace_whose_root_is_no_project():
    lock = """
        version = 1
        [manifest.dependency-groups]
        dev = [{ name = "tool" }]
        [[package]]
        name = "tool"
        version = "1"
        source = { path = "wheels/tool-1-py3-none-any.whl" }
    """
    lockfile = read({"uv.lock": lock})
    assert routes(lockfile) == {"tool@1": "dev direct"}
    assert origins(lockfile) == {"tool": ("file", "wheels/tool-1-py3-none-any.whl")}


def test_pylock():
    files = SAMPLES["pylock"]
    lockfile = read(files)
    assert routes(lockfile) == {
        "zq-core@1.0": "runtime direct",
        "fork@3.0": "runtime direct",
        "draw@1.0": "runtime",
        "tool@1.0": "dev direct",
        "color@1.0": "dev tool@1.0",
    }
    private = ("archive", "https://private.example.test/tool-1.0-py3-none-any.whl")
    assert origins(lockfile) == {"color": ("registry",), "draw": DRAW, "fork": FORK, "tool": private, "zq-core": INDEX}
    assert text_at(files, by_label(lockfile)["tool@1.0"].location) == 'name = "tool"'
    assert read({"pylock.server.toml": files["pylock.toml"]}).format == "pylock"


@pytest.mark.parametrize(
    ("marker", "scope"),
    [
        ("os_name == 'nt' and ('a' in dependency_groups or 'b' in dependency_groups)", "dev"),
        ("'a' in dependency_groups or os_name == 'nt'", "runtime"),
        ("'a' in dependency_groups or 'plots' in extras", "runtime"),
        ("'a' not in dependency_groups", "runtime"),
        ("'base' in dependency_groups", "runtime"),
    ],
)
def test_pylock_calls_dev_what_only_a_group_installs(marker, scope):
    lock = f'lock-version = "1.0"\ndefault-groups = ["base"]\npackages = [{{name = "p", marker = "{marker}"}}]'
    assert scopes(read({"pylock.toml": lock})) == {"p@": scope}


def test_pipenv():
    lockfile = read(SAMPLES["pipenv"])
    assert routes(lockfile) == {
        "fork@": "runtime",
        "zq-core@1.0": "runtime direct",
        "tool@1.0": "dev direct",
        "draw@1.0": "runtime",
    }
    private = ("registry", "https://private.example.test/simple", "acme")
    assert origins(lockfile) == {"fork": FORK[:3], "zq-core": (*INDEX, "pypi"), "tool": private, "draw": DRAW}
    assert required_at(SAMPLES["pipenv"], "zq-core@1.0") == ("Pipfile", 'Zq_Core = "*"')


@pytest.mark.parametrize(
    ("index", "origin"),
    [
        ("pypi", ("registry",)),
        ("acme", (*INDEX, "acme")),
        ("gone", ("registry", "https://named-registry.invalid", "gone")),
        ("https://user:secret@pypi.example.test/simple", INDEX),
    ],
)
def test_pipenv_takes_no_unlisted_index_for_the_public_one(index, origin):
    files = {
        "Pipfile.lock": {"default": {"a": {"version": "==1", "index": index}}},
        "Pipfile": f'[[source]]\nname = "acme"\nurl = "{INDEX[1]}"',
    }
    assert origins(read(files)) == {"a": origin}


def test_pipenv_reports_a_requirement_that_is_not_locked_yet():
    pipfile = """packages = {Zq_Core = "*", added = "*", old = {version = "*", os_name = "== 'nt'"}}"""
    [warning] = read(SAMPLES["pipenv"] | {"Pipfile": pipfile}).diagnostics
    assert (warning.code, warning.message.split()[0]) == ("outdated-lockfile", "'added'")


def test_an_entry_without_a_name_hides_no_others():
    files = poetry(("a", "[[package]]"), ("b", ""))
    assert list(by_label(read(files))) == ["a@1", "b@1"]
    assert problems(read(files)) == [("error", "unreadable-entry", "poetry.lock:4")]


@pytest.mark.parametrize(
    ("files", "words"),
    [
        (poetry(version="3.0"), "poetry.lock:3: unknown lockfile version '3.0'"),
        ({"poetry.lock": "package = 1\n[metadata]\nlock-version = '2.1'"}, "poetry.lock:1: 'package' is not a list"),
        ({"uv.lock": "version = 2"}, "uv.lock:1: unknown lockfile version '2'"),
        ({"pylock.toml": "lock-version = '2.0'"}, "pylock.toml:1: unknown lockfile version '2.0'"),
        ({"pdm.lock": "[metadata]\nlock_version = '5.0'"}, "pdm.lock:2: unknown lockfile version '5.0'"),
        ({"Pipfile.lock": {"_meta": {"pipfile-spec": 7}, "default": {}}}, "Pipfile.lock:3: unknown lockfile version"),
        ({"uv.lock": SAMPLES["uv"]["uv.lock"].replace('"3.0"', "3..0")}, "uv.lock:20: invalid TOML"),
    ],
)
def test_refusals(files, words):
    assert words in refusal(files)
