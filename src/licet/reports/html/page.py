"""The document: its sections in the order of reading, and the policy that keeps it from making any request."""

from __future__ import annotations

import base64
import hashlib
from importlib.resources import files

from licet.reports.html import cards, overview, packages
from licet.reports.html.content import Content
from licet.reports.html.markup import tag
from licet.version import __version__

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


def page(content: Content) -> str:
    style, script = (files(__package__).joinpath(name).read_text("utf-8") for name in ("report.css", "report.js"))
    sections = (
        overview.diagnostics(content, errors=True),
        cards.findings(content),
        overview.summaries(content),
        overview.chart(content),
        packages.frame(content),
        overview.diagnostics(content, errors=False),
    )
    body = (
        tag("a.skip", "Skip to the table of packages", href="#packages"),
        overview.header(content),
        tag("main", *sections),
        tag(
            "footer",
            f"Made by licet {__version__}. It applies a policy to what packages state; it is not legal advice.",
        ),
    )
    return _DOCUMENT.format(
        policy=f"default-src 'none'; style-src {_hash(style)}; script-src {_hash(script)}; base-uri 'none'; "
        "form-action 'none'",
        title=tag("title", f"{content.title}: {overview.STATES[content.exit_code].lower()}"),
        style=style,
        body="\n".join(body),
        data=packages.data(content),
        script=script,
    )


def _hash(source: str) -> str:
    return f"'sha256-{base64.b64encode(hashlib.sha256(source.encode()).digest()).decode()}'"
