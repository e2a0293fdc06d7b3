"""XML as elements with their lines. Nothing is declared or fetched, so there are no bombs and no external entities."""

from xml.parsers import expat

from licet.errors import FileError
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

_MAX_ELEMENTS = 200_000
_MAX_DEPTH = 200
_HINT = "correct the file or download it again"


class Element(NamedTuple):
    """An XML element. Its tag's namespace prefix is left out."""

    tag: str
    line: int
    children: list["Element"]
    text_parts: list[str]
    attributes: dict[str, str]  # by their names as written, such as `Include` or `xsi:nil`
    comments: list[str]  # those directly inside it

    @property
    def text(self) -> str:
        """The element's own text, without that of its children and without space around it."""
        return "".join(self.text_parts).strip()

    def all(self, *tags: str) -> list["Element"]:
        """Returns the elements at a path of tags below this one, as in `pom.all("licenses", "license")`."""
        elements = [self]
        for tag in tags:
            elements = [child for element in elements for child in element.children if child.tag == tag]
        return elements

    def value(self, *tags: str) -> str:
        """Returns the text of the first element at a path of tags; empty if there is none."""
        elements = self.all(*tags)
        if not elements:
            return ""
        return elements[0].text


def parse_xml(text: str, path: str, root: str) -> Element:
    """Parses the text of the file at `path`, and returns its outermost element.

    Raises FileError if the XML is invalid or over a limit, declares entities, or that element's tag is not `root`.
    """
    start = len(text) - len(text.lstrip())  # expat allows no space before the XML declaration
    parser = expat.ParserCreate()
    builder = _Builder(parser, path, skipped_lines=text.count("\n", 0, start))
    parser.buffer_text = True
    parser.UseForeignDTD(True)  # none is loaded; it only turns an undeclared entity from an error into an event
    parser.StartElementHandler = builder.start_element
    parser.EndElementHandler = builder.end_element
    parser.CharacterDataHandler = builder.add_text
    parser.CommentHandler = builder.add_comment
    parser.SkippedEntityHandler = builder.add_undeclared_entity
    parser.StartDoctypeDeclHandler = builder.check_doctype
    try:
        parser.Parse(text[start:], True)
    except expat.ExpatError as error:
        raise builder.error(f"invalid XML ({expat.ErrorString(error.code)})") from None
    [element] = builder.document.children
    if element.tag != root:
        raise FileError(f"the XML is no <{root}>", at=Location(path, element.line), hint=_HINT)
    return element


class _Builder:
    """Builds elements from expat's events."""

    def __init__(self, parser: expat.XMLParserType, path: str, skipped_lines: int) -> None:
        self._parser = parser
        self._path = path
        self._skipped_lines = skipped_lines
        self._element_count = 0
        self.document = Element("", 0, [], [], {}, [])  # the parent of the outermost element
        self._open_elements = [self.document]

    def start_element(self, tag: str, attributes: dict[str, str]) -> None:
        self._element_count += 1
        if self._element_count > _MAX_ELEMENTS or len(self._open_elements) > _MAX_DEPTH:
            raise self.error(f"the XML is over the limit of {_MAX_ELEMENTS:,} elements or {_MAX_DEPTH} levels")
        _prefix, _, local_name = tag.rpartition(":")
        element = Element(local_name, self._line(), [], [], attributes, [])
        self._open_elements[-1].children.append(element)
        self._open_elements.append(element)

    def end_element(self, _tag: str) -> None:
        self._open_elements.pop()

    def add_text(self, text: str) -> None:
        self._open_elements[-1].text_parts.append(text)

    def add_comment(self, text: str) -> None:
        self._open_elements[-1].comments.append(text)

    def add_undeclared_entity(self, name: str, _is_parameter: object) -> None:
        """Maven accepts HTML's entities, such as `&oslash;`, and published POMs use them."""
        from html import unescape  # its table of entities is slow to import, and few files need it

        self.add_text(unescape(f"&{name};"))

    def check_doctype(self, _name: str, _system_id: object, _public_id: object, has_declarations: bool) -> None:
        if has_declarations:
            raise self.error("the XML declares entities or other markup of its own, which licet does not expand")

    def error(self, message: str) -> FileError:
        return FileError(message, at=Location(self._path, self._line()), hint=_HINT)

    def _line(self) -> int:
        return self._skipped_lines + self._parser.CurrentLineNumber
