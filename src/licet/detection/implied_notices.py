"""Names that stand for a notice, though no sentence grants them: titles, captions and the names of files."""

from __future__ import annotations

import posixpath
import re
from bisect import bisect_left
from collections.abc import Sequence
from itertools import chain

from licet.detection import vocabulary
from licet.detection.agreements import is_contract
from licet.detection.matches import Match, match_at
from licet.detection.name_programs import license_of_program
from licet.detection.names import Name, find_names
from licet.detection.notice_grants import is_unmistakable
from licet.detection.notices import TITLE_SCORE, without_names
from licet.detection.prose import Sentence, has_code, header_end, opening_comments_end
from licet.detection.words import FileText, split_words
from licet.expressions.families import is_vague
from licet.expressions.names import named_license

TITLE_REACH = 600  # characters between a title and its text
TOP = 500  # characters, in which a name by itself is the file's header
_OPENING = 3  # sentences
_MOST_LICENSES = 4  # names in a caption; more are a table of licenses
_MOST_PROPER_NAMES = 8  # words for authors and projects in a caption

COMPARES = re.compile(r"(?i)compatib|\b(?:unlike|similar|than|such as|not|instead)\b")
# "Our license is based on the MIT license"
_DERIVES = re.compile(r"(?i)\b(?:based|derived|modifi\w+|variant|inspired|adapted|except\w*|but)\b")
_HEADING = re.compile(r"(?i)(?:copyright (?:and|&) )?licen[sc](?:e|ing)\W*")
# A caption may also say where the code is from: "Adapted from zq, MIT license".
_CAPTION_WORDS = vocabulary.HARMLESS | frozenset(
    split_words("based adapted taken copied borrowed ported written fork appear stated free system systems")
)
# These make a sentence about what someone might do, or about other software.
_NO_CAPTION = re.compile(
    r"(?i)\b(?:if|when|whether|shall|must|will|recommend|prefer|example|examples|sample|dependencies|external\w*"
    r"|use[sd]?|using|we|you|other|some|e\.g|returns?|faq)\b|[?={}]|\w\("
)
# Without one of these, "GPL" may be a register or a product's name.
_ON_LICENSING = re.compile(
    r"(?i)\blicen[sc]|copy(?:right|ing|left)|\(c\)|©|\b(?:19|20)\d\d\b|\b(?:under|is|are|terms)\b"
)
# "Changed the license to ...", where a capital makes no name.
_OPENS_WITH_A_VERB = re.compile(r"\W*(?P<word>[A-Z][a-z]+) (?!is\b|are\b|by\b)[a-z]")
_PATH = re.compile(r"\S*\w[._/@]\w\S*")
_LINE_COMMENT = re.compile(r"[ \t]*(?://|/\*|# )")
# What is left of LICENSE-MIT.txt, MIT-LICENSE and COPYING.GPL2 is the license's name.
_OF_ANY_FILE_NAME = re.compile(r"(?i)[._-]?(?:(?<!un)licen[sc]e|copying)[._-]?")

# The matches of each sentence. A notice or a name comes first.
Statements = list[list[Match]]


def adopt_implied_notices(
    statements: Statements, file: FileText, prose: list[Sentence], found: list[Match], is_license: bool
) -> None:
    """Turns into notices the names that can only be there to say what the file is under."""
    _adopt_titles(statements, found, is_license)
    if _is_silent(statements, found):
        _adopt_name_below_heading(statements, prose)
    if _is_silent(statements, found):
        _adopt_opening_name(statements, file, prose)
    if _is_silent(statements, found) and not is_license:
        _adopt_captions(statements, file, prose)
    if _is_silent(statements, found) and not is_license:
        _adopt_name_of_target(statements)


def _is_silent(statements: Statements, found: list[Match]) -> bool:
    """Whether nothing in the file has granted a license so far."""
    return not found and not any(match.matcher == "notice" for match in chain(*statements))


def _adopt_titles(statements: Statements, found: list[Match], is_license: bool) -> None:
    """A name by itself is a notice after an introduction, and where the file says nothing else of its license."""
    starts = sorted(match.start for match in found if match.matcher == "text")
    is_silent = _is_silent(statements, found)
    is_announced = False
    for matches in statements:
        if matches and (title := matches[0]).rule == "name:title":
            following = bisect_left(starts, title.end)
            heads_a_text = following < len(starts) and starts[following] - title.end < TITLE_REACH
            # Unlike "MIT", "MIT License" and "GPL 2.0" can only be about a license.
            is_header = is_silent and title.start < TOP and bool(re.search(r"(?i)licen|\d", title.text))
            if not heads_a_text and (is_announced or is_header or (is_license and not starts)):
                matches[0] = title._replace(matcher="notice", rule="notice:title", score=TITLE_SCORE)
        else:
            is_announced = any(match.matcher in ("introduction", "choice") for match in matches)


