"""Blanks out HTML, RTF and other markup, so that a text reads as it would on the page.

Every function here returns a text of the length that it was given, so an offset holds in both. Line breaks may be
added where the markup stands for one; line numbers are counted in the original.
"""

import re

# Stands for markup that takes no room on the page, until the word that it interrupts has been closed up.
_NO_ROOM = "\0"
_INTERRUPTED_WORD = re.compile(r"(?<![^\W_])[^\W_]+(?:\0+[^\W_]+)+")

_BLOCK_TAGS = frozenset(
    "p h1 h2 h3 h4 h5 h6 hr ol ul dl div pre body head html title blockquote center table para section".split()  # noqa: SIM905
)
_LINE_TAGS = frozenset(("br", "li", "dd", "dt", "tr"))
_INLINE_TAGS = frozenset(("a", "b", "i", "u", "em", "tt", "td", "img", "sub", "sup", "code", "span", "strong", "font"))
_HTML_TAGS = _BLOCK_TAGS | _LINE_TAGS | _INLINE_TAGS
# <a href="x">, </a> or <br/>. A comment sign may stand where a tag goes on in the next line.
_TAG = re.compile(
    r"""<(?P<closes>/)?(?P<name>[A-Za-z][\w:.-]*)
        (?P<attributes>(?:\s[\s*#/]*[\w:.-]+\s*=\s*(?:"[^"<>]*"|'[^'<>]*'|[^\s"'<>]+))*)\s*/?>""",
    re.VERBOSE,
)
_CLOSING_TAG = re.compile(r"</([\w:.-]+)>")
# The address in href="x" or rdf:resource="x".
_LINK_ATTRIBUTE = re.compile(r"""(?i)\b(?:href|url|resource|about)\s*=\s*["']?\s*(?P<address>https?://[^\s"'<>]+)""")
# <license>, <cc:license>, <licenseUrl>, and the tag of <a rel="license">.
_LICENSE_TAG = re.compile(r"""(?i)<(?:\w+:)?(?:package)?licen[sc]e(?:url|expression)?[\s>]|.*\brel=["']licen""")
_LICENSE_FIELD = "License:"
# What a browser does not show, and a POM's note on how an artifact is fetched.
_UNSHOWN = re.compile(
    r"(?i)<!DOCTYPE[^<>]*>|<\?xml[^<>]*>|<style\b[^<>]*>[^<]*</style>|<distribution>\w*</distribution>|<!\[CDATA\["
)
_ENTITY = re.compile(r"&(?:[A-Za-z]{2,8}|#\d{2,6}|#[xX][\dA-Fa-f]{2,5});")

_ESCAPE = re.compile(
    r"""\\n | \\(?=\ ?\n)               # in a string literal: "one\n", or a line that goes on
      | \\f[BIRP] | \\&                 # troff's fonts
      | \{\#[\w-]+\} | \]\(\#[\w-]+\)   # Markdown's anchors: {#terms} and ](#terms)
    """,
    re.VERBOSE,
)

# A manual page's title line, and the requests that set its text: .PP, .br, and the .B of ".B bold words".
_MANUAL_PAGE = re.compile(r"\n\.(?:TH|SH|Sh|br|PP|sp)\b")
_TROFF_REQUEST = re.compile(r"(?m)^\.(?:br|sp|nf|fi|in|ad|na|[A-Z][A-Za-z]?)\b(?: +[+-]?[\d.]+[a-z]?$)?")
_TROFF_LINE_BREAK = re.compile(r"\n\.br(?=\n)")

# In Perl's documentation: "=head1 LICENSE"
_POD_HEADING = re.compile(r"(?m)^=head\d")

_RTF_TOKEN = re.compile(
    r"\\(?P<word>[A-Za-z]+)(?P<number>-?\d{1,9})? ?|\\'(?P<byte>[\da-fA-F]{2})|\\(?P<sign>[\s\S])|[{}]|\n"
)
# Groups that hold no text of the document.
_RTF_TABLES = frozenset(("fonttbl", "colortbl", "stylesheet", "info", "pict", "listtable", "listoverridetable"))
_RTF_CHARACTERS = {
    "par": "\n", "line": "\n", "row": "\n", "page": "\n", "sect": "\n", "\n": "\n",
    "tab": " ", "cell": " ", "bullet": " ", "emspace": " ", "enspace": " ", "~": " ", " ": " ",
    "lquote": "'", "rquote": "'", "ldblquote": '"', "rdblquote": '"', "endash": "-", "emdash": "-", "_": "-",
    "{": "{", "}": "}", "\\": "\\",
}  # fmt: skip


def blank(found: re.Match[str]) -> str:
    """Returns as many spaces as a match is long."""
    return " " * len(found[0])


