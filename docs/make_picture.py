"""Draws docs/comment.png: the comment on a pull request that brings examples/first-run to its present state.

Run it with the Python of `tests/setup`. It needs git and Chromium.
"""

import contextlib
import json
import os
import shutil
import subprocess
import tempfile
from pathlib import Path

import cmarkgfm
from cmarkgfm.cmark import Options
from playwright.sync_api import sync_playwright

from licet.pipeline import Settings, check
from licet.reports import markdown

DOCS = Path(__file__).resolve().parent
EXAMPLE = DOCS.parent / "examples" / "first-run"
STYLE = """
body { margin: 0; font: 14px/1.5 "Liberation Sans", Arial, sans-serif; color: #1f2328 }
main { width: 860px; padding: 0 16px 8px; border: 1px solid #d1d9e0; border-radius: 6px }
h2 { margin: 16px 0 12px; padding-bottom: 6px; border-bottom: 1px solid #d1d9e0 }
table { border-collapse: collapse; margin-bottom: 14px }
th, td { padding: 6px 13px; border: 1px solid #d1d9e0 }
tbody tr:nth-child(even) { background: #f6f8fa }
code { padding: 2px 4px; border-radius: 6px; background: #818b981f; font: 12px "Liberation Mono", monospace }
td code { white-space: nowrap }
pre { padding: 10px; border-radius: 6px; background: #f6f8fa }
pre code { padding: 0; background: none }
a { color: #0969da; text-decoration: none }
sub { vertical-align: baseline }
details { margin-bottom: 8px }
"""


def commit_base(folder: Path) -> None:
    """Commits the example as it was before the pull request: without its linter, and with an older, MIT renderer."""
    manifest = json.loads((EXAMPLE / "package.json").read_text(encoding="utf-8"))
    lockfile = json.loads((EXAMPLE / "package-lock.json").read_text(encoding="utf-8"))
    packages = lockfile["packages"]
    del manifest["devDependencies"], packages[""]["devDependencies"], packages["node_modules/@example/lint"]
    packages["node_modules/@example/render"] = {"version": "1.3.0", "license": "MIT"}
    (folder / "package.json").write_text(json.dumps(manifest), encoding="utf-8")
    (folder / "package-lock.json").write_text(json.dumps(lockfile), encoding="utf-8")
    git = ["git", "-C", str(folder), "-c", "user.name=example", "-c", "user.email=example@example.test"]
    for arguments in (["init", "--quiet"], ["add", "."], ["commit", "--quiet", "--message", "Base"]):
        subprocess.run([*git, *arguments], check=True)


def comment() -> str:
    """Returns the comment's Markdown."""
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as cleanup:
        commit_base(Path(folder))
        shutil.copytree(EXAMPLE, folder, dirs_exist_ok=True)
        cleanup.callback(os.chdir, os.getcwd())
        os.chdir(folder)
        report = check(Settings(base="HEAD", offline=True))
    return markdown.render(report, files_url="https://github.example.test/acme/first-run/blob/main")


def draw(text: str, target: Path) -> None:
    """Renders Markdown with GitHub's library, in a style like GitHub's, and saves it as a PNG."""
    body = cmarkgfm.github_flavored_markdown_to_html(text, options=Options.CMARK_OPT_UNSAFE)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium") or shutil.which("google-chrome"))
        page = browser.new_page(offline=True)
        page.set_content(f"<!DOCTYPE html><style>{STYLE}</style><main>{body}</main>")
        page.locator("main").screenshot(path=target)


if __name__ == "__main__":
    draw(comment(), DOCS / "comment.png")
