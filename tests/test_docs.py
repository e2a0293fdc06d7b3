"""The manual's examples do what it says."""

import ast
import re
import shlex
import shutil
from functools import cache

import pytest

import licet
from licet.cli import COMMANDS
from licet.fs.files import Folder
from licet.policy import load_policy
from licet.policy.keys import KEYS
from tests.support import REPOSITORY

PAGES = {page: page.read_text(encoding="utf-8") for page in [*REPOSITORY.glob("*.md"), *REPOSITORY.glob("docs/*.md")]}
GETTING_STARTED = REPOSITORY / "docs/getting-started.md"
TROUBLESHOOTING = REPOSITORY / "docs/troubleshooting.md"


def blocks(language):
    """The code blocks that stand alone. Those of the getting-started page build on each other."""
    found = []
    for page, text in PAGES.items():
        if page != GETTING_STARTED:
            found += [(page.name, block) for block in re.findall(f"(?s)```{language}\n(.*?)```", text)]
    assert found
    return [pytest.param(block, id=name) for name, block in sorted(found)]


def replay(project, transcript, env=None):
    """Runs each `$ licet` line, asserts that it prints what follows it, and returns the exit codes."""
    exit_codes = []
    for step in re.split(r"(?m)^\$ ", transcript)[1:]:
        command, _, shown = step.partition("\n")
        if command == "echo $?":
            printed = f"{exit_codes[-1]}\n"
        else:
            program, *arguments = shlex.split(command)
            assert program == "licet"
            done = project.licet(*arguments, env=env)
            exit_codes.append(done.returncode)
            printed = done.stderr + done.stdout
        # A line of three dots stands for any lines.
        pattern = r"(?:.*\n)*".join(map(re.escape, re.split(r"(?m)^\.\.\.\n", shown)))
        assert re.fullmatch(pattern, printed), f"$ {command}\n{printed}"
    return exit_codes


@pytest.fixture
def clone(project):
    shutil.copytree(REPOSITORY / "examples", project.root / "examples")
    copied_in = {
        "LICENSE": "Released under the ISC license.\n\nNot for use by banks.\n",
        "a.c": "int a;\n",
        "a.o": "\0",
    }
    return project.write({f"third_party/zq/{name}": text for name, text in copied_in.items()})


@pytest.mark.parametrize("block", blocks("toml"))
def test_policies_load(project, block):
    assert load_policy(Folder(project.write({"licet.toml": block}).root), "licet.toml").files == ("licet.toml",)


@pytest.mark.parametrize("block", blocks("console"))
def test_commands_print_what_is_shown(clone, block):
    assert max(replay(clone, block)) < 2


def test_getting_started_goes_from_red_to_green(project, registry):
    page = PAGES[GETTING_STARTED]
    shutil.copytree(REPOSITORY / re.search(r"cp -r (\S+)", page)[1], project.root, dirs_exist_ok=True)
    registry.add_npm("@example/charts@2.1.0", "MIT OR GPL-3.0-only", dependencies={"@example/render": "^1.0.0"})
    for version, license in (("1.3.0", "MIT"), ("1.4.0", "GPL-3.0-only")):
        registry.add_npm(f"@example/render@{version}", license)
    transcript = "".join(re.findall(r"(?s)```console\n(.*?)```", page))
    assert replay(project, transcript, registry.environment()) == [1, 0, 1, 0, 2, 0, 0]


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples_run(project, monkeypatch, block):
    """An example that is itself a test gets an empty project. Any other runs beside the example projects."""
    monkeypatch.chdir(project.root)
    names = {}
    if test := re.match(r"def (test_\w+)", block):
        exec(block, names)
        names[test[1]](project)
    else:
        shutil.copytree(REPOSITORY / "examples", project.root / "examples")
        exec(block, names)


def test_names_are_read_as_the_table_says():
    section = PAGES[REPOSITORY / "docs/expressions.md"].partition("| Written |")[2].partition("\n\n")[0]
    rows = dict(re.findall(r"\| `(.+?)` \| `(.+?)` \|", section))
    assert len(rows) > 5
    assert {written: licet.normalize(written) for written in rows} == rows


