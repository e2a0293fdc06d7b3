"""Files and folders by their path on disk, with no boundary. What a repository controls is read through a `Tree`."""

import os

from licet import limits, log
from licet.errors import FileError
from licet.model.diagnostics import Location


def names_in(folder: str) -> list[str]:
    """Returns the names in a folder, sorted. The list is empty if the folder cannot be listed."""
    try:
        return sorted(os.listdir(folder))
    except (OSError, ValueError):
        return []


def file_digest(path: str, algorithm: str) -> str | None:
    """Returns a file's hash in hexadecimal, or None if it cannot be read. `algorithm` is a name like `sha256`."""
    import hashlib  # loads OpenSSL, which a plain check does without

    digest = hashlib.new(algorithm)
    try:
        with open(path, "rb") as file:
            for block in iter(lambda: file.read(limits.MIB), b""):
                digest.update(block)
    except OSError:
        return None
    log.debug("read %s for its checksum", path)
    return digest.hexdigest()


def write_atomically(path: str, text: str) -> None:
    """Writes a file as UTF-8 in one step, so that an interruption leaves the old one. Raises FileError if it cannot.

    A link is replaced, not followed.
    """
    data = text.encode("utf-8", "backslashreplace")
    try:
        if _is_device(path):
            with open(path, "wb") as device:
                device.write(data)
        else:
            _replace(path, data)
    except OSError as error:
        raise FileError(
            f"cannot write the file ({error.strerror})",
            at=Location(path),
            hint="check that its folder exists and can be written to",
        ) from None
    log.debug("wrote %s", path)


def _replace(path: str, data: bytes) -> None:
    temporary = f"{path}.{os.getpid()}.tmp"
    try:
        with open(temporary, "xb") as file:
            file.write(data)
        os.replace(temporary, path)
    finally:
        if os.path.lexists(temporary):
            os.unlink(temporary)


def _is_device(path: str) -> bool:
    """`/dev/stdout`, `/dev/null` and pipes are written to, never replaced."""
    if os.path.islink(path):
        return os.path.abspath(path).startswith("/dev/")
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)
