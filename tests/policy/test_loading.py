import pytest

from licet.errors import PolicyError
from licet.fs.files import Folder
from licet.parsing.toml_places import value_lines
from licet.policy import BUILT_IN, Policies

EXCEPTION = '[[exceptions]]\npackage = "pkg:npm/a"\nallow = ["MIT"]\n'
CLARIFICATION = '[[clarifications]]\npackage = "pkg:npm/a"\nlicense = '


@pytest.mark.parametrize(
    ("text", "line", "says"),
    [
        ('allow = [\n  "MIT",  # "Apach-2.0"\n  "Apach-2.0",\n]', 3, "did you mean 'Apache-2.0'?"),
        ('\nalow = ["MIT"]', 2, "did you mean 'allow'?"),
        ('allow = ["BSD"]', 1, "BSD-2-Clause, BSD-3-Clause"),
        ('allow = ["Apache 2.0"]', 1, "did you mean 'Apache-2.0'?"),
        ('allow = ["MIT OR ISC"]', 1, "list each license by itself"),
        ('allow = ["MIT WITH LLVM-exeption"]', 1, "'LLVM-exception'"),
        ('allow = ["category:permisive"]', 1, "'permissive'"),
        ('deny = ["APGL-*"]', 1, "matches no SPDX id"),
        ('deny = ["GPL-*-or-later"]', 1, "a range such as 'GPL-1.0-or-later'"),
        ('allow = ["UNLICENSED"]', 1, "reads it as NOASSERTION"),
        ('allow = ["eCos-2.0 WITH LLVM-exception"]', 1, "has an exception already"),
        ('ignore = ["pkg:nmp/a"]', 1, "write 'npm'"),
        ('ignore = ["pkg:rubygems/a"]', 1, "write 'gem'"),
        ('[later]\n"MIT" = ["ISC"]', 2, "licenses that have versions"),
        ('[later]\n"GPL-2.0+ WITH LLGPL" = ["GPL-2.0"]', 2, "without WITH"),
        (f'{EXCEPTION}versions = "<*"', 4, "a range"),
        (f'{CLARIFICATION}"MIT"\n{CLARIFICATION}"ISC"', 6, "both MIT (licet.toml:3) and ISC"),
        ('allow = "MIT"', 1, "a list of texts"),
        ('allow = ["GPL-3.0"]\ndeny = ["gpl-3.0-only"]', 2, "in both 'allow' (licet.toml:1) and 'deny'"),
        ('dev = "skipp"', 1, "did you mean 'skip'?"),
        ("version = 2", 1, "upgrade licet"),
        ('version = "1"', 1, "write version = 1"),
        ('ignore = ["@acme/*"]', 1, "not a package URL"),
        ('outbound = "MIT OR Apach-2.0"', 1, "'Apache-2.0'"),
        ('outbound = "MIT OR"', 1, "malformed"),
        ('extends = "gone.toml"', 1, "no policy file gone.toml"),
        ('extends = "licet.toml"', 1, "extending itself"),
        ('extends = "https://policies.example.test/org.toml"', 1, "not the address of a policy"),
        (f'{EXCEPTION}\n{EXCEPTION}expires = "soon"', 8, "a date"),
        (f'{EXCEPTION}versions = "newest"', 4, "a range"),
        (f'{EXCEPTION}dev = "skip"', 4, "move it above"),
        ('[exceptions]\npackage = "pkg:npm/a"', 1, "two brackets"),
        ('[[clarifications]]\npackage = "pkg:npm/a"', 1, "'license' is missing"),
        ('[[clarifications]]\npackage = "pkg:npm/a"\nlicense = "MIT"\nfile = "LICENSE"', 1, "'sha256' is missing"),
        ('[later]\nGPL-2.0-or-later = ["GPL-2.0-only"]', 2, "put it in quotes"),
        ('[lists]\nmavn = "or"', 2, "'maven'"),
        ('allow = ["MIT"\ndeny = []', 2, "invalid TOML"),
        ("allow = MIT", 1, "correct the policy"),
        ('<<<<<<< ours\nallow = ["MIT"]', 1, "merge conflict"),
    ],
)
def test_a_mistake_names_its_line_and_the_next_step(load, text, line, says):
    with pytest.raises(PolicyError) as raised:
        load(text)
    assert str(raised.value).startswith(f"licet.toml:{line}: ")
    assert says in str(raised.value)