def test_every_flag_and_policy_key_is_documented_and_every_example_flag_exists(project):
    manual = "".join(PAGES.values())
    helps = {command: project.licet(command, "--help").stdout for command in COMMANDS}
    helps["group"] += "".join(project.licet("group", word, "--help").stdout for word in ("add", "report"))
    flags = {flag for text in helps.values() for flag in re.findall(r"--[a-z][a-z-]+", text)} - {"--help"}
    assert [flag for flag in sorted(flags) if flag not in manual] == []
    assert [key for key in KEYS if not re.search(rf"`\[*{key}\]*`", PAGES[REPOSITORY / "docs/policy.md"])] == []
    for command, rest in re.findall(rf"licet ({'|'.join(COMMANDS)})\b([^`\n#]*)", manual):
        assert [flag for flag in re.findall(r"--[a-z][a-z-]+", rest) if flag not in helps[command]] == [], command


@pytest.mark.parametrize("page", sorted(PAGES), ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)(?:#([^)]+))?\)", PAGES[page]):
        path = (page.parent / target).resolve() if target else page
        headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
        assert not anchor or anchor in [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]


@cache
def source_nodes():
    """Every syntax node of licet's code."""
    modules = (ast.parse(path.read_text(encoding="utf-8")) for path in REPOSITORY.glob("src/licet/**/*.py"))
    return [node for module in modules for node in ast.walk(module)]


def source_strings():
    """Every string in the code but the docstrings. An f-string has `…` for each of its fields."""
    docstrings = {node.value for node in source_nodes() if isinstance(node, ast.Expr)}
    strings = set()
    for node in source_nodes():
        if isinstance(node, ast.JoinedStr):
            strings.add("".join(part.value if isinstance(part, ast.Constant) else "…" for part in node.values))
        elif isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in docstrings:
            strings.add(node.value)
    return strings


def test_troubleshooting_quotes_messages_that_licet_has():
    sections = PAGES[TROUBLESHOOTING].partition("\n## ")[2]
    rows = re.findall(r"(?m)^\| (?!Message )(.*?) \|", sections)
    quoted = [row.strip("`").strip("… ") for row in rows]
    strings = source_strings()
    assert quoted
    assert [message for message in quoted if not any(message in string for string in strings)] == []


def test_troubleshooting_has_the_diagnostic_codes_that_licet_has():
    documented = set(re.findall(r"(?m)^\| `.*?` \| `([a-z-]+)` \|", PAGES[TROUBLESHOOTING]))
    raised = {error.code for error in licet.LicetError.__subclasses__()} - {licet.LicetError.code}
    for node in source_nodes():
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == "Diagnostic":
            raised |= {code.value for code in node.args[:1] if isinstance(code, ast.Constant)}
    assert "no-lockfile" in raised
    assert raised - documented == set()
    assert documented - raised - source_strings() == set()


@pytest.mark.parametrize(
    "page", [REPOSITORY / "CONTRIBUTING.md", REPOSITORY / "docs/architecture.md"], ids=lambda p: p.name
)
def test_the_paths_that_contributors_are_sent_to_exist(page):
    paths = re.findall(r"`([\w.-]+/[a-z_./-]*)`", PAGES[page])
    roots = (REPOSITORY, REPOSITORY / "src/licet")
    in_a_fresh_clone = [path for path in paths if not path.startswith((".venvs/", "../"))]
    assert in_a_fresh_clone
    assert [path for path in in_a_fresh_clone if not any((root / path).exists() for root in roots)] == []


def test_architecture_names_every_package():
    packages = [path.parent.name for path in REPOSITORY.glob("src/licet/*/__init__.py")]
    assert packages
    assert [name for name in packages if f"`{name}/`" not in PAGES[REPOSITORY / "docs/architecture.md"]] == []


def test_the_readme_links_to_every_page():
    linked = set(re.findall(r"\]\((docs/[\w-]+\.md)\)", PAGES[REPOSITORY / "README.md"]))
    assert linked == {f"docs/{page.name}" for page in REPOSITORY.glob("docs/*.md")}
