"""The user's home, cache and configuration folders on each operating system.

A `kind` of folder is `cache`, `config` or `data`.
"""

import os
import sys

_WINDOWS_VARIABLES = {"cache": "LOCALAPPDATA", "config": "APPDATA", "data": "LOCALAPPDATA"}
_MACOS_FOLDERS = {"cache": "Caches", "config": "Application Support", "data": "Application Support"}
_XDG_DEFAULTS = {"cache": ".cache", "config": ".config", "data": ".local/share"}


def home(*parts: str) -> str:
    """Returns the path of `parts` below the user's home folder."""
    return os.path.join(os.path.expanduser("~"), *parts)


def user_folder(kind: str, *parts: str) -> str:
    """Returns the path of `parts` below the folder of this kind, where the operating system keeps it."""
    if sys.platform == "win32":
        base = os.environ.get(_WINDOWS_VARIABLES[kind]) or home("AppData", "Local")
    elif sys.platform == "darwin":
        base = home("Library", _MACOS_FOLDERS[kind])
    else:
        base = xdg_folder(kind)
    return os.path.join(base, *parts)


def xdg_folder(kind: str, *parts: str) -> str:
    """Returns the path of `parts` below the XDG folder of this kind, which some tools use on macOS too."""
    base = os.environ.get(f"XDG_{kind.upper()}_HOME") or home(_XDG_DEFAULTS[kind])
    return os.path.join(base, *parts)


def store_path() -> str:
    """Returns the path of licet's store, which need not exist yet."""
    folder = os.environ.get("LICET_CACHE_DIR") or user_folder("cache", "licet")
    return os.path.join(folder, "store.sqlite")
