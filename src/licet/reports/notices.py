"""The attribution file as text, Markdown or HTML: what is open, then the packages, then each distinct text once."""

import html

from licet.analysis.attribution import Attribution, Credit, CreditedFile, Text
from licet.expressions import NOASSERTION
from licet.model.tuples import NamedTuple
from licet.policy.term_rules import shown
from licet.reports import messages
from licet.reports.markdown_escaping import backticks_around, code_block
from licet.terminal import plain

_TITLE = "Third-party notices"
_INTRODUCTION = "This software includes the packages below. Their license texts and notices follow the list."
_RULE = "=" * 80
_STYLE = (
    ":root{color-scheme:light dark}body{font:16px/1.5 system-ui,sans-serif;max-width:56rem;margin:2rem auto;"
    "padding:0 1rem;overflow-wrap:anywhere}pre{white-space:pre-wrap;border:1px solid #8886;padding:1rem}"
)


class _NoticeItem(NamedTuple):
    """One entry of a list: a package, or a file that could not be read."""

    name: str
    description: str
    files: tuple[tuple[str, int], ...] = ()  # each file's path, and the number of its text
    remarks: tuple[str, ...] = ()


def as_text(attribution: Attribution) -> str:
    """Returns the attribution file as plain text."""
    blocks = [_TITLE.upper(), _INTRODUCTION]
    for heading, items in _lists_by_heading(attribution).items():
        blocks.append(f"{_RULE}\n{heading}\n{_RULE}")
        blocks.append("\n".join(_text_item(item) for item in items))
    for text in attribution.texts:
        blocks.append("\n".join([_RULE, f"Text {text.number}, {_introduction(text)}:", *_package_names(text), _RULE]))
        blocks.append(_printable_content(text))
    return "\n\n".join(blocks) + "\n"


def _text_item(item: _NoticeItem) -> str:
    lines = [plain(f"{item.name}: {item.description}")]
    for path, number in item.files:
        lines.append(plain(f"    {path}: text {number}"))
    lines += [plain(f"    {remark}") for remark in item.remarks]
    return "\n".join(lines)


def as_markdown(attribution: Attribution) -> str:
    """Returns the attribution file as Markdown, with links from each package's files to their texts."""
    blocks = [f"# {_TITLE}", _INTRODUCTION]
    for heading, items in _lists_by_heading(attribution).items():
        blocks.append(f"## {heading}")
        blocks.append("\n".join(_markdown_item(item) for item in items))
    for text in attribution.texts:
        blocks.append(f"## Text {text.number}")
        if text.standard_of:
            blocks.append(f"This is {_introduction(text)}:")
        blocks.append(", ".join(_exact_code_span(name) for name in _package_names(text)))
        blocks.append(code_block(_printable_content(text), "text"))
    return "\n\n".join(blocks) + "\n"


def _markdown_item(item: _NoticeItem) -> str:
    line = f"- {_exact_code_span(item.name)}: {_exact_code_span(item.description)}"
    if item.files:
        links = ", ".join(f"[{_exact_code_span(path)}](#text-{number})" for path, number in item.files)
        line += f" ({links})"
    return "\n".join([line, *(f"  - {_exact_code_span(remark)}" for remark in item.remarks)])


def _exact_code_span(text: str) -> str:
    """A code span that keeps the whole text, with any backticks in it."""
    if "`" not in text:
        return f"`{plain(text)}`"
    backticks = backticks_around(text, at_least=1)
    return f"{backticks} {plain(text)} {backticks}"


def as_html(attribution: Attribution) -> str:
    """Returns the attribution file as one HTML page that has no script and makes no request."""
    lines = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">""",
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{_TITLE}</title>\n<style>{_STYLE}</style>\n</head>\n<body>",
        f"<h1>{_TITLE}</h1>\n<p>{_INTRODUCTION}</p>",
    ]
    for heading, items in _lists_by_heading(attribution).items():
        lines.append(f"<h2>{heading}</h2>\n<ul>")
        lines += [_html_item(item) for item in items]
        lines.append("</ul>")
    for text in attribution.texts:
        lines.append(f'<h2 id="text-{text.number}">Text {text.number}</h2>')
        if text.standard_of:
            lines.append(f"<p>This is {html.escape(_introduction(text))}:</p>")
        lines.append(f"<p>{html.escape(', '.join(_package_names(text)))}</p>")
        lines.append(f"<pre>{html.escape(_printable_content(text), quote=False)}</pre>")
    lines.append("</body>\n</html>\n")
    return "\n".join(lines)


