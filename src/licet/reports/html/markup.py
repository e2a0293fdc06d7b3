"""Builds HTML elements. Every string is escaped as text, unless this module made it."""

import re
from collections.abc import Mapping, Sequence
from html import escape

from licet.terminal import plain

_MAX_TEXT_LENGTH = 2000
_CODE_SPAN = re.compile(r"`([^`]+)`")  # `licet list`


class Markup(str):
    """HTML that is safe as it stands."""


def printable(text: str) -> str:
    """Returns untrusted text, cut to length, with nothing in it that hides or reorders its neighbors."""
    return plain(text, _MAX_TEXT_LENGTH)


def tag(element: str, /, *children: str | None, **attributes: str) -> Markup:
    """Returns an element with its children, of which None is left out.

    `element` is a name with any classes, and an attribute's `_` stands for `-`:
    `tag("p.note", "a < b", aria_hidden="true")` is `<p aria-hidden="true" class="note">a &lt; b</p>`.
    """
    name, *classes = element.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    start_tag = f"<{name}"
    for key, value in attributes.items():
        start_tag += f' {key.replace("_", "-")}="{escape(printable(value))}"'
    start_tag += ">"
    if name == "input":  # has no end tag
        return Markup(start_tag)
    inner = "".join(_as_markup(child) for child in children if child)
    return Markup(f"{start_tag}{inner}</{name}>")


def _as_markup(child: str) -> str:
    if isinstance(child, Markup):
        return child
    return escape(printable(child))


def with_code(text: str) -> list[str]:
    """Returns a sentence as children for `tag`, with what it has in backticks as `code` elements."""
    children: list[str] = []
    # Splitting at a pattern with one group gives text, code, text, and so on.
    for index, part in enumerate(_CODE_SPAN.split(text)):
        if index % 2 == 0:
            children.append(part)
        else:
            children.append(tag("code", part))
    return children


def section(id: str, heading: str, *children: str | None) -> Markup:
    """Returns a `section` element that is labelled by its heading."""
    heading_id = f"{id}-heading"
    return tag("section", tag("h2", heading, id=heading_id), *children, id=id, aria_labelledby=heading_id)


def table(css_class: str, headings: Sequence[str], rows: Sequence[Markup]) -> Markup:
    """Returns a `table` element with a row of column headings above the `tr` elements in `rows`."""
    heading_cells = [tag("th", heading, scope="col") for heading in headings]
    return tag(f"table.{css_class}", tag("thead", tag("tr", *heading_cells)), tag("tbody", *rows))


def description_list(descriptions: Mapping[str, Sequence[Markup]]) -> Markup:
    """Returns a `dl` element with each label and the elements that describe it."""
    children = []
    for label, elements in descriptions.items():
        children.append(tag("dt", label))
        children.append(tag("dd", *elements))
    return tag("dl", *children)
