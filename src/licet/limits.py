"""The sizes past which licet refuses its input. They are in bytes, unless a comment says otherwise."""

KIB = 1024
MIB = 1024 * KIB

LOCKFILE = 256 * MIB
VALUES = 10_000_000  # values in one JSON, TOML or YAML document
DOWNLOAD = 128 * MIB  # a registry's reply, or an archive once unpacked
ARCHIVE_FILES = 65_536  # files in one archive, and folders too
MANIFEST = 16 * MIB
LICENSE_FILE = 4 * MIB
EXPRESSION = 16 * KIB
EXPRESSION_DEPTH = 64  # levels of parentheses
LISTED_OPTIONS = 64  # options of one expression that are reported or stored
