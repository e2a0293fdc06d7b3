"""A small project in each format, with that format's kinds of entry, as {path: text or JSON}.

Each upper-case name in a module of this folder is a sample.
"""

from importlib import import_module
from pkgutil import iter_modules

SAMPLES = {
    name.lower(): files
    for module in iter_modules(__path__)
    for name, files in vars(import_module(f"{__name__}.{module.name}")).items()
    if name.isupper() and not name.startswith("_")
}
