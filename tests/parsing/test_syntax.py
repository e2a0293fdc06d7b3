"""The parsers that keep lines, against the libraries that do not."""

import json

import pytest
import tomli
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st

from licet.ecosystems.common import yaml_lockfile
from licet.ecosystems.common.document import LockfileDocument
from licet.errors import LicetError
from licet.parsing import json_lines, jsonc, ruby, yaml_lines
from licet.parsing.documents import decode
from licet.parsing.toml_places import places
from tests.lockfiles.reading import Files
from tests.support import shared

SEEDED = settings(derandomize=True, deadline=None, database=None, max_examples=150)
WORDS = st.lists(st.sampled_from([*"ab1 :#-,[]{}'\"@/?&*|\\é", "long-" * 30]), max_size=6).map("".join)
VALUES = st.recursive(
    WORDS, lambda inner: st.lists(inner, max_size=3) | st.dictionaries(WORDS, inner, max_size=3), max_leaves=8
)


@pytest.fixture(params=["CBaseLoader", "BaseLoader"])
def either_parser(request, monkeypatch):
    """Runs a test with libyaml's parser, and with the pure one that stands in for it."""
    if not hasattr(yaml, request.param):
        pytest.skip("PyYAML was built without libyaml")
    monkeypatch.setattr(yaml_lines, "_LOADER", getattr(yaml, request.param))


def parse_yaml(text):
    return yaml_lockfile.load(LockfileDocument(Files({}), "file.yaml", text))


@SEEDED
@given(VALUES, st.sampled_from([False, None, True]), st.sampled_from([None, "'", '"']), st.sampled_from([2, 5]))
def test_yaml_reads_what_pyyaml_writes(value, flow, quotes, indent):
    text = yaml.dump({"top": value}, default_flow_style=flow, default_style=quotes, indent=indent, allow_unicode=True)
    assert parse_yaml(text) == {"top": value}


@pytest.mark.parametrize(
    "path", ["pnpm-v9-pinia/pnpm-lock.yaml", "yarn-berry-react-redux/yarn.lock", "podfile-eidolon/Podfile.lock"]
)
def test_yaml_agrees_with_pyyaml_on_real_files(path):
    text = shared("lockfiles", path).read_text()
    assert parse_yaml(text) == yaml.load(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))


def test_yaml_lines(either_parser):
    top = parse_yaml("# note\na: |\n  b: c\n\nd:\n  {\n    e: [f,\n      g], # note\n  }\nh:\n- i\n\n- j: k # note\n")
    assert top == {"a": "b: c", "d": {"e": ["f", "g"]}, "h": ["i", {"j": "k"}]}
    assert (top.lines, top["d"].lines) == ({"a": 2, "d": 5, "h": 10}, {"e": 7})
    assert (top["d"]["e"].lines, top["h"].lines) == ([7, 8], [11, 13])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a:\n    b: 1\n  c: 2\n", ":3: invalid YAML (wrong indentation)"),
        ("a: 1\n  b: 2\n", ":2: invalid YAML (wrong indentation)"),
        ("a: 1\nb\n", ":2: invalid YAML (expected `key: value`)"),
        ("a: {b: [c}\n", ":1: invalid YAML (a wrong closing bracket)"),
        ("a: {b: c d: e}\n", ":1: invalid YAML (a missing comma or colon)"),
        ("a: 'b' c\n", ":1: invalid YAML (text after the value)"),
        ("a:\n  b: {c: d", ":2: the YAML is cut off"),
        ("a: 'b", ":1: the YAML is cut off"),
        ("a: [b,\n\n", ":1: the YAML is cut off"),
        ("a: 1\nb", ":2: the YAML is cut off"),
        ("a: b: c\n", ":1: invalid YAML (a second key on one line)"),
        ("a: 1\nb: @c\n", ":2: invalid YAML (found character"),
        ("a: ééééééé\nb: \0\nc: 1\n", ":2: invalid YAML (a control character)"),
    ],
)
def test_yaml_that_pyyaml_refuses_is_refused(either_parser, text, words):
    with pytest.raises(yaml.YAMLError):
        yaml.safe_load(text)
    with pytest.raises(LicetError) as raised:
        parse_yaml(text)
    assert words in str(raised.value)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("a: 1\nb: &b c\n", ":2: licet does not read YAML anchors"),
        ("a: 1\n*b : c\n", ":2: licet does not read YAML anchors"),
        ("a: 1\nb: !!set {}\n", ":2: licet does not read YAML anchors"),
        ("a: 1\nb: " + "[" * 100_000, ":2: the YAML is nested too deeply"),
        ("a: 1\n[b]: c\n", ":2: invalid YAML (a key that is not text)"),
        ("a: 1\n---\n- b\n", ":3: the file is not a YAML mapping"),
    ],
    ids=["anchor", "alias", "tag", "depth", "key", "list"],
)
def test_yaml_that_no_lockfile_has_is_refused(either_parser, text, words):
    with pytest.raises(LicetError) as raised:
        parse_yaml(text)
    assert words in str(raised.value)
    assert raised.value.code == "unreadable-lockfile"


def test_yaml_keeps_scalars_as_text_and_names_repeated_keys(either_parser):
    parsed = yaml_lines.parse("---\n---\na: 1.10\nb:\nc: ''\nd: {e: null,\n  e: true}\n", "file.yaml")
    assert parsed.documents == [{"a": "1.10", "b": None, "c": "", "d": {"e": "true"}}]
    assert parsed.repeated_keys == [(7, "e")]


