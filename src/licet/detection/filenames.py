"""What a file's name says about its part in licensing."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

LICENSE_NAMES = ("LICENSE", "LICENCE", "COPYING", "COPYRIGHT", "UNLICENSE")
ROOT_NAMES = (*LICENSE_NAMES, "README")
_REMEMBERED = 4096  # names. Most packages have the same few

# A list of what is not prose, because a license file's ending can be any word: LICENSE.APACHE, COPYING.LESSER.
_NOT_PROSE = (
    "a bat bin c cc cfg cjs class cmake conf cpp cs css csv cts cxx d dart db dll el erl ex exe exs gif go gradle "
    "groovy gz h hpp hs ico in ini jar java jinja jpg js json jsx kt lock lua m map mjs mk mm mo mts o pdf php pl pm "
    "png po proto ps1 py pyc pyd pyi r rb rs scala scss sh snap so sql svelte svg swift tmpl toml tpl ts tsx vue "
    "wasm xml yaml yml zip cu cuh pxd pxi pyx"
)
# Files about licensing that grant nothing: a template for headers, a checker's settings.
_TOOLING = {"header", "headers", "template", "check", "checker", "ignore", "config", "test", "tests"}

# A quick test that nearly every other name fails.
_HINTS = ("license", "licence", "copying", "copyright", "notice", "eula", "party")
# The Open Font License's file is OFL.txt, or Zq-OFL.txt.
_FONT_LICENSE = r"(?i:(?<![a-z])ofl(?:-1\.[01])?(?:\.txt|\.md)?$)"
LICENSE_HINT = re.compile("|".join((*_HINTS, _FONT_LICENSE)), re.IGNORECASE)
# THIRD-PARTY, ThirdPartyNoticeText.txt, LICENSE-3RD-PARTY.txt, LICENSES_bundled.txt, LICENSE.vendor
_THIRD_PARTY = r"(?i)(?:third|3rd)[ _.-]?party"
_BUNDLED = r"(?i)bundled|vendor|dependenc|external"
_LICENSE_FOLDERS = ("licenses", "licences", "license", "license_files")
_TEXT_ENDINGS = ("txt", "md", "markdown", "rst", "text")
# What a license file's name may have besides the name of some code that it covers.
_NAME_FILLER = (
    r"(?i)(?:(?:un)?licen[sc]es?|copying)(?:v\d)?|copyright|eula|notices?|\b(?:txt|md|markdown|rst|text|html?|rtf|adoc"
    r"|en|code|main|source|software|short|full|lesser|lib|runtime|exceptions?|field|v?\d+"
    r"|[al]?gpl\w*|mit|bsd\w*|apache\w*)\b"
)
_ASSETS = r"(?i)(?:font|icon|image|asset|model|sound)s?|data|artwork|media"
# Folders of tests, examples, docs and build tools.
_UNSHIPPED = (
    r"(?i)_*(?:(?:unit|integration|e2e|g|google)[_-]?)?(?:tests?|testing|test[_-]?(?:data|suite|files|cases|vectors)"
    r"|specs?|fixtures?|mocks?|snapshots?|bench(?:es|marks?)?|fuzz(?:ing|ers?)?|examples?|samples?|demos?|tutorials?"
    r"|docs?|documentation|man|website|tools?|scripts?|cmake|m4|build[_-](?:aux|tools|scripts)|autoconf|ci|debian"
    r"|templates?)_*"
)
# Where an installed library keeps its license, and where a web page's code is.
_SHIPPED_ALL_THE_SAME = ("share/doc", "static/scripts", "assets/scripts")
_AUTOTOOLS_SCRIPT = r".*\.m4|config\.(?:guess|sub|rpath)|configure|install-sh|ltmain\.sh|depcomp"
# A bundled project's programs and extras, which are not linked. Elsewhere these names hold code that ships.
_UNSHIPPED_IN_PROJECT = ("contrib", "programs", "build", "packaging")


def has_license_hint(text: str) -> bool:
    """Whether `LICENSE_HINT` may be in a long text, such as all of a folder's names."""
    return any(map(text.lower().__contains__, (*_HINTS, "ofl")))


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
    words = set(re.findall("[a-z]+", re.sub(r"v\d", " ", name)))  # COPYINGv3 is a COPYING
    return words.isdisjoint(_TOOLING) and any(each in words or f"{each}s" in words for each in wanted)


@lru_cache(maxsize=_REMEMBERED)
def is_license_file(name: str) -> bool:
    """LICENSE, COPYING.LESSER, MIT-LICENSE.txt and the like, but not license.js."""
    return is_named(name, (*LICENSE_NAMES, "UNLICENCE", "EULA"))


@lru_cache(maxsize=_REMEMBERED)
def is_notice_file(name: str) -> bool:
    """NOTICE, ThirdPartyNotices.txt and the like, which a redistributor has to pass on."""
    return is_named(name, ("NOTICE", "ThirdPartyNotice")) and not is_license_file(name)


