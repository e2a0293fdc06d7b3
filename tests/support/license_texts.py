"""License texts for tests, taken from the dependency that ships them."""

import re

from licet.detection import corpus


def text_of(name):
    """A license's or an exception's text, with a holder's name in place of SPDX's placeholder."""
    text = corpus.spdx_entries()[name].text
    return re.sub(r"(?m)^Copyright \(c\) <year> <.*", "Copyright (c) 2020 Zq Labs", text)


def header_of(name):
    """The notice that a license asks for at the top of each file."""
    return corpus.spdx_entries()[name].header


def commented(text, sign="//"):
    return "".join(f"{sign} {line}".rstrip() + "\n" for line in text.splitlines())


def edited(text, old, new):
    """The text with one phrase replaced, wherever its lines break."""
    result, count = re.subn(r"\s+".join(map(re.escape, old.split(" "))), new, text, count=1)
    assert count
    return result
