"""The platform that licet runs on, which decides the optional packages that an install here has."""

import os
import sys
from functools import cache

from licet.model.shipping import Platform

_SYSTEMS = {"win32": "windows", "cygwin": "windows"}
_PROCESSORS = {
    "x86_64": "x64",
    "amd64": "x64",
    "aarch64": "arm64",
    "i386": "x86",
    "i686": "x86",
    "armv7l": "arm",
    "ppc64le": "ppc64",
}


@cache
def this_platform() -> Platform:
    """Returns this machine in the words of `[ships]`. It does without `platform`, which is slow to import."""
    system = sys.platform.rstrip("0123456789")  # freebsd14
    system = _SYSTEMS.get(sys.platform, system)
    if sys.platform == "win32":
        machine = os.environ.get("PROCESSOR_ARCHITECTURE", "amd64").lower()
    else:
        machine = os.uname().machine.lower()
    libc = None
    if system == "linux":
        libc = _c_library()
    return Platform(system, _PROCESSORS.get(machine, machine), libc)


def _c_library() -> str:
    try:
        os.confstr("CS_GNU_LIBC_VERSION")
    except (ValueError, OSError):
        return "musl"
    return "glibc"
