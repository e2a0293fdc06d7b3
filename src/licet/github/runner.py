"""What a step leaves for the runner: its log, outputs, summary and report files."""

import hashlib
import os
import sys
import tempfile
import uuid
from collections.abc import Iterable, Mapping
from pathlib import Path

from licet.errors import FileError
from licet.model.diagnostics import Location


def log(lines: Iterable[str]) -> None:
    """Writes UTF-8, which the runner reads whatever the console's encoding is."""
    sys.stdout.flush()
    sys.stdout.buffer.write("".join(f"{line}\n" for line in lines).encode("utf-8", "backslashreplace"))
    sys.stdout.flush()


def set_outputs(outputs: Mapping[str, object]) -> None:
    lines = []
    for name, value in outputs.items():
        text, end = str(value), uuid.uuid4()
        lines.append(f"{name}={text}\n" if text.isprintable() else f"{name}<<{end}\n{text}\n{end}\n")
    _append("GITHUB_OUTPUT", "".join(lines))


def add_summary(markdown: str) -> None:
    _append("GITHUB_STEP_SUMMARY", markdown)


def temporary_file(name: str) -> str:
    """A path outside the checkout that lasts for the job, and that no other step uses."""
    folder = os.environ.get("RUNNER_TEMP", "")
    return os.path.join(tempfile.mkdtemp(prefix="licet-", dir=folder if os.path.isdir(folder) else None), name)


def store_key() -> str:
    """The cache key for the store as it is now; empty if there is nothing to save. action.yml knows its prefix."""
    folder = os.environ.get("LICET_CACHE_DIR")
    files = sorted(path for path in Path(folder).rglob("*") if path.is_file()) if folder else []
    digest = hashlib.sha256()
    for path in files:
        digest.update(path.read_bytes())
    return f"licet-store-{digest.hexdigest()}" if files else ""


def _append(variable: str, text: str) -> None:
    if path := os.environ.get(variable):
        try:
            with open(path, "ab") as file:
                file.write(text.encode("utf-8", "backslashreplace"))
        except OSError as error:
            raise FileError(
                f"cannot write the file ({error.strerror})",
                at=Location(path),
                hint=f"leave {variable} as the runner sets it",
            ) from None
