"""Each short cut of the matcher gives what the long way gives."""

import random
import re
from importlib import metadata

import pytest

from licet.detection import (
    THRESHOLD,
    agreements,
    alignment,
    corpus,
    grading,
    harmless,
    restrictions,
    text_index,
    texts,
    unknown_licenses,
    vocabulary,
)
from licet.detection.cues import AnyOf, spans_of
from licet.detection.detector import detect
from licet.detection.filenames import is_license_file
from licet.detection.grading import Grade, Place, Setting
from licet.detection.words import FileText, split_words

HOLDERS = ("Zq Labs", "Ada Quux", "The Zq Authors", "Øyvind Zq <zq@example.test>", "Zq, Inc. and contributors")
RIDERS = (
    "not for commercial use",
    "You may not use it in banks.",
    "Each user owes a fee.",
    "for evaluation only",
    "Unauthorized copying is prohibited.",
    "Kommerzielle Nutzung ist untersagt.",
    "本软件禁止用于商业用途",
)


@pytest.fixture(scope="module")
def real_texts():
    """The short license files of the packages that are installed to run the tests."""
    files = [file for each in metadata.distributions() for file in each.files or () if is_license_file(file.name)]
    found = sorted({file.locate().read_text("utf-8", "replace") for file in files if file.locate().is_file()})
    found = [text for text in found if 500 < len(text) < 12_000]
    assert len(found) > 30
    return found


def edited(text, chance):
    """The text with another holder, and perhaps a rider beside the name or a word added, dropped or replaced."""
    holder = f"Copyright (c) {chance.randrange(1990, 2030)} {chance.choice(HOLDERS)}"
    if chance.random() < 0.3:
        holder += f", {chance.choice(RIDERS)}"
    words = re.sub(r"(?m)^Copyright.*", holder, text, count=1).split(" ")
    if chance.random() < 0.5:
        at = chance.randrange(len(words))
        new = chance.choice(["", "not", "zqx", chance.choice(words), chance.choice(RIDERS)])
        words[at : at + chance.randrange(3)] = [new]
    return " ".join(words)


@pytest.mark.parametrize("seed", range(2))
def test_recalled_alignments_give_the_findings_of_fresh_ones(real_texts, seed, monkeypatch):
    chance = random.Random(seed)
    files = [edited(text, chance) for text in chance.sample(real_texts, 20) for _ in range(8)]
    files.append("\n\n".join(chance.choices(files, k=12)))
    alignment._alignments_of.cache_clear()
    quick = [detect(text, THRESHOLD, True) for text in files]
    assert alignment._alignments_of.cache_info().hits > 10

    monkeypatch.setattr(texts, "align", alignment.align_afresh)
    assert quick == [detect(text, THRESHOLD, True) for text in files]


def test_a_rider_in_the_holders_place_is_seen_though_the_alignment_is_recalled(read):
    mit = re.sub(r"(?m)^Copyright.*", "Copyright 2020 {}", corpus.spdx_entries()["MIT"].text)
    assert read(mit.format("Zq, Ada Quux, Bo Quux")) == "MIT"
    before = alignment._alignments_of.cache_info()
    assert read(mit.format("Zq, commercial resale strictly prohibited")) == "MIT AND NOASSERTION"
    assert alignment._alignments_of.cache_info().hits > before.hits


@pytest.mark.parametrize("rare", ["JSON", "BSD-2-Clause-Views", "MITNFA", "BSD-3-Clause-No-Nuclear-License"])
def test_a_rare_license_is_found_in_a_long_list_of_its_common_relatives(rare, monkeypatch):
    names = random.Random(rare).choices(["MIT", "BSD-2-Clause", "BSD-3-Clause"], k=40)
    names.insert(25, rare)
    words = split_words("\n\n".join(corpus.spdx_entries()[name].text for name in names))
    found = texts.best_of(texts.main_index().search(words))
    assert [text.reference.term for text in found] == names

    monkeypatch.setattr(text_index, "_FEW_COPIES", len(words))
    assert found == texts.best_of(texts.main_index().search(words))


