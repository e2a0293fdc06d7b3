"""The attribution file as text, Markdown or HTML: what is open, then the packages, then each distinct text once."""

import html
import re
from collections.abc import Iterator
from typing import NamedTuple

from licet.analysis.attribution import Attribution, Credit, Text
from licet.policy.term_rules import shown
from licet.reports import messages
from licet.terminal import plain

_TITLE = "Third-party notices"
_INTRODUCTION = "This software includes the packages below. Their license texts and notices follow the list."
_RULE = "=" * 80
_STYLE = (
    ":root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;max-width:56rem;margin:2rem auto;"
    "padding:0 1rem;overflow-wrap:anywhere}pre{white-space:pre-wrap;border:1px solid #8886;padding:1rem}"
)


class _Item(NamedTuple):
    """One entry of a list: its subject, what is said of it, and its files with the numbers of their texts."""

    name: str
    remark: str
    files: tuple[tuple[str, int], ...] = ()


def _lists(attribution: Attribution) -> Iterator[tuple[str, list[_Item]]]:
    """Each list that has entries, under its heading."""
    credits = attribution.credits
    errors = [each for each in attribution.diagnostics if each.level == "error"]
    lists = {
        "Incomplete: could not be read": [_Item(str(each.location or "error"), each.message) for each in errors],
        "Incomplete: license text missing": [_Item(_name(c), c.missing.reason) for c in credits if c.missing],
        "Not cleared by the license policy": [_Item(_name(c), _standing(c)) for c in credits if not c.chosen],
        "Packages": [_Item(_name(c), _standing(c), c.files) for c in credits],
    }
    return ((heading, items) for heading, items in lists.items() if items)


def _name(credit: Credit) -> str:
    return messages.name_of(credit.result.package)


def _standing(credit: Credit) -> str:
    result = credit.result
    if result.unresolved:
        return f"license unresolved: {result.unresolved.reason}"
    if not credit.chosen:
        return f"{messages.license_of(result)}, denied by the policy"
    option = " AND ".join("unidentified license" if term == "NOASSERTION" else shown(term) for term in credit.chosen)
    offered = messages.license_of(result)
    standing = option if option == offered else f"{option}, chosen from {offered}"
    return f"{standing}, pending review" if result.verdict == "review" else standing


def _holders(text: Text) -> list[str]:
    return [plain(messages.name_of(package)) for package in text.packages]


def _body(text: Text) -> str:
    """The text as it is, but for the characters that would drive a terminal."""
    lines = text.content.replace("\f", "").split("\n")
    return "\n".join("\t".join(map(plain, line.split("\t"))) for line in lines)


def as_text(attribution: Attribution) -> str:
    blocks = [_TITLE.upper(), _INTRODUCTION]
    for heading, items in _lists(attribution):
        blocks.append(f"{_RULE}\n{heading}\n{_RULE}")
        lines = []
        for item in items:
            lines.append(plain(f"{item.name}: {item.remark}"))
            lines += [plain(f"    {path}: text {number}") for path, number in item.files]
        blocks.append("\n".join(lines))
    for text in attribution.texts:
        blocks += ["\n".join([_RULE, f"Text {text.number}, of:", *_holders(text), _RULE]), _body(text)]
    return "\n\n".join(blocks) + "\n"


def as_markdown(attribution: Attribution) -> str:
    blocks = [f"# {_TITLE}", _INTRODUCTION]
    for heading, items in _lists(attribution):
        lines = []
        for item in items:
            links = ", ".join(f"[{_span(path)}](#text-{number})" for path, number in item.files)
            lines.append(f"- {_span(item.name)}: {_span(item.remark)}" + (f" ({links})" if links else ""))
        blocks += [f"## {heading}", "\n".join(lines)]
    for text in attribution.texts:
        fence = _ticks(body := _body(text), 3)
        blocks += [f"## Text {text.number}", ", ".join(map(_span, _holders(text))), f"{fence}text\n{body}\n{fence}"]
    return "\n\n".join(blocks) + "\n"


def _span(text: str) -> str:
    ticks = _ticks(text, 1)
    return f"{ticks} {plain(text)} {ticks}" if "`" in text else f"`{plain(text)}`"


def _ticks(text: str, least: int) -> str:
    """A run of backticks that nothing in the text can close."""
    return "`" * max([least, *(len(run) + 1 for run in re.findall("`+", text))])


def as_html(attribution: Attribution) -> str:
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_TITLE}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_TITLE}</h1>\n<p>{_INTRODUCTION}</p>",
    ]
    for heading, items in _lists(attribution):
        lines += [f"<h2>{heading}</h2>\n<ul>", *map(_html_item, items), "</ul>"]
    for text in attribution.texts:
        lines += [
            f'<h2 id="text-{text.number}">Text {text.number}</h2>',
            f"<p>{html.escape(', '.join(_holders(text)))}</p>",
            f"<pre>{html.escape(_body(text), quote=False)}</pre>",
        ]
    return "\n".join([*lines, "</body>\n</html>\n"])


def _html_item(item: _Item) -> str:
    links = ", ".join(f'<a href="#text-{number}">{html.escape(plain(path))}</a>' for path, number in item.files)
    said = f"<b>{html.escape(plain(item.name))}</b>: {html.escape(plain(item.remark))}"
    return f"<li>{said} ({links})</li>" if links else f"<li>{said}</li>"
