"""What a grant in a license file covers, as told by its own sentence and by the lines before it."""

from __future__ import annotations

import re

from licet.detection import unshipped
from licet.detection.filenames import is_unshipped_path
from licet.detection.matches import Match
from licet.detection.names import find_names
from licet.model.tuples import NamedTuple

_REACH = 2000  # characters before a grant in which its heading is looked for
_LONGEST_NAME = 60  # characters
_LONGEST_HEADING = 8  # words

# "Name: libzq"
_NAME_FIELD = re.compile(r"(?im)^[ \t*#-]*(?:name|package|component|library|project|module)[ \t]*:[ \t]*(?P<name>\S.*)")
# "Files: lib/*", or "Following applies to:" with one path on each of the next lines
_FILES_FIELD = re.compile(
    r"(?im)^[ \t*#-]*(?:files?|.{0,40}\bappl(?:y|ies) to)[ \t]*:\s*(?P<name>\S.*(?:\n[ \t*-]*\S*[/.*]\S*[ \t]*$)*)"
)
# "This product bundles libzq", "License for libzq:", "The files in vendor/zq"
_NAMING_PHRASE = re.compile(
    r"(?i)\b(?:(?:bundle[sd]|vendor(?:s|ed)|embeds)(?: a copy of)?|licen[sc]e(?: notice)? for"
    r"|(?:code|software|files?|portions?) (?:\w+ )?(?:from|of|in|under))"
    r"\s+(?:the\s+)?[`'\"*]*(?P<name>[\w@][\w@./+-]*\w)"
)
_NO_NAME = re.compile(r"(?i)th(?:is|at|ese)|following|terms|which|other|an|it|with|in|more")
# "libzq is redistributed within this package."
_IS_BUNDLED = re.compile(r"(?m)^(?P<name>[\w+.-]+)(?: library)? (?:is|are) (?:redistributed|bundled|included)\b")
# "-----", "=====", "* * *"
_RULE = re.compile(r"[ \t]*(?:[-=*_~#+] ?){3,}\s*")
# "## libzq", "%% libzq NOTICES BEGIN HERE", "--- libzq ---", "**libzq**"
_MARKED_HEADING = re.compile(r"[ \t]*(?:#{1,6} |%% |[-=]{2,} ?\w|\*\*\w)")
# What a heading says besides a name: "Third-party license notices for libzq"
_HEADING_FILLER = re.compile(
    r"(?i)(?<![\w@./-])(?:the|licen[sc](?:es?|ing)|notices?|information|terms|conditions|and|for|of|begins?|here|full"
    r"|block|texts?|copyright|third.party|software|agreement|disclaimer|version|v?[\d.]+|end|original|summary|appendix"
    r"|january|february|march|april|may|june|july|august|september|october|november|december)"
    r"(?![\w@/-])"
)
# What is left of "docs/GPLv2.TXT" or "COPYING.GPL" without the license's name
_TEXT_FILE = re.compile(r"(?i)(?<!\S)(?:(?:\w+/)? ?\.(?:txt|md)|copying[._-]?)(?!\S)")
_NO_HEADING = re.compile(r"(?i)copyright\W+(?:\(c\)|\d)|©|\(c\)|all rights|\bend of\b|\b(?:is|are|you)\b")

# "This software", "All other files", "Except as otherwise noted, zq"
_THE_WHOLE = re.compile(
    r"(?i)^\W*(?:(?:this|the)\s+(?:software|project|package|library|program|work|crate|module|repository"
    r"|(?:source )?code)\s*$|(?:except|unless)\s+(?:as\s+|where\s+)?otherwise)"
)
_THE_REST = re.compile(r"(?i)\b(?:all other (?:files|code)|everything else|the (?:rest|remainder|remaining))\b")
# "The files in lib/zq", "Portions of", "third-party"
_SOME_FILES = re.compile(
    r"(?i)\b(?:portions?|third.party|bundle[sd]|vendored|(?:following|these|some) (?:\w+ )?files|the files? \S+[./]\w"
    r"|following (?:\w+ )?(?:libraries|packages|components|dependencies)"
    r"|(?:files?|code) (?:in|under|from)\b(?! this| the (?:project|repository)))"
)
_ANNOUNCES = re.compile(r"(?i):\s*$|\bfollowing\s+licen[sc]e")
_PRONOUN = re.compile(r"(?i)\W*(?:it|they|these|those)\s*$")
_PARAGRAPH_BREAK = re.compile(r"\n[^\w\n]*\n|\n(?=[ \t]*[-*] )")


