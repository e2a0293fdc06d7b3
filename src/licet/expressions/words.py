"""Reduces a license name to its key words, so that spellings of one name become equal."""

import re

from licet.expressions.name_tables import FILLER_WORDS, SHORT_FORMS

# A number, the letters before a version, or other letters: "gplv2.1" has "gpl", "v" and "2.1".
_WORD = r"\d+(?:\.\d+)*|[a-z]+?(?=v\d)|[^\W\d_]+"
# The end of "2.0" and "1.0.0".
_FINAL_ZEROS = r"(?:\.0)+$"


def key_words(text: str) -> str:
    """Returns the words of a name that tell which license it is: `The GNU GPLv2.0 License` gives `gpl 2`."""
    words = []
    for word in re.findall(_WORD, text.lower().replace("gnu public", "general public")):
        if word.endswith(".0"):
            words.append(re.sub(_FINAL_ZEROS, "", word))
        elif word not in FILLER_WORDS:
            words.append(word)
    return " ".join(words)


def with_short_forms(words: str) -> str:
    """Returns key words with SPDX's abbreviations put in: `lesser general public 3` gives `lgpl 3`."""
    padded = f" {words} "
    for phrase, short_form in SHORT_FORMS.items():
        if phrase in padded:
            padded = padded.replace(f" {phrase} ", f" {short_form} ")
    return padded.strip()


def is_number(word: str) -> bool:
    """Whether a key word is a version, a year or a count."""
    return word[0].isdigit()


def with_version_last(words: str) -> str:
    """Returns key words with their numbers at the end: `2 apache` gives `apache 2`."""
    return " ".join(sorted(words.split(), key=is_number))


def run_together(words: str) -> str:
    """Returns key words with no space between letters: `ms pl` and `mspl` both give `mspl`."""
    return re.sub(r"(?<=\D) (?=\D)", "", words)


def may_be_a_list(text: str) -> bool:
    """Whether a text has a sign that may separate two names. The comma of "EPL, Version 2.0" does not."""
    if "," in text and re.search(r"(?i),(?! ?(?:version|ver|v)?[. ]*\d)", text):
        return True
    return "/" in text or ";" in text