@pytest.mark.parametrize("quote", ["", "'", '"'])
@pytest.mark.parametrize("length", [999, 1024, 1025, 5000])
def test_yaml_takes_the_overlong_keys_that_yarn_and_pnpm_wrote(either_parser, quote, length):
    key = "k" * length
    written = quote + key + quote
    top = parse_yaml(f"a:\n  {written}:\n    b: 1\n    c: 2\n{written}:\n  d: 3\n  e: 4\n")
    assert top == {"a": {key: {"b": "1", "c": "2"}}, key: {"d": "3", "e": "4"}}
    assert (top["a"].lines, top["a"][key].lines) == ({key: 2}, {"b": 3, "c": 4})
    assert (top.lines, top[key].lines) == ({"a": 1, key: 5}, {"d": 6, "e": 7})


@pytest.mark.parametrize("separator", ["\x85", "\u2028", "\u2029"])
def test_only_a_newline_ends_a_line_of_yaml(either_parser, separator):
    assert parse_yaml(f"# note{separator}a: 1\nb: 2\n").lines == {"b": 2}


@SEEDED
@given(st.dictionaries(WORDS, VALUES, max_size=4), st.sampled_from([None, 0, 2]), st.integers(1, 4))
def test_json_keeps_the_line_of_each_key(value, indent, levels):
    text = json.dumps(value, indent=indent)
    parsed, repeated = json_lines.parse(text, "file.json", levels)
    assert (parsed, repeated) == (value, [])
    for key in value:
        assert f"{json.dumps(key)}:" in text.split("\n")[json_lines.line_of(parsed, key) - 1]


MANY = {f"p{number}": {"about": {"license": "x"}, "license": "MIT", "n": [1] * (number % 3)} for number in range(150)}


@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
@pytest.mark.parametrize("indent", [2, "\t", 0])
@pytest.mark.parametrize("more", [{}, {'a"b': {"license": "ISC"}}, {"é": {"license": "ISC"}, "": {"license": "ISC"}}])
def test_a_large_json_object_has_the_lines_that_reading_each_member_gives(indent, line_end, more):
    text = json.dumps({"all": MANY | more, "after": {"last": 1}}, indent=indent).replace("\n", line_end)
    expected = json_lines.parse(text, "file.json", json_lines.EVERY_LEVEL).value
    parsed = json_lines.parse(text, "file.json", levels=2).value
    assert (parsed, parsed.lines) == (expected, expected.lines)
    assert (parsed["all"].lines, parsed["after"].lines) == (expected["all"].lines, expected["after"].lines)
    for key, member in expected["all"].items():
        assert json_lines.inner_line(text, parsed["all"], key, "license") == member.lines["license"]


def test_a_key_that_a_large_json_object_repeats_is_found():
    text = json.dumps(MANY, indent=2).replace('"p149"', '"p7"')
    line = text[: text.rindex('"p7"')].count("\n") + 1
    assert json_lines.parse(text, "file.json", levels=1).repeated_keys == [(line, "p7")]


@pytest.mark.parametrize("text", ['{"a": 1,}', '{,"a": 1}', '{"a": 1 "b": 2}', '{"a": [1,]}', '{"a": [1}}', "{} {}"])
def test_json_is_as_strict_as_the_standard_library(text):
    with pytest.raises(LicetError, match="invalid JSON"):
        json_lines.parse(text, "file.json", json_lines.EVERY_LEVEL)


def test_comments_and_trailing_commas_leave_json_with_its_lines():
    text = '{ // note\n"a": ["//,]", 1, /* two\nlines */ ],\n"b": "\\"/*",\n}'
    parsed = json_lines.parse(jsonc.to_json(text), "file.json", levels=1).value
    assert (parsed, parsed.lines) == ({"a": ["//,]", 1], "b": '"/*'}, {"a": 2, "b": 4})


@pytest.mark.parametrize(
    ("value", "strings", "pairs"),
    [
        ('"MIT".freeze # or "ISC"', ["MIT"], None),
        ("[%q<MIT>, 'It\\'s', \"\\u00e9\"]", ["MIT", "It's", "é"], None),
        ("%w(MIT Ruby)", ["MIT", "Ruby"], None),
        ('"#{name}"', None, None),
        ('["MIT"]\ns.license << "ISC"', None, None),
        ("{ :type => 'MIT', file: 'a', 'text' => 'b' } # c: 'd'", None, {"type": "MIT", "file": "a", "text": "b"}),
    ],
)
def test_ruby_literals(value, strings, pairs):
    text = f"s.license = {value}\n"
    assert (ruby.strings_of(text, "license"), ruby.hash_of(text, "license")) == (strings, pairs)


def test_toml_places():
    text = """top = '''
[not.a] = "table" ''' # [nor] this
[[list]]
"a b".c = [ [1.5], # note
  {d = "x,]", e = []}, ]
[[list]]
[list.inner]
f = 1979-05-27 07:32:00Z
[last]"""
    assert tomli.loads(text)["list"][0]["a b"]["c"][1]["d"] == "x,]"
    lines = {path: line for path, line, _ in places(text)}
    first = ("list", 0, "a b", "c")
    assert lines == {
        ("top",): 1,
        ("list", 0): 3,
        **{(*first, *rest): 4 for rest in [(), (0,), (0, 0)]},
        **{(*first, *rest): 5 for rest in [(1,), (1, "d"), (1, "e")]},
        ("list", 1): 6,
        ("list", 1, "inner"): 7,
        ("list", 1, "inner", "f"): 8,
        ("last",): 9,
    }


def test_xml_in_the_single_byte_encoding_that_it_declares():
    text = '<?xml version="1.0" encoding="ISO-8859-1"?><name>Zo\u00eb</name>'
    assert decode(text.encode("latin-1"), "pom.xml") == text
