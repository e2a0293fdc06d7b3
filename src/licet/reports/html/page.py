"""The document: its sections in the order of reading, and the policy that keeps it from making any request."""

import base64
import hashlib
from importlib.resources import files

from licet.reports.formatting import STATUS_BY_EXIT_CODE
from licet.reports.html import overview
from licet.reports.html.cards import findings_section
from licet.reports.html.chart import chart_section
from licet.reports.html.content import PageContent
from licet.reports.html.markup import tag
from licet.reports.html.table import packages_section
from licet.reports.html.table_data import table_json
from licet.version import __version__

_FOOTER = f"Made by licet {__version__}. It applies a policy to what packages state; it is not legal advice."
_DOCUMENT = """<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
{title}
<style>{style}</style>
</head>
<body>
{body}
<script type="application/json" id="data">{data}</script>
<script>{script}</script>
</body>
</html>
"""


def render_page(content: PageContent) -> str:
    """Returns the whole HTML document, with its style, its script and its data inside it."""
    style = files(__package__).joinpath("report.css").read_text("utf-8")
    script = files(__package__).joinpath("report.js").read_text("utf-8")
    main = tag(
        "main",
        overview.errors_section(content),
        findings_section(content),
        overview.projects_section(content),
        chart_section(content),
        packages_section(content),
        overview.notes_section(content),
    )
    body = [
        tag("a.skip", "Skip to the table of packages", href="#packages"),
        overview.header(content),
        main,
        tag("footer", _FOOTER),
    ]
    return _DOCUMENT.format(
        policy=_content_security_policy(style, script),
        title=tag("title", f"{content.title}: {STATUS_BY_EXIT_CODE[content.exit_code]}"),
        style=style,
        body="\n".join(body),
        data=table_json(content),
        script=script,
    )


def _content_security_policy(style: str, script: str) -> str:
    """Allows this very style and script, and nothing else."""
    directives = [
        "default-src 'none'",
        f"style-src {_hash_source(style)}",
        f"script-src {_hash_source(script)}",
        "base-uri 'none'",
        "form-action 'none'",
    ]
    return "; ".join(directives)


def _hash_source(text: str) -> str:
    digest = hashlib.sha256(text.encode()).digest()
    return f"'sha256-{base64.b64encode(digest).decode()}'"