@pytest.fixture(scope="module")
def legal_sentences():
    whole = " ".join(entry.text for entry in corpus.spdx_entries().values())
    sentences = random.Random(0).sample(re.split(r"(?<=\.) ", " ".join(whole.split())), 500)
    return [*(sentence[:400] for sentence in sentences), *RIDERS, "It may not be \u017fold, nor L\u0130CENSED."]


def spans(matches):
    return [found.span() for found in matches]


def test_every_list_of_phrases_matches_as_one_pattern_would(legal_sentences):
    modules = (agreements, grading, harmless, restrictions, unknown_licenses, vocabulary)
    lists = [value for module in modules for value in vars(module).values() if isinstance(value, AnyOf)]
    assert len(lists) > 20
    for phrases in lists:
        whole = re.compile(f"{phrases._edge}(?:{'|'.join(phrases._patterns)}){phrases._edge}", re.IGNORECASE)
        assert all(option.pattern for option in phrases._options)
        for sentence in legal_sentences:
            assert spans(phrases.finditer(sentence)) == spans(whole.finditer(sentence)), sentence


def test_cues_are_read_right_off_random_patterns():
    chance = random.Random(0)
    atoms = ("ab", "ba", "abc", "C", " ", "[ab]", r"[\]a|(]", r"\w", r"\(", r"\u0061", ".")
    repeats = ("", "", "", "?", "*", "+", "??", "{0,2}", "{,1}", "{1,2}?", "{2}")

    def pattern(depth):
        if depth == 0 or chance.random() < 0.4:
            return chance.choice(atoms) + chance.choice(repeats)
        inside = "|".join(pattern(depth - 1) + pattern(depth - 1) for _ in range(chance.randint(1, 2)))
        return chance.choice([f"(?:{inside})", f"({inside})?", f"(?!{inside})", f"(?={inside})", f"(?-i:{inside})"])

    matched = 0
    for _ in range(300):
        patterns = [f"{pattern(2)}[abc]{pattern(1)}" for _ in range(2)]
        options, whole = AnyOf(patterns), re.compile("|".join(patterns), re.IGNORECASE)
        for _ in range(20):
            text = "".join(chance.choices(["a", "b", "c", "AB", "abc", " ", "("], k=6))
            first = whole.search(text, 1)
            assert spans(filter(None, [options.search(text, 1)])) == spans(filter(None, [first])), (patterns, text)
            assert options.removed_from(text) == whole.sub(" ", text), (patterns, text)
            matched += bool(first)
    assert matched > 1000


def test_plain_cues_are_found_where_a_pattern_finds_them():
    chance = random.Random(0)
    cues = ("aba", "bb", "cab")
    for _ in range(300):
        text = "".join(chance.choices("abc", k=30))
        assert spans_of(cues, text) == spans(re.finditer("|".join(cues), text))


def test_passing_over_comments_without_cues_changes_no_grade(legal_sentences, monkeypatch):
    grade = grading.grade_in_code.__wrapped__
    quick = [grade(sentence, Setting(), Place.ELSEWHERE) for sentence in legal_sentences]
    assert Grade.RESTRICTION in quick

    monkeypatch.setattr(grading, "may_restrict_anywhere", lambda text: True)
    assert quick == [grade(sentence, Setting(), Place.ELSEWHERE) for sentence in legal_sentences]


def test_words_are_the_runs_of_letters_and_digits_in_any_script():
    chance = random.Random(0)
    for _ in range(300):
        file = FileText("".join(chance.choices("ab1_ -.\n\té©中²\u00a0\u2019\u0301\x1f\x85\udc80\U0001d400", k=30)))
        expected = list(re.finditer(r"[^\W_]+", file.plain))
        assert file.words == [word[0] for word in expected]
        assert [(file.start_of(at), file.end_of(at)) for at in range(len(expected))] == spans(expected)
