"""The manual's examples do what it says."""

import re
import shlex
import shutil

import pytest

import licet
from licet.cli import COMMANDS
from licet.fs.files import Folder
from licet.policy import load_policy
from licet.policy.keys import KEYS
from tests.support import REPOSITORY

PAGES = {page: page.read_text(encoding="utf-8") for page in [REPOSITORY / "README.md", *REPOSITORY.glob("docs/*.md")]}


def blocks(language):
    found = [
        (page.name, each) for page, text in PAGES.items() for each in re.findall(f"(?s)```{language}\n(.*?)```", text)
    ]
    assert found
    return [pytest.param(block, id=name) for name, block in sorted(found)]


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
    command, _, shown = block.partition("\n")
    done = clone.licet(*shlex.split(command.removeprefix("$ licet ")))
    assert done.returncode != 2, done.stderr
    assert done.stdout.startswith(shown.removesuffix("...\n"))


@pytest.mark.parametrize("block", blocks("python"))
def test_python_examples_run(clone, monkeypatch, block):
    monkeypatch.chdir(clone.root)
    exec(block, {})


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
