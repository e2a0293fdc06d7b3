"""The same lockfile, saved in other ways, gives the same packages on the right lines."""

import json
import re

import pytest
import tomli
import yaml

from tests.lockfiles.reading import as_bytes, by_label, lockfile_in, read, routes, text_at
from tests.lockfiles.samples import SAMPLES

ENCODINGS = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "UTF-16 big-endian, unmarked": lambda text: text.encode("utf-16-be"),
    "CRLF": lambda text: text.replace("\n", "\r\n").encode(),
    "trailing spaces": lambda text: text.replace("\n", "  \n").encode(),
    "no last newline": lambda text: text.rstrip().encode(),
}


def backwards(value):
    if isinstance(value, dict):
        return {key: backwards(value[key]) for key in reversed(value)}
    return [backwards(item) for item in value] if isinstance(value, list) else value


def inline_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)}={inline_toml(item)}" for key, item in value.items()) + "}"
    return "[" + ",\n".join(map(inline_toml, value)) + "]" if isinstance(value, list) else json.dumps(value)


def layouts(path, content):
    """The file's other layouts, by name."""
    text = as_bytes(content).decode()
    if path != "pixi.lock":  # the keys of a list's item must stay in line with its first
        yield "indented twice", re.sub(r"(?m)^ +", r"\g<0>\g<0>", text)
    if not isinstance(content, str):
        yield "tabs", json.dumps(content, indent="\t")
        yield "minified", json.dumps(content, separators=(",", ":"))
        yield "reordered", json.dumps(backwards(content), indent=1, separators=(" ,", " : "))
    elif path == "bun.lock":
        yield "minified", re.sub(r"(?m)^ *//.*|\n", "", text)
    elif path in ("pnpm-lock.yaml", "Podfile.lock", "pixi.lock") or "__metadata" in text:
        data = yaml.load(text, yaml.BaseLoader)
        yield "reordered", yaml.dump(backwards(data), sort_keys=False, indent=4, width=30)
        yield "quoted", yaml.dump(data, default_style='"')
        yield "flow", yaml.dump(data, default_flow_style=True, width=40)
        yield "as JSON", json.dumps(data, indent=1)
    elif "[[package" in text:
        yield "indented", re.sub(r"(?m)^", "  ", text).replace("[[", "[[ ").replace(" = ", "=")
        yield "reordered", re.sub(r"(?m)^(name = .*\n)(version = .*\n)", r"\2\1", text)
        yield (
            "inline",
            "".join(f"{key} = {inline_toml(value)}\n" for key, value in backwards(tomli.loads(text)).items()),
        )
        yield "a decoy", 'note = """\n[[package]]\nname = "decoy"\n"""\n' + text
    else:
        yield "tabs", re.sub(r"(?m)^ +", lambda spaces: "\t" * (len(spaces[0]) // 2), text)


def without_lines(lockfile):
    def bare(statement):
        return statement and statement._replace(location=None)

    facts = {
        label: each._replace(location=None, via=None, declared=bare(each.declared), concluded=bare(each.concluded))
        for label, each in by_label(lockfile).items()
    }
    return facts, routes(lockfile), [diagnostic.code for diagnostic in lockfile.diagnostics]


def check_lines(files):
    for package in read(files).packages:
        word = re.split(r"[/:.+-]", package.name.replace("@zq/real", "nick|real"))[-1]
        assert re.search(word, text_at(files, package.location), re.IGNORECASE)
        if package.declared and package.declared.claims:
            assert "license" in text_at(files, package.declared.location)


@pytest.mark.parametrize("sample", SAMPLES)
def test_encodings(sample):
    clean = read(SAMPLES[sample])
    for name, encode in ENCODINGS.items():
        lockfile = read({path: encode(as_bytes(content).decode()) for path, content in SAMPLES[sample].items()})
        assert without_lines(lockfile) == without_lines(clean), name
        assert [each.location for each in lockfile.packages] == [each.location for each in clean.packages], name


@pytest.mark.parametrize("sample", SAMPLES)
def test_layouts(sample):
    files = SAMPLES[sample]
    path = lockfile_in(files)
    check_lines(files)
    for name, text in layouts(path, files[path]):
        assert without_lines(read(files | {path: text.encode()})) == without_lines(read(files)), name
        check_lines(files | {path: text.encode()})
