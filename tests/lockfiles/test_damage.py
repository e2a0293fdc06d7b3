"""Damaged lockfiles give a message or all their packages: never a traceback, and never a silent loss."""

import copy
import random

import pytest

from tests.lockfiles.damage import is_silent, read_damaged
from tests.lockfiles.reading import as_bytes, lockfile_in, read, refusal
from tests.lockfiles.samples import SAMPLES

ODD_VALUES = [7, True, "text", ["text"], [["text"]], {"key": "text"}]
ODD_BYTES = [*(bytes([byte]) for byte in b"\"'[]{}():,#@/\\&*-= \t\n\0\xff"), b"", b"9", b"null"]


def loses_silently(files, damaged):
    lockfile = read_damaged(files | {lockfile_in(files): damaged})
    return is_silent(lockfile) and len(lockfile.packages) < len(read(files).packages)


def lockfile_lines(sample):
    return as_bytes(SAMPLES[sample][lockfile_in(SAMPLES[sample])]).splitlines(keepends=True)


# Between two statements of a go.mod, or two entries of a pylock.toml, any cut leaves a valid file.
@pytest.mark.parametrize("sample", sorted(SAMPLES.keys() - {"go", "pylock"}))
def test_a_cut_at_any_line_is_noticed(sample):
    lines = lockfile_lines(sample)
    assert [end for end in range(len(lines)) if loses_silently(SAMPLES[sample], b"".join(lines[:end]))] == []


@pytest.mark.parametrize("sample", SAMPLES)
def test_conflict_markers_are_named(sample):
    lines = lockfile_lines(sample)
    path = lockfile_in(SAMPLES[sample])
    text = b"".join([*lines[:2], b"<<<<<<< HEAD\n", lines[2], b"=======\n>>>>>>> other\n", *lines[3:]])
    assert refusal(SAMPLES[sample] | {path: text}).startswith(f"{path}:3: the file has merge conflict markers")


@pytest.mark.parametrize("sample", SAMPLES)
def test_an_empty_or_foreign_file_is_never_taken_for_one_without_packages(sample):
    for text in (b"", b"\n", b"{}", b"[]", b"<html>Not Found</html>", b"version https://example.test/lfs\noid 1\n"):
        assert not loses_silently(SAMPLES[sample], text), text


@pytest.mark.parametrize("sample", SAMPLES)
def test_no_field_keeps_the_password_of_an_address(sample):
    files = {path: as_bytes(content) for path, content in SAMPLES[sample].items()}
    lockfile = read({path: data.replace(b"https://", b"https://user:hunter2@") for path, data in files.items()})
    assert len(lockfile.packages) == len(read(files).packages)
    assert "hunter2" not in repr(lockfile)


def slots(value):
    """Each container within a JSON value, with each of its keys or indexes."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from slots(value[key])


@pytest.mark.parametrize(
    "sample", [name for name, files in SAMPLES.items() if isinstance(files[lockfile_in(files)], dict)]
)
def test_a_value_of_the_wrong_type_loses_no_package(sample):
    document = copy.deepcopy(SAMPLES[sample][lockfile_in(SAMPLES[sample])])
    losses = []
    for container, key in list(slots(document)):
        original = container[key]
        for container[key] in [odd for odd in ODD_VALUES if type(odd) is not type(original)]:
            losses += [(key, container[key])] * loses_silently(SAMPLES[sample], document)
        container[key] = original
    assert losses == []


@pytest.mark.parametrize("sample", SAMPLES)
def test_seeded_mutations_of_any_file_give_a_result_or_a_message(sample):
    chance = random.Random(sample)
    results = set()
    for _ in range(120):
        path = chance.choice(sorted(SAMPLES[sample]))
        data = as_bytes(SAMPLES[sample][path])
        for _ in range(chance.randint(1, 3)):
            start = chance.randrange(len(data))
            data = data[:start] + chance.choice(ODD_BYTES) + data[start + chance.choice([0, 1, 1, 20]) :]
        results.add(is_silent(read_damaged(SAMPLES[sample] | {path: data})))
    assert results == {True, False}


@pytest.mark.parametrize(
    ("path", "text", "words"),
    [
        ("package-lock.json", "[" * 100_000, "nested too deeply"),
        ("bom.json", '{"bomFormat": "CycloneDX"' + ', "components": [{"a": 1' * 50_000, "nested too deeply"),
        ("package-lock.json", '{"lockfileVersion": ' + "9" * 100_000 + "}", "number that is too long"),
        ("bun.lock", '{"a": ' + '/*"\\' * 100_000, "JSON"),
        ("Cargo.lock", "a = " + "[" * 100_000, "nested too deeply"),
        ("uv.lock", "a = " + "{b = " * 100_000, "nested too deeply"),
        ("pnpm-lock.yaml", "a: " + "[" * 100_000, "nested too deeply"),
        ("pnpm-lock.yaml", "- " * 100_000, "nested too deeply"),
        ("pnpm-lock.yaml", "a: &a [x, x]\nb: [*a, *a]\n", "pnpm-lock.yaml:1: licet does not read YAML anchors"),
        ("Podfile.lock", "PODS:\n  - *a\n", "Podfile.lock:2: licet does not read YAML anchors"),
        ("yarn.lock", "__metadata: !!python/object:a.b {}\n", "yarn.lock:1: licet does not read YAML anchors"),
    ],
    ids=lambda value: value[:20],
)
def test_bombs_are_refused(path, text, words):
    assert words in refusal({path: text.encode()})