def _adopt_name_below_heading(statements: Statements, prose: list[Sentence]) -> None:
    """The sentence below the heading "License" grants the one license that it names, in whatever words or language."""
    for heading, sentence, matches in zip(prose, prose[1:], statements[1:], strict=False):
        if not matches or matches[0].rule != "name" or not _HEADING.fullmatch(heading.text):
            continue
        is_one_license = isinstance(matches[0].expression, str)
        if is_one_license and not COMPARES.search(sentence.text) and not _DERIVES.search(sentence.text):
            matches[0] = matches[0]._replace(matcher="notice", rule="notice:title", score=TITLE_SCORE)


def _adopt_opening_name(statements: Statements, file: FileText, prose: list[Sentence]) -> None:
    """A file that opens with a name is under that license, if the name is one that a manifest may give."""
    for sentence, matches in zip(prose[:_OPENING], statements, strict=False):
        written = " ".join(file.text[sentence.start : sentence.end].split())
        # "Python 2.0" and "curl" are programs.
        if sentence.start >= TOP or not re.search(r"(?i)licen[sc]e|gpl", written) or written.endswith((".", ";")):
            continue
        term = named_license(written)
        if term and not is_vague(term):
            matches[:1] = [match_at(file, sentence.start, sentence.end, "notice", term, TITLE_SCORE, "notice:title")]


def _adopt_captions(statements: Statements, file: FileText, prose: list[Sentence]) -> None:
    """A header may give its license with no verb: "(c) Zq, GPL 2", "BSD 3-Clause license, see LICENSE"."""
    named = [index for index, matches in enumerate(statements) if matches and matches[0].rule in ("name", "name:title")]
    if not named:
        return
    is_source = has_code(file.text)
    end = opening_comments_end(file) if is_source else header_end(file)
    if is_contract(file.plain[:end]):
        return
    for index in named:
        sentence = prose[index]
        is_comment = is_source and _LINE_COMMENT.match(file.text, file.line_start(sentence.start))
        names = find_names(sentence.text, file.text[sentence.start : sentence.end])
        # "Copyright 1999 Zq. GPL."
        is_on_licensing = any(_ON_LICENSING.search(each.text) for each in prose[max(0, index - 1) : index + 1])
        if (sentence.start < end or is_comment) and is_on_licensing and _is_caption(sentence.text, names):
            name = statements[index][0]
            statements[index][0] = name._replace(matcher="notice", rule="notice:caption", score=TITLE_SCORE)


def _is_caption(text: str, names: Sequence[Name]) -> bool:
    """Whether a sentence has only licenses, holders, origins and the words that point at a license's text."""
    if COMPARES.search(text) or _NO_CAPTION.search(text):
        return False
    opening = _OPENS_WITH_A_VERB.match(text)
    if opening and opening["word"].lower() not in _CAPTION_WORDS and names and names[0].start > opening.start("word"):
        return False
    if not 0 < len(names) <= _MOST_LICENSES or not all(is_unmistakable(text, name) for name in names):
        return False
    # "Based on zq (MIT license)" gives the license of zq, and "based on the MIT license" gives none.
    if _DERIVES.search(re.split(r"[,(]", text[: names[0].start])[-1]):
        return False
    words = re.findall(r"[^\W\d_]{2,}", _PATH.sub(" ", without_names(text)))
    others = [word for word in words if not _CAPTION_WORDS.issuperset(split_words(word))]
    return len(others) <= _MOST_PROPER_NAMES and not any(word.islower() or _DERIVES.match(word) for word in others)


def _adopt_name_of_target(statements: Statements) -> None:
    """A file that only points at LICENSE-MIT is under that license, whether or not the other file is at hand."""
    pointing = [(matches, match) for matches in statements for match in matches if match.target]
    terms = {_license_of_file(match.target or "") for _, match in pointing} - {None}
    if len(terms) != 1:
        return
    term = terms.pop()
    for matches, match in pointing:
        if _license_of_file(match.target or "") and not matches[0].rule.endswith("aside"):
            notice = match._replace(matcher="notice", rule="notice:title", expression=term, score=TITLE_SCORE)
            matches.insert(0, notice._replace(target=None))
            return


def _license_of_file(path: str) -> str | None:
    name = posixpath.basename(path)
    if name.endswith(".h"):  # "See the copyright notice in zlib.h"
        return license_of_program(name.removesuffix(".h"))
    rest = _OF_ANY_FILE_NAME.sub("", re.sub(r"\.(?:txt|md|rst|html)$", "", name))
    names = find_names(rest)
    if len(names) == 1 and names[0].start == 0 and names[0].end >= len(rest):
        return names[0].terms[0]
    return None
