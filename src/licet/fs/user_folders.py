"""The user's home, cache and configuration folders on each operating system."""

import os
import sys


def home(*parts: str) -> str:
    return os.path.join(os.path.expanduser("~"), *parts)


def user_folder(kind: str, *parts: str) -> str:
    """A path in the system's place for a user's `cache`, `config` or `data`."""
    if sys.platform == "win32":
        base = os.environ.get("APPDATA" if kind == "config" else "LOCALAPPDATA") or home("AppData", "Local")
    elif sys.platform == "darwin":
        base = home("Library", "Caches" if kind == "cache" else "Application Support")
    else:
        base = xdg_folder(kind)
    return os.path.join(base, *parts)


def store_path() -> str:
    return os.path.join(os.environ.get("LICET_CACHE_DIR") or user_folder("cache", "licet"), "store.sqlite")


def xdg_folder(kind: str, *parts: str) -> str:
    """The same for tools that follow the XDG convention on macOS too."""
    base = os.environ.get(f"XDG_{kind.upper()}_HOME") or home(".local/share" if kind == "data" else f".{kind}")
    return os.path.join(base, *parts)
