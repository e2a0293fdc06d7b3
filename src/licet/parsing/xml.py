"""XML as elements with their lines. Nothing is declared or fetched, so there are no bombs and no external entities."""

from __future__ import annotations

from typing import NamedTuple
from xml.parsers import expat

from licet.errors import FileError
from licet.model.diagnostics import Location

_MOST_ELEMENTS = 200_000
_DEEPEST = 200
_HINT = "correct the file or download it again"


class Element(NamedTuple):
    tag: str
    line: int
    children: list[Element]
    pieces: list[str]

    @property
    def text(self) -> str:
        return "".join(self.pieces).strip()

    def all(self, *tags: str) -> list[Element]:
        """The elements at a path of tags below this one."""
        found = [self]
        for tag in tags:
            found = [child for element in found for child in element.children if child.tag == tag]
        return found

    def value(self, *tags: str) -> str:
        """The text of the first of them; empty if there is none."""
        return next((element.text for element in self.all(*tags)), "")


class _Builder:
    def __init__(self, parser: expat.XMLParserType, path: str, lines_before: int) -> None:
        self._parser, self._path, self._lines_before = parser, path, lines_before
        self._count = 0
        self.open = [Element("", 0, [], [])]

    def start(self, tag: str, _: object) -> None:
        self._count += 1
        if self._count > _MOST_ELEMENTS or len(self.open) > _DEEPEST:
            raise self.error(f"the XML is over the limit of {_MOST_ELEMENTS:,} elements or {_DEEPEST} levels")
        element = Element(tag.rpartition(":")[2], self._line, [], [])
        self.open[-1].children.append(element)
        self.open.append(element)

    def end(self, _: str) -> None:
        self.open.pop()

    def characters(self, text: str) -> None:
        self.open[-1].pieces.append(text)

    def undeclared_entity(self, name: str, _: object) -> None:
        """Maven accepts HTML's entities, and published POMs use them."""
        from html import unescape

        self.characters(unescape(f"&{name};"))

    def doctype(self, _name: str, _system: object, _public: object, has_declarations: bool) -> None:
        if has_declarations:
            raise self.error("the XML declares entities or other markup of its own, which licet does not expand")

    def error(self, message: str) -> FileError:
        return FileError(message, at=Location(self._path, self._line), hint=_HINT)

    @property
    def _line(self) -> int:
        return self._lines_before + self._parser.CurrentLineNumber


def parse_xml(text: str, path: str, root: str) -> Element:
    """Raises FileError unless the text is XML whose outermost element is `root`."""
    start = len(text) - len(text.lstrip())
    parser = expat.ParserCreate()
    builder = _Builder(parser, path, text.count("\n", 0, start))
    parser.buffer_text = True
    parser.UseForeignDTD(True)  # none is loaded; it only turns an undeclared entity from an error into an event
    parser.StartElementHandler = builder.start
    parser.EndElementHandler = builder.end
    parser.CharacterDataHandler = builder.characters
    parser.SkippedEntityHandler = builder.undeclared_entity
    parser.StartDoctypeDeclHandler = builder.doctype
    try:
        parser.Parse(text[start:], True)
    except expat.ExpatError as error:
        raise builder.error(f"invalid XML ({expat.ErrorString(error.code)})") from None
    [element] = builder.open[0].children
    if element.tag != root:
        raise FileError(f"the XML is no <{root}>", at=Location(path, element.line), hint=_HINT)
    return element