def _html_item(item: _NoticeItem) -> str:
    content = f"<b>{html.escape(plain(item.name))}</b>: {html.escape(plain(item.description))}"
    if item.files:
        links = ", ".join(f'<a href="#text-{number}">{html.escape(plain(path))}</a>' for path, number in item.files)
        content += f" ({links})"
    content += "".join(f"<br>{html.escape(plain(remark))}" for remark in item.remarks)
    return f"<li>{content}</li>"


def _lists_by_heading(attribution: Attribution) -> dict[str, list[_NoticeItem]]:
    """The lists that have entries, in the order of the file."""
    unreadable = []
    for diagnostic in attribution.diagnostics:
        if diagnostic.level == "error":
            unreadable.append(_NoticeItem(str(diagnostic.location or "error"), diagnostic.message))

    without_text = []
    not_cleared = []
    elsewhere = []
    packages = []
    for credit in attribution.credits:
        package = credit.result.package
        name = messages.name_of(package)
        license = _describe_license(credit)
        if not credit.chosen and not (credit.is_elsewhere and credit.result.unresolved):
            not_cleared.append(_NoticeItem(name, license))
        if credit.is_elsewhere:
            elsewhere.append(_NoticeItem(name, f"{messages.license_of(credit.result)}; {package.other_platform}"))
            continue
        if credit.missing:
            without_text.append(_NoticeItem(name, credit.missing.reason))
        files = tuple((_file_label(file), file.number) for file in credit.files)
        packages.append(_NoticeItem(name, license, files, _remarks(credit)))

    lists = {
        "Incomplete: could not be read": unreadable,
        "Incomplete: license text missing": without_text,
        "Not cleared by the license policy": not_cleared,
        "Packages": packages,
        "Only for other platforms, and not covered by this file": elsewhere,
    }
    return {heading: items for heading, items in lists.items() if items}


def _file_label(file: CreditedFile) -> str:
    if file.kind == "standard":
        return f"the standard text of {file.name}"
    if file.kind == "supplied":
        return f"{file.name}, supplied by this project"
    if file.kind == "readme":
        return f"the license section of {file.name}"
    return file.name


def _remarks(credit: Credit) -> tuple[str, ...]:
    remarks = [f"bundles {messages.describe_part(part)}" for part in credit.result.parts]
    if credit.authors:
        remarks.append(f"authors, by its manifest: {', '.join(credit.authors)}")
    elif any(file.kind == "standard" for file in credit.files):
        remarks.append(f"authors: those of {credit.result.package.name}; no names were found")
    return tuple(remarks)


def _introduction(text: Text) -> str:
    """What stands between a text's number and its packages."""
    if text.standard_of:
        return f"the standard text of {text.standard_of}, for packages that have no license file"
    return "of"


def _describe_license(credit: Credit) -> str:
    """Such as `MIT, chosen from MIT OR GPL-3.0-only`."""
    result = credit.result
    if result.unresolved:
        return f"license unresolved: {result.unresolved.reason}"
    offered = messages.license_of(result)
    if not credit.chosen:
        return f"{offered}, denied by the policy"
    description = " AND ".join(_describe_term(term) for term in credit.chosen)
    if description != offered:
        description += f", chosen from {offered}"
    if result.verdict == "review":
        description += ", pending review"
    return description


def _describe_term(term: str) -> str:
    if term == NOASSERTION:
        return "unidentified license"
    return shown(term)


def _package_names(text: Text) -> list[str]:
    return [plain(messages.name_of(package)) for package in text.packages]


def _printable_content(text: Text) -> str:
    """The text with its lines and tabs, but without the characters that would drive a terminal."""
    lines = []
    for line in text.content.replace("\f", "").split("\n"):
        lines.append("\t".join(plain(part) for part in line.split("\t")))
    return "\n".join(lines)