class Subject(NamedTuple):
    """What a grant covers."""

    start: int  # where the words about it begin
    name: str | None = None
    words: str = ""  # the subject of the grant's own sentence
    is_scoped: bool = False  # the file says that it covers only some files
    has_heading: bool = False  # a heading or field opens it, so the sentences after that are about it too
    ships: bool = True  # False for tests, examples, docs and build tools
    announces: bool = False  # its sentence leads up to a list, or to some source headers
    is_bare: bool = False  # no word stands between the grant before it and its text

    @property
    def is_the_rest(self) -> bool:
        """Whether it is all that other grants leave over."""
        return bool(_THE_REST.search(self.words))

    @property
    def is_the_whole(self) -> bool:
        """Whether the grant says that it covers the work itself."""
        return not self.has_heading and (self.is_the_rest or bool(_THE_WHOLE.search(self.words)))


def subject_of(text: str, after: int, grant: Match) -> Subject:
    """Returns what a grant covers. `after` is where the grant before it ends."""
    begin = min(grant.start, max(after, grant.start - _REACH))
    lead = text[begin : grant.start]
    subject = _from_fields(lead, begin) or _from_heading(lead, begin)
    if subject and subject.is_scoped:
        return subject

    sentence = _last_paragraph(lead.rstrip())  # a text has no sentence but the one that introduces it
    start = begin + len(lead.rstrip()) - len(sentence)
    if grant.matcher == "notice":
        sentence = grant.text
        start = grant.start - len(_last_paragraph(lead))
    words = unshipped.words_before_verb(sentence)
    subject = (subject or Subject(start))._replace(
        words=words,
        announces=bool(_ANNOUNCES.search(sentence)),
        is_bare=grant.matcher == "text" and _is_blank(lead, follows_a_grant=after > 0),
    )

    # A file that opens with "These scripts are under the GPL" belongs to a package of scripts.
    is_self_description = after == 0 and words.lower().startswith(("this ", "these "))
    if is_self_description and unshipped.is_unshipped(words):
        return subject
    if unshipped.is_unshipped(words) or _continues_unshipped(text, grant, words):
        return subject._replace(is_scoped=True, ships=False)
    if grant.matcher == "notice" and unshipped.is_on_outside_library(_last_paragraph(lead), sentence):
        return subject._replace(is_scoped=True, ships=False)
    if unshipped.is_on_unshipped(sentence) or _is_led_up_to_as_unshipped(text, grant, lead):
        return subject._replace(is_scoped=True, ships=False)
    is_scoped = (grant.for_a_part and grant.matcher != "text") or bool(_SOME_FILES.search(sentence))
    if _THE_REST.search(sentence):
        return subject._replace(words=f"{words} the rest")
    if not is_scoped or (_THE_WHOLE.search(words) and not _SOME_FILES.search(sentence)):
        return subject
    return subject._replace(is_scoped=True, name=_name_in(sentence) or subject.name)


def _from_fields(lead: str, begin: int) -> Subject | None:
    named = _last(_NAME_FIELD, lead)
    files = _last(_FILES_FIELD, lead)
    field = named or files
    if field is None:
        return None
    paths = []
    if files:
        paths = re.findall(r"[^\s,]*[^\s,-]", files["name"])
    if not named and paths == ["*"]:
        return Subject(begin + field.start(), words="this software")
    ships = not paths or not all(map(is_unshipped_path, paths))
    name = _tidy(field["name"].partition("\n")[0])
    return Subject(begin + field.start(), name, is_scoped=True, has_heading=True, ships=ships)


