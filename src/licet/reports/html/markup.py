"""Elements in which every string is text, unless this module made it."""

from __future__ import annotations

import re
from html import escape

from licet.terminal import plain

_LONGEST_TEXT = 2000


class Markup(str):
    """HTML that is safe as it stands."""


def shown(text: str) -> str:
    """Untrusted text with nothing in it that hides or reorders its neighbors."""
    return plain(text, _LONGEST_TEXT)


def tag(element: str, /, *children: str | None, **attributes: str) -> Markup:
    """`element` is a name with any classes, as in `p.note`. An attribute's `_` stands for `-`."""
    name, *classes = element.split(".")
    if classes:
        attributes["class"] = " ".join(classes)
    written = "".join(f' {key.replace("_", "-")}="{escape(shown(value))}"' for key, value in attributes.items())
    inner = "".join(child if isinstance(child, Markup) else escape(shown(child)) for child in children if child)
    return Markup(f"<{name}{written}>" if name == "input" else f"<{name}{written}>{inner}</{name}>")


def prose(text: str) -> list[str]:
    """A sentence with what it has in backticks as code."""
    return [tag("code", part) if index % 2 else part for index, part in enumerate(re.split(r"`([^`]+)`", text))]


def section(id: str, heading: str, *children: str | None) -> Markup:
    return tag("section", tag("h2", heading, id=f"{id}-heading"), *children, id=id, aria_labelledby=f"{id}-heading")


def table(name: str, headings: list[str], rows: list[Markup]) -> Markup:
    head = tag("thead", tag("tr", *(tag("th", heading, scope="col") for heading in headings)))
    return tag(f"table.{name}", head, tag("tbody", *rows))
