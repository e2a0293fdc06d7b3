"""The terminal report: findings first, alike ones together, then the way out and one line of summary."""

from collections.abc import Iterator

from licet.model.results import PackageResult, Report
from licet.reports import findings, messages
from licet.terminal import counted, plain

_MOST_PACKAGES = 10  # of one group
_MOST_OPTIONS = 16
_MOST_TERMS = 4  # of an option, for it to be spelled out before what blocks it
_MOST_TABLES = 5
_WIDTH = 400  # of a line, against a hostile name
_COLORS = {"denied": "1;31", "unresolved": "1;35", "review": "1;33", "relicensed": "1;36", "bold": "1", "dim": "2"}
_EXIT_COLORS = ("1;32", "1;31", "1;35")

Line = tuple[str, str | None]  # its text, and the color code of the whole


def render(report: Report, color: bool = False) -> str:
    new = findings.new_findings(report)
    blocks = [list(_group(group)) for group in _groups(new)]
    if changed := findings.relicensed(report):
        blocks.append(list(_relicensed(changed)))
    if blocked := [result for result in new if result.blocking and result.options]:
        blocks.append(list(_way_out(report, blocked)))
    blocks.append([(messages.summary(report), _EXIT_COLORS[report.exit_code])])

    def painted(line: Line) -> str:
        text = plain(line[0], _WIDTH)
        return f"\x1b[{line[1]}m{text}\x1b[0m" if color and line[1] else text

    return "\n\n".join("\n".join(map(painted, block)) for block in blocks) + "\n"


def _groups(results: list[PackageResult]) -> list[list[PackageResult]]:
    groups: dict[object, list[PackageResult]] = {}
    for o in results:
        notes = tuple(note for statement in o.licenses for note in statement.notes)
        groups.setdefault((o.verdict, o.expression, o.options, o.unresolved, o.note, notes), []).append(o)
    return list(groups.values())


def _group(group: list[PackageResult]) -> Iterator[Line]:
    first = group[0]
    subject = messages.name_of(first.package) if len(group) == 1 else counted(len(group), "package")
    yield f"{first.verdict}: {subject} ({messages.license_of(first)})", _COLORS[first.verdict]
    for result in group[:_MOST_PACKAGES]:
        name = "" if len(group) == 1 else f"{messages.name_of(result.package)}, "
        yield f"  {result.package.location}: {name}{messages.chain(result.package)}", None
    if len(group) > _MOST_PACKAGES:
        yield f"  and {len(group) - _MOST_PACKAGES:,} more; `licet list` shows them all", _COLORS["dim"]
    yield from ((f"  {line}", None) for line in _reasons(first))
    if len(group) == 1 or first.unresolved:
        yield f"  next: {messages.way_out(first)}", _COLORS["dim"]
    else:
        yield f"  next: {messages.way_out_of_many(first)}", _COLORS["dim"]


def _reasons(result: PackageResult) -> Iterator[str]:
    if result.unresolved:
        yield f"why: {result.unresolved.reason}"
    for index, option in enumerate(result.options[:_MOST_OPTIONS]):
        rules = ", ".join(dict.fromkeys(str(violation.rule) for violation in option.violations if violation.rule))
        label = "why" if len(result.options) == 1 else messages.option_number(result, index)
        if len(result.options) > 1 and 1 < len(option.licenses) <= _MOST_TERMS:
            label += f" ({' AND '.join(option.licenses)})"
        yield f"{label}: {messages.obstacles(result, option)}" + (f" [{rules}]" if rules else "")
    if len(result.options) > _MOST_OPTIONS:
        yield f"more options: none does better; `licet explain {result.package.name}` lists them"
    if result.note:
        yield f"note: {result.note}"


def _relicensed(results: list[PackageResult]) -> Iterator[Line]:
    yield f"relicensed: {counted(len(results), 'package')}", _COLORS["relicensed"]
    yield from ((f"  {result.package.location}: {findings.relicensing(result)}", None) for result in results)


def _way_out(report: Report, blocked: list[PackageResult]) -> Iterator[Line]:
    if len(blocked) > 1:
        yield from ((sentence, None) for sentence in messages.advice(report))
    for file, toml, is_new, is_cut in findings.policy_additions(report, _MOST_TABLES):
        what = f"the first {_MOST_TABLES}" if is_cut else "this" if len(blocked) == 1 else "these"
        yield f"To accept {what}, fill in the dots and add to {'a new ' * is_new}{file}:", _COLORS["bold"]
        yield from ((f"  {line}".rstrip(), None) for line in ["", *toml.splitlines()])
