"""What a platform of `[ships]` means in Python's words: the values of markers, and the tags of wheels."""

import re

from licet.ecosystems.pypi.markers import Python
from licet.model.shipping import Platform

# `sys_platform` is left out where it holds a version, as `freebsd14` does, or depends on Python's.
_SYSTEM_VARIABLES = {
    "linux": {"os_name": "posix", "sys_platform": "linux", "platform_system": "Linux"},
    "darwin": {"os_name": "posix", "sys_platform": "darwin", "platform_system": "Darwin"},
    "windows": {"os_name": "nt", "sys_platform": "win32", "platform_system": "Windows"},
    "freebsd": {"os_name": "posix", "platform_system": "FreeBSD"},
    "android": {"os_name": "posix"},
    "ios": {"os_name": "posix"},
    "wasi": {"os_name": "posix", "sys_platform": "wasi"},
}
_MACHINES = {
    ("linux", "x64"): "x86_64",
    ("linux", "arm64"): "aarch64",
    ("linux", "riscv64"): "riscv64",
    ("linux", "s390x"): "s390x",
    ("darwin", "x64"): "x86_64",
    ("darwin", "arm64"): "arm64",
    ("windows", "x64"): "AMD64",
    ("windows", "arm64"): "ARM64",
}
# What a wheel's platform tag, such as `manylinux_2_17_x86_64`, has for each system, and how it ends for each processor.
_SYSTEM_TAGS = {"darwin": "macosx", "windows": "win"}
_PROCESSOR_TAGS = {
    "x64": ("x86_64", "amd64", "universal2", "universal", "intel"),
    "arm64": ("aarch64", "arm64", "universal2", "arm64_v8a", "arm64_iphoneos"),
    "x86": ("i686", "i386", "win32", "x86"),
    "arm": ("armv6l", "armv7l", "armeabi_v7a"),
    "ppc64": ("ppc64", "ppc64le"),
}
_OTHER_C_LIBRARY = {"glibc": "musllinux", "musl": "manylinux"}
_PYTHON_TAG = r"(?P<kind>py|cp)(?P<major>[0-9])(?P<minor>[0-9]{0,3})"  # py3, cp312
_WHEEL_NAME_PARTS = 5


def platform_variables(platform: Platform) -> dict[str, str]:
    """Returns the variables of markers that a platform decides."""
    variables = dict(_SYSTEM_VARIABLES.get(platform.os, {}))
    if (platform.os, platform.cpu) in _MACHINES:
        variables["platform_machine"] = _MACHINES[platform.os, platform.cpu]
    return variables


def fits_platform(file_name: str, platform: Platform) -> bool:
    """Returns whether a file can be installed on a platform. Any file but a wheel can."""
    if not file_name.endswith(".whl"):
        return True
    tags = file_name.removesuffix(".whl").rpartition("-")[2].lower().split(".")
    system = _SYSTEM_TAGS.get(platform.os, platform.os)
    endings = _PROCESSOR_TAGS.get(platform.cpu, (platform.cpu,))
    other_c_library = _OTHER_C_LIBRARY.get(platform.libc or "", "-")
    for tag in tags:
        if tag == "any" or (system in tag and tag.endswith(endings) and not tag.startswith(other_c_library)):
            return True
    return False


def fits_python(file_name: str, python: Python) -> bool:
    """Returns whether a file can be installed for a version of CPython. Any file but a wheel can."""
    parts = file_name.split("-")
    if not file_name.endswith(".whl") or len(parts) < _WHEEL_NAME_PARTS:
        return True
    *_, python_tags, abi, _ = parts
    major, minor, _ = python
    for text in python_tags.split("."):
        tag = re.fullmatch(_PYTHON_TAG, text)
        if tag is None or int(tag["major"]) != major:
            continue
        built_for = int(tag["minor"] or minor)
        fits_later_versions = tag["kind"] == "py" or "abi3" in abi
        if built_for == minor or (built_for < minor and fits_later_versions):
            return True
    return False