def _from_heading(lead: str, begin: int) -> Subject | None:
    """Takes the first heading that names something other than a license."""
    position = begin
    follows_rule = False
    lines = lead.split("\n")
    for line, following in zip(lines, [*lines[1:], ""], strict=True):
        if _RULE.fullmatch(line):
            follows_rule = True
        elif line.strip():
            is_heading = follows_rule or _MARKED_HEADING.match(line) or _RULE.fullmatch(following)
            follows_rule = False
            if is_heading and (_IS_BUNDLED.match(line) or not _NO_HEADING.search(line)):
                name = _name_in_heading(line)
                if name and unshipped.is_unshipped_heading(name):
                    return Subject(position, name, is_scoped=True, has_heading=True, ships=False)
                if name:
                    return Subject(position, name, has_heading=True)
        position += len(line) + 1
    return None


def _name_in_heading(line: str) -> str | None:
    bundled = _IS_BUNDLED.match(line)
    if bundled:
        return bundled["name"]
    if unshipped.VERB.search(line) and _NAMING_PHRASE.search(line):
        return _name_in(line)
    if len(line.split()) > _LONGEST_HEADING:
        return None
    line = " ".join(re.sub(r"\(?https?://\S+", " ", line).split())
    for license in reversed(find_names(line)):
        line = f"{line[: license.start]} {line[license.end :]}"
    line = _TEXT_FILE.sub(" ", line)
    return _tidy(_HEADING_FILLER.sub(" ", line))


def _name_in(sentence: str) -> str | None:
    for phrase in _NAMING_PHRASE.finditer(sentence):
        name = phrase["name"]
        if not _NO_NAME.fullmatch(name) and not find_names(name):
            return _tidy(name)
    return None


def _tidy(name: str) -> str | None:
    name = " ".join(name.split(" (")[0].split()).strip(" -=#%*_`'\":;,.()[]<>|/")
    if len(name) < 2 or not re.search(r"[^\W\d]", name):
        return None
    return name[:_LONGEST_NAME]


def _is_led_up_to_as_unshipped(text: str, grant: Match, lead: str) -> bool:
    if grant.matcher == "text":
        return unshipped.is_announced_as_unshipped(lead)
    if unshipped.VERB.match(grant.text) and unshipped.is_announced_as_unshipped(lead):
        return True  # "Released under ..." has no subject of its own
    return unshipped.is_listed_as_unshipped(text, grant.start)


def _continues_unshipped(text: str, grant: Match, words: str) -> bool:
    """Whether a sentence goes on about what its paragraph began with: "The tests use zq_mock. zq_mock is GPL."."""
    if grant.matcher != "notice":
        return False
    before = _last_paragraph(text[max(0, grant.start - _REACH) : grant.start])
    if not unshipped.is_unshipped(unshipped.words_before_verb(before)):
        return False
    identifiers = re.findall(r"\w+[_./]\w+", words)
    return bool(_PRONOUN.match(words)) or any(identifier in before for identifier in identifiers)


def _is_blank(lead: str, *, follows_a_grant: bool) -> bool:
    """Whether there is no word before a grant, other than the last few of the text before it."""
    paragraphs = _PARAGRAPH_BREAK.split(lead, maxsplit=1)
    if follows_a_grant:
        lead = paragraphs[-1]
    return not any(map(str.isalnum, lead))


def _last_paragraph(text: str) -> str:
    return _PARAGRAPH_BREAK.split(text)[-1]


def _last(pattern: re.Pattern[str], text: str) -> re.Match[str] | None:
    found = list(pattern.finditer(text))
    if not found:
        return None
    return found[-1]
