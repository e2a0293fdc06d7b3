"""The result of reading a license field: an expression, and the reason for each part that was not identified."""

from licet.expressions.families import is_vague
from licet.expressions.tree import NOASSERTION, Node, Operator, combine, render, terms
from licet.model.tuples import NamedTuple

_LONGEST_QUOTE = 60
_QUOTED_PREFIX = 200  # how much of a text is looked at, before its white space is collapsed


class ParsedLicense(NamedTuple):
    """What a license field, or all the license fields of a manifest, state."""

    tree: Node
    notes: tuple[str, ...] = ()  # why a part is NOASSERTION
    files: tuple[str, ...] = ()  # the files that it points at instead of naming a license
    reserved: bool = False  # it says that no rights, or restricted ones, are granted
    invalid: bool = False  # it is an expression, but a malformed one or one over a limit
    # The license of the classifiers or a link, where it is stricter than the field's. NOASSERTION if it restricts use.
    conflicting: Node | None = None
    listed: tuple[str, ...] = ()  # terms that are joined by AND only because nothing says how they combine
    choice_matters: bool = False  # some listed terms are stricter than others, so the files are read for a choice
    mentions_parts: bool = False  # it says that bundled code has further licenses, so the files are read for those
    lacks_linking_exception: bool = False  # a note is on a "linking exception" that names none of SPDX's

    @property
    def expression(self) -> str:
        """The tree as an SPDX expression."""
        return render(self.tree)

    @property
    def needs_text(self) -> bool:
        """Whether the package's license files could settle a part that is unknown, vague or in doubt."""
        if self.invalid:
            return False
        if self.conflicting is not None or self.choice_matters or self.mentions_parts:
            return True
        return any(term == NOASSERTION or is_vague(term) for term in terms(self.tree))

    @property
    def stands(self) -> bool:
        """Whether its NOASSERTION is final, so that no classifier, link or file may replace it."""
        return self.reserved or self.invalid


def join_parsed(operator: Operator, parts: list[ParsedLicense]) -> ParsedLicense:
    """Joins the parts' trees with an operator, and keeps the notes, files and flags of them all."""
    notes = [note for part in parts for note in part.notes]
    conflicts = [part.conflicting for part in parts if part.conflicting is not None]
    joined = ParsedLicense(
        tree=combine(operator, [part.tree for part in parts]),
        notes=tuple(dict.fromkeys(notes)),
        files=tuple(file for part in parts for file in part.files),
        reserved=any(part.reserved for part in parts),
        invalid=any(part.invalid for part in parts),
        mentions_parts=any(part.mentions_parts for part in parts),
        lacks_linking_exception=any(part.lacks_linking_exception for part in parts),
    )
    if conflicts:
        return joined._replace(conflicting=combine("and", conflicts))
    return joined


def join_list(operator: Operator, items: list[ParsedLicense]) -> ParsedLicense:
    """As `join_parsed`, for items between which no operator is written. `operator` is the one assumed."""
    joined = join_parsed(operator, items)
    if len(items) == 1:
        return joined._replace(listed=items[0].listed)
    if operator == "or" or isinstance(joined.tree, str):
        return joined

    bound: set[str] = set()  # by an operator that an item spells out
    for item in items:
        if not isinstance(item.tree, str):
            bound.update(term for term in terms(item.tree) if term not in item.listed)
    listed = tuple(term for term in terms(joined.tree) if term not in bound and term != NOASSERTION)
    return joined._replace(listed=listed)


def unidentified(note: str, *, reserved: bool = False, invalid: bool = False) -> ParsedLicense:
    """Returns NOASSERTION, with a note that says why."""
    return ParsedLicense(NOASSERTION, notes=(note,), reserved=reserved, invalid=invalid)


def given_as_file(path: str) -> ParsedLicense:
    """Returns NOASSERTION for a manifest that names a license file in place of a license."""
    note = f"the license is only given as the file {quoted(path)}"
    return ParsedLicense(NOASSERTION, notes=(note,), files=(path,))


def quoted(text: str) -> str:
    """Returns the start of a text, on one line and in double quotes, for use in a note."""
    line = " ".join(text[:_QUOTED_PREFIX].split())
    if len(line) > _LONGEST_QUOTE:
        line = line[: _LONGEST_QUOTE - len("...")] + "..."
    return f'"{line}"'
