"""How much a term asks of a project that ships it, and the exceptions that lessen the GPL's demands."""

from licet.expressions.categories import category
from licet.expressions.families import members
from licet.expressions.tree import split_term

# Exceptions that let any program link with the licensed code, which makes a GPL library behave like an LGPL one.
# Those for one named library, such as OpenSSL, and for a tool's output, such as Bison's, are not among them.
LINKING_EXCEPTIONS = frozenset(
    {
        "Classpath-exception-2.0",
        "Classpath-exception-2.0-short",
        "eCos-exception-2.0",
        "Fawkes-Runtime-exception",
        "FLTK-exception",
        "freertos-exception-2.0",
        "GCC-exception-2.0",
        "GCC-exception-2.0-note",
        "GCC-exception-3.1",
        "GNAT-exception",
        "GNU-compiler-exception",
        "gnu-javamail-exception",
        "harbour-exception",
        "Independent-modules-exception",
        "LGPL-3.0-linking-exception",
        "mif-exception",
        "OCaml-LGPL-linking-exception",
        "SANE-exception",
        "SWI-exception",
        "WxWindows-exception-3.1",
    }
)

PERMISSIVE = 0
WEAK_COPYLEFT = 1
STRONG_COPYLEFT = 2
RESTRICTED = 3
_STRICTNESS = {
    "permissive": PERMISSIVE,
    "public-domain": PERMISSIVE,
    "weak-copyleft": WEAK_COPYLEFT,
    "strong-copyleft": STRONG_COPYLEFT,
}


def is_linkable_gpl(term: str) -> bool:
    """Whether a term is the GPL with a linking or runtime exception, which counts as weak copyleft."""
    license, exception = split_term(term)
    return license.startswith("GPL-") and exception in LINKING_EXCEPTIONS


def strictness(term: str) -> int:
    """Returns a term's rank, from `PERMISSIVE` to `RESTRICTED`. What has no category is `RESTRICTED`.

    A vague name has the rank of its mildest meaning.
    """
    if is_linkable_gpl(term):
        return WEAK_COPYLEFT
    license = split_term(term).license
    meanings = members(license) or (license,)
    return min(_STRICTNESS.get(category(meaning) or "", RESTRICTED) for meaning in meanings)