@lru_cache(maxsize=_REMEMBERED)
def is_commentary(name: str) -> bool:
    """Whether a file that may speak of licenses is mostly about something else."""
    about_else = ("README", "AUTHOR", "CONTRIBUTOR", "CREDIT", "THANKS", "CHANGELOG")
    return is_notice_file(name) or (is_named(name, about_else) and not is_license_file(name))


@lru_cache(maxsize=_REMEMBERED)
def is_off_topic(path: str) -> bool:
    """Whether a file that build tools list among the licenses is about something else, as CODE_OF_CONDUCT is."""
    topics = ("CONDUCT", "CONTRIBUTING", "CHANGELOG", "CHANGES", "HISTORY", "NEWS", "SECURITY", "CITATION")
    return is_named(path, topics) and not is_license_file(path)


def is_readme(path: str) -> bool:
    """Whether a file is a README: README.md or readme, but not README.zh-CN.md."""
    stem, _, ending = path.rpartition("/")[2].lower().partition(".")
    return stem == "readme" and ending in ("", *_TEXT_ENDINGS)


@lru_cache(maxsize=_REMEMBERED)
def is_third_party_list(path: str) -> bool:
    """Whether a file lists the licenses of other people's code, as THIRD-PARTY and LICENSES_bundled.txt do."""
    name = path.rpartition("/")[2]
    if re.search(_THIRD_PARTY, name):
        is_legal = name[0].isupper() or re.search(r"(?i)licen[sc]e|notice|party.(?:programs|software)", name)
        return is_license_file(name) or (is_plain_text(name) and bool(is_legal))
    return bool(re.search(_BUNDLED, name)) and (is_license_file(name) or is_notice_file(name))


def is_bundled_license_file(name: str) -> bool:
    """Whether a file in a subfolder gives a license. There, `license.html` is more likely a page of the program."""
    if not LICENSE_HINT.search(name):
        return False
    if is_third_party_list(name) or re.search(_FONT_LICENSE, name):
        return True
    if not is_license_file(name) and not is_notice_file(name):
        return False
    return is_plain_text(name) or bool(re.search(r"LICEN[SC]E|COPYING|COPYRIGHT|^copyright\.(?!x?htm)[a-z]{4,}$", name))


def is_plain_text(path: str) -> bool:
    """Whether a file's name has no ending, that of a text, or just a version: TERMS, terms.md, Apache-2.0."""
    name = path.rpartition("/")[2]
    _, dot, ending = name.rpartition(".")
    return not name.startswith(".") and (not dot or ending.lower() in _TEXT_ENDINGS or ending[:1].isdigit())


def is_license_folder(name: str) -> bool:
    """Whether a folder is there to hold license texts, as LICENSES is."""
    return name.lower() in _LICENSE_FOLDERS


@lru_cache(maxsize=_REMEMBERED)
def covered_by(path: str) -> str | None:
    """Returns the code that a license file's name says it covers: `libzq` for LICENSE.libzq.txt, None for LICENSE."""
    name = path.rpartition("/")[2]
    if not is_license_file(name) or is_third_party_list(name):
        return None
    return "-".join(re.findall(r"[^\W_]+", re.sub(_NAME_FILLER, " ", name.replace("_", " ")))) or None


def is_for_assets(path: str) -> bool:
    """Whether a license file's name says that it covers fonts, pictures or data, as FONT-LICENSE does."""
    return bool(re.fullmatch(_ASSETS, covered_by(path) or ""))


def may_be_own(path: str) -> bool:
    """Whether a file's name leaves open that it gives the license of the code beside it."""
    return not is_commentary(path) and not is_third_party_list(path) and covered_by(path) is None


@lru_cache(maxsize=_REMEMBERED)
def is_unshipped_folder(name: str, parent: str = "", *, in_bundled_project: bool = False) -> bool:
    """Whether a folder holds tests, examples, docs or build tools. `parent` is the name of the folder above it."""
    if f"{parent}/{name}" in _SHIPPED_ALL_THE_SAME:
        return False
    return bool(re.fullmatch(_UNSHIPPED, name)) or (in_bundled_project and name in _UNSHIPPED_IN_PROJECT)


def is_unshipped_path(path: str) -> bool:
    """Whether a path leads through such a folder, or to one of the scripts that Autotools adds."""
    *folders, name = path.split("/")
    return any(map(is_unshipped_folder, folders, ["", *folders])) or bool(re.fullmatch(_AUTOTOOLS_SCRIPT, name))


def is_unshipped_name(path: str) -> bool:
    """Whether a license file's name says that it is for tests, examples, docs or build tools: LICENSE.docs."""
    return is_unshipped_folder(covered_by(path) or "")
