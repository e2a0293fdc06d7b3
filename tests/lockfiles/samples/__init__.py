"""A small project in each format, with that format's kinds of entry, as {path: text or JSON}."""

from tests.lockfiles.samples import node, others, python, sboms

SAMPLES = {
    name.lower(): files
    for module in (node, python, others, sboms)
    for name, files in vars(module).items()
    if name.isupper() and not name.startswith("_")
}