def test_extends_cannot_leave_the_repository(load, project):
    (project.root.parent / "outside.toml").write_text('allow = ["MIT"]')
    with pytest.raises(PolicyError, match="leads out of the repository"):
        load(extends="../outside.toml")


def test_the_extending_file_wins_entry_by_entry(load, project, verdict):
    project.write(
        {
            "policies/org.toml": 'extends = "root.toml"\ndeny = ["JSON", "MPL-2.0", "CC-*"]\ndev = "skip"\n',
            "policies/root.toml": 'allow = ["ISC"]\nunknown = "review"\n',
        }
    )
    policy = load(extends="policies/org.toml", allow=["MPL-2.0", "category:permissive", "CC-BY-4*"], dev="review")
    expected = {"MPL-2.0": "allowed", "JSON": "denied", "CC-BY-4.0": "allowed", "GPL-3.0": "denied", "OTHER": "review"}
    assert {expression: verdict(policy, expression) for expression in expected} == expected
    assert (policy.dev, policy.files) == ("review", ("licet.toml", "policies/org.toml", "policies/root.toml"))


def test_the_nearest_policy_governs(project):
    project.write(
        {
            "a/licet.toml": 'allow = ["MIT"]',
            "a/b/pyproject.toml": '[project]\nname = "uses-licet"\n',
            "a/c/pyproject.toml": '[project]\nname = "c"\n\n[tool.licet]\nallow = ["ISC"]\n',
        }
    )
    policies = Policies(Folder(project.root))
    assert policies.nearest("a/b").files == ("a/licet.toml",)
    assert str(policies.nearest("a/c/d").entries[0].at) == "a/c/pyproject.toml:5"
    assert policies.nearest("") is BUILT_IN


def test_a_policy_that_links_to_nothing_is_not_replaced_by_a_laxer_one(project):
    (project.root / "licet.toml").symlink_to("policies/org.toml")
    with pytest.raises(PolicyError, match="broken link"):
        Policies(Folder(project.root)).nearest("")


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be"])
def test_a_policy_as_windows_saves_it(project, encoding):
    project.write({"licet.toml": '# Lizenzprüfung\r\nallow = [\r\n"MIT"]\r\n'.encode(encoding)})
    [entry] = Policies(Folder(project.root)).nearest("").entries
    assert (entry.text, entry.at.line) == ("MIT", 3)


@pytest.mark.parametrize(
    ("pattern", "excluded", "kept"),
    [
        ("tests/fixtures/**", "tests/fixtures/a/b/Cargo.lock", "tests/Cargo.lock"),
        ("./docs/", "docs/Cargo.lock", "src/docs/Cargo.lock"),
        ("**/demo-*", "a/b/demo-1/uv.lock", "a/demo/uv.lock"),
        ("*/uv.lock", "a/uv.lock", "a/b/uv.lock"),
    ],
)
def test_exclude(load, pattern, excluded, kept):
    policy = load(exclude=[pattern])
    assert policy.excludes(excluded)
    assert not policy.excludes(kept)


def test_lines_of_values_however_the_toml_is_laid_out():
    text = 'a = """x\n[y]\n"""\nb.c = [ # [z]\n  "1", { d = [\n"2"], e = 3 },\n]\n[["t"]]\n[[t]]\n\'k.1\' = 1.5\n'
    lines = value_lines(text)
    assert [lines[key] for key in [("b", "c", 0), ("b", "c", 1, "d", 0), ("b", "c", 1, "e"), ("t", 1, "k.1")]] == [
        5,
        6,
        6,
        10,
    ]
