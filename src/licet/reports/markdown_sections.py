"""Fits the sections of a Markdown report into a number of bytes. Each that is cut says so, and stays well-formed."""

from collections.abc import Callable, Iterable, Sequence
from typing import TypeVar

from licet.model.tuples import NamedTuple

T = TypeVar("T")

_LEFT_OUT_BYTES = 100  # the line on what was left out, and the blank lines around a section


class Section(NamedTuple):
    """Entries, each of which is kept whole or not at all, between an opening and a closing."""

    opening: str
    entries: list[str]  # may already be fewer than `total`
    total: int
    closing: str = ""

    def size(self) -> int:
        """Returns the bytes that the section needs for all of its entries."""
        return sum(map(line_bytes, self.entries)) + self._overhead()

    def render(self, limit: int) -> str:
        """Returns the section with as many entries as fit into `limit` bytes, and says how many do not."""
        kept = _first_that_fit(self.entries, limit - self._overhead())
        lines = [self.opening, *kept]
        if len(kept) < self.total:
            lines.append(f"\nLeft out to fit: {self.total - len(kept):,} more. The JSON report has them all.")
        lines.append(self.closing)
        return "\n" + "\n".join(filter(None, lines)) + "\n"

    def _overhead(self) -> int:
        return line_bytes(self.opening) + line_bytes(self.closing) + _LEFT_OUT_BYTES


def section(opening: str, items: Sequence[T], format_entry: Callable[[T], str], limit: int) -> Section:
    """Returns a section with an entry for each item. Only as many are formatted as could fit into `limit` bytes."""
    return Section(opening, _first_that_fit(map(format_entry, items), limit), total=len(items))


def folded(title: str, items: Sequence[T], format_entry: Callable[[T], str], limit: int) -> Section:
    """As `section`, behind a title that the reader opens. The title must not come from the repository."""
    opening = f"<details><summary>{title}</summary>\n"
    return section(opening, items, format_entry, limit)._replace(closing="\n</details>")


def render_sections(sections: Sequence[Section], limit: int) -> str:
    """Returns those that have entries, sharing `limit` bytes evenly. What a short one leaves goes to the others."""
    sections = [each for each in sections if each.total]
    texts = [""] * len(sections)
    bytes_left = limit
    by_size = sorted(range(len(sections)), key=lambda index: sections[index].size())
    for done, index in enumerate(by_size):
        texts[index] = sections[index].render(bytes_left // (len(sections) - done))
        bytes_left -= line_bytes(texts[index])
    return "".join(texts)


def _first_that_fit(entries: Iterable[str], limit: int) -> list[str]:
    kept = []
    size = 0
    for entry in entries:
        size += line_bytes(entry)
        if size > limit:
            break
        kept.append(entry)
    return kept


def line_bytes(line: str) -> int:
    """Returns a line's size in UTF-8, with its end."""
    return len(line.encode()) + 1