def without_markup(text: str) -> str:
    """Returns the text with its markup blanked and every line end as `\\n`."""
    if text[:100].lstrip().startswith("{\\rtf"):
        return _closed_up(_without_rtf(text.replace("\r\n", _NO_ROOM + "\n").replace("\r", "\n")))
    text = text.replace("\r\n", " \n").replace("\r", "\n").replace("\u2011", "-")
    if "<" in text:
        text = _without_tags(_UNSHOWN.sub(blank, text))
    if "&" in text:
        text = _ENTITY.sub(_decoded_entity, text)
    if _MANUAL_PAGE.search(text):
        text = _TROFF_REQUEST.sub(blank, _TROFF_LINE_BREAK.sub(blank, text)).replace("\\-", _NO_ROOM + "-")
    if "=head" in text:
        text = _POD_HEADING.sub(blank, text)
    # Soft hyphens and spaces of no width.
    return _closed_up(_ESCAPE.sub(blank, text).replace("\xad", _NO_ROOM).replace("\u200b", _NO_ROOM))


def _closed_up(text: str) -> str:
    """Moves the pieces of each interrupted word together. The word starts where it did."""
    if _NO_ROOM not in text:
        return text
    text = _INTERRUPTED_WORD.sub(lambda word: word[0].replace(_NO_ROOM, "").ljust(len(word[0])), text)
    return text.replace(_NO_ROOM, " ")


def _without_tags(text: str) -> str:
    closed = {name.lower() for name in _CLOSING_TAG.findall(text)}

    def replacement(tag: re.Match[str]) -> str:
        name = tag["name"].lower()
        # <not for resale> and <year> are text.
        if name not in _HTML_TAGS and name not in closed and not tag["attributes"]:
            return tag[0]
        return _shown_for(tag, name)[: len(tag[0])].ljust(len(tag[0]))

    return _TAG.sub(replacement, text)


def _shown_for(tag: re.Match[str], name: str) -> str:
    """What a tag leaves in the text: a break, the address that it links to, or the label of a license field."""
    if name in _BLOCK_TAGS or (tag["closes"] and name.endswith("license")):
        return "\n\n"
    if name in _LINE_TAGS:
        # A line break that the source has as well would make this a paragraph's end.
        is_at_line_end = tag.string.startswith(("\n", " \n"), tag.end())
        return "" if is_at_line_end else "\n"
    shown = ""
    if _LICENSE_TAG.match(tag[0]):
        shown = _LICENSE_FIELD
    link = _LINK_ATTRIBUTE.search(tag[0])
    if link:
        # The address keeps its place, since it is read from the original.
        shown = shown[: link.start("address") - 1].ljust(link.start("address")) + link["address"]
    return shown


def _decoded_entity(entity: re.Match[str]) -> str:
    from html import unescape  # its tables are slow to load, and few texts need them

    character = unescape(entity[0])
    if len(character) != 1 or character.isspace():
        return blank(entity)
    return character.ljust(len(entity[0]), _NO_ROOM)


def _without_rtf(text: str) -> str:
    pieces = []
    depth = 0
    hidden_from = None  # the depth of the group that is being passed over
    at = 0
    for token in _RTF_TOKEN.finditer(text):
        between = text[at : token.start()]
        if hidden_from is None:
            pieces += [between, _rtf_character(token).ljust(len(token[0]), _NO_ROOM)]
        else:
            pieces.append(_NO_ROOM * (token.end() - at))
        at = token.end()

        if token[0] == "{":
            depth += 1
        elif token[0] == "}":
            if depth == hidden_from:
                hidden_from = None
            depth -= 1
        elif hidden_from is None and depth > 1 and (token["word"] in _RTF_TABLES or token["sign"] == "*"):
            hidden_from = depth
    return "".join([*pieces, text[at:]])


def _rtf_character(token: re.Match[str]) -> str:
    """The character that a token shows, if any. The line ends of the file itself show none."""
    if token["byte"]:
        if _follows_unicode_escape(token):
            return ""
        return bytes.fromhex(token["byte"]).decode("cp1252", "replace")
    if token["word"] == "u" and token["number"]:
        character = chr(int(token["number"]) % 0x10000)  # written as a signed 16-bit number
        return character if character.isprintable() else " "
    return _RTF_CHARACTERS.get(token["word"] or token["sign"], "")


def _follows_unicode_escape(token: re.Match[str]) -> bool:
    r"""In `\u233\'e9`, the byte repeats the character for old programs."""
    before = token.string[max(0, token.start() - len(r"\u-32768 ")) : token.start()]
    return bool(re.search(r"\\u-?\d+ ?$", before))
