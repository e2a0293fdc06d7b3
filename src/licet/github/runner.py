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

_STORE_KEY_PREFIX = "licet-store-"  # action.yml restores the store by it


def is_debugging() -> bool:
    """Returns whether the job runs with debug logging."""
    return os.environ.get("RUNNER_DEBUG") == "1"


def log(lines: Iterable[str]) -> None:
    """Writes lines to the step's log in UTF-8, which the runner reads whatever the console's encoding is."""
    text = "".join(f"{line}\n" for line in lines)
    sys.stdout.flush()
    sys.stdout.buffer.write(text.encode("utf-8", "backslashreplace"))
    sys.stdout.flush()


def set_outputs(outputs: Mapping[str, object]) -> None:
    """Sets the step's outputs, by name. Raises FileError if the runner's file cannot be written."""
    entries = []
    for name, value in outputs.items():
        text = str(value)
        if text.isprintable():
            entries.append(f"{name}={text}\n")
        else:
            delimiter = uuid.uuid4()  # one that the value cannot hold
            entries.append(f"{name}<<{delimiter}\n{text}\n{delimiter}\n")
    _append_to_runner_file("GITHUB_OUTPUT", "".join(entries))


def add_summary(markdown: str) -> None:
    """Adds to the job summary. Raises FileError if the runner's file cannot be written."""
    _append_to_runner_file("GITHUB_STEP_SUMMARY", markdown)


def temporary_file(name: str) -> str:
    """Returns a path for a file of this name outside the checkout, which lasts for the job and no other step uses."""
    parent = os.environ.get("RUNNER_TEMP")
    if not parent or not os.path.isdir(parent):
        parent = tempfile.gettempdir()
    return os.path.join(tempfile.mkdtemp(prefix="licet-", dir=parent), name)


def number_in_job(name: str, user: str) -> int:
    """Returns the place of `user`, from 1, among the different users of a name in the steps of this job so far."""
    folder = os.environ.get("RUNNER_TEMP")  # emptied for each job
    if not folder:
        return 1
    record = Path(folder, f"licet-name-{_text_digest(name)}")
    try:
        with open(record, "a", encoding="ascii") as file:
            print(_text_digest(user), file=file)
        users = list(dict.fromkeys(record.read_text(encoding="ascii").split()))
    except OSError:
        return 1
    return users.index(_text_digest(user)) + 1


def store_key() -> str:
    """Returns the cache key for the store's present content. It is empty if there is nothing to save."""
    digest = _folder_digest(os.environ.get("LICET_CACHE_DIR"))
    if not digest:
        return ""
    return _STORE_KEY_PREFIX + digest


def wheels_digest() -> str:
    """Returns the end of the cache key for the wheels that entrypoint.sh keeps. It is empty if there are none."""
    return _folder_digest(os.environ.get("LICET_WHEEL_DIR"))


def _folder_digest(folder: str | None) -> str:
    if not folder:
        return ""
    files = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    if not files:
        return ""
    digest = hashlib.sha256()
    for path in files:
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _text_digest(text: str) -> str:
    return hashlib.sha256(text.encode("utf-8", "backslashreplace")).hexdigest()


def _append_to_runner_file(variable: str, text: str) -> None:
    """Appends to the file that a variable names. Outside a runner it names none, and nothing is written."""
    path = os.environ.get(variable)
    if not path:
        return
    try:
        with open(path, "ab") as file:
            file.write(text.encode("utf-8", "backslashreplace"))
    except OSError as error:
        hint = f"leave {variable} as the runner sets it"
        raise FileError(f"cannot write the file ({error.strerror})", at=Location(path), hint=hint) from None
