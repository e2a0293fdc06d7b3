"""What a file's name says about its part in licensing."""

from __future__ import annotations

import re
from collections.abc import Sequence

LICENSE_NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "UNLICENSE")
ROOT_NAMES = (*LICENSE_NAMES, "README")

# A list of what is not prose, because a license file's ending can be any word: LICENSE.APACHE, COPYING.LESSER.
_NOT_PROSE = (
    "a bat bin c cc cfg cjs class cmake conf cpp cs css csv cts cxx d dart db dll el erl ex exe exs gif go gradle "
    "groovy gz h hpp hs ico in ini jar java jinja jpg js json jsx kt lock lua m map mjs mk mm mo mts o pdf php pl pm "
    "png po proto ps1 py pyc pyd pyi r rb rs scala scss sh snap so sql svelte svg swift tmpl toml tpl ts tsx vue "
    "wasm xml yaml yml zip"
)
# Files about licensing that grant nothing: a template for headers, a checker's settings.
_TOOLING = {"header", "headers", "template", "check", "checker", "ignore", "config", "test", "tests"}


def is_named(path: str, names: Sequence[str]) -> bool:
    """Whether a file is prose, and its name is one of `names` or has one as a word."""
    name = path.rpartition("/")[2].lower()
    wanted = [each.lower() for each in names]
    if name in wanted:
        return True
    if not any(each in name for each in wanted) or name.startswith("."):
        return False
    if "." in name and name.rpartition(".")[2] in _NOT_PROSE.split():
        return False
    words = set(re.findall("[a-z]+", name))
    return words.isdisjoint(_TOOLING) and any(each in words or f"{each}s" in words for each in wanted)


def is_license_file(name: str) -> bool:
    """LICENSE, COPYING.LESSER, MIT-LICENSE.txt and the like, but not license.js."""
    return is_named(name, (*LICENSE_NAMES, "UNLICENCE", "EULA"))


def is_notice_file(name: str) -> bool:
    """NOTICE, ThirdPartyNotices.txt and the like, which a redistributor has to pass on."""
    return is_named(name, ("NOTICE", "ThirdPartyNotice")) and not is_license_file(name)


def is_commentary(name: str) -> bool:
    """Whether a file that may speak of licenses is mostly about something else."""
    about_else = ("README", "AUTHOR", "CONTRIBUTOR", "CREDIT", "THANKS", "CHANGELOG")
    return is_notice_file(name) or (is_named(name, about_else) and not is_license_file(name))
