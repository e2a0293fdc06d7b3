"""The reports of `licet fix` and `licet upgrades`, as text and as JSON."""

from collections.abc import Sequence

from licet.analysis.upgrades import Upgrades
from licet.model.fixes import Fix
from licet.reports.json import SCHEMA, dump
from licet.terminal import counted, plain


def fixes_as_json(fixes: Sequence[Fix]) -> str:
    """Returns the document of `licet fix --format json`."""
    return dump({"schema": SCHEMA, "fixes": [fix._asdict() for fix in fixes]})


def fixes_as_text(fixes: Sequence[Fix]) -> str:
    """Returns a paragraph for each fix, and a line that sums them up."""
    if not fixes:
        return "licet: nothing blocks, so there is nothing to fix\n"
    lines = []
    for fix in fixes:
        lines.append(f"{fix.clears} in {fix.lockfile}: {_proposal(fix)}")
        lines += [f"  note: {note}" for note in fix.notes]
        if fix.command:
            lines.append(f"  run: {fix.command}")
        else:
            lines.append(f"  next: {fix.step or 'replace it, or record an exception with `licet accept`'}")
        lines.append("")
    found_count = sum(fix.to is not None for fix in fixes)
    lines.append(f"licet: found a version for {found_count:,} of {counted(len(fixes), 'blocking package')}")
    return "".join(f"{plain(line)}\n" for line in lines)


def _proposal(fix: Fix) -> str:
    if fix.to is None:
        return "no version that passes was found"
    license = fix.expression
    if fix.verdict == "review":
        license = f"{license}, for review"
    if fix.clears == f"{fix.name}@{fix.version}":
        return f"{fix.to} passes ({license})"
    return f"{fix.name} {fix.to} ({license}) does without it, unlike {fix.version}"


def upgrades_as_json(found: Upgrades) -> str:
    """Returns the document of `licet upgrades --format json`."""
    upgrades = [upgrade._asdict() for upgrade in found.upgrades]
    return dump(
        {"schema": SCHEMA, "upgrades": upgrades, "compared": found.compared, "not_compared": found.not_compared}
    )


def upgrades_as_text(found: Upgrades) -> str:
    """Returns a line for each upgrade, and one that sums them up."""
    lines = [
        f"{each.verdict}: {each.name} {each.version} ({each.locked_expression}) "
        f"becomes {each.expression} by {each.to}, in {each.lockfile}"
        for each in found.upgrades
    ]
    total = f"licet: the newest version has another license for {len(found.upgrades):,} of "
    total += counted(found.compared, "package")
    if found.not_compared:
        total += f"; {found.not_compared:,} more could not be compared"
    return "".join(f"{plain(line)}\n" for line in [*lines, total])
