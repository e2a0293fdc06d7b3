"""Writes the exceptions and clarifications that a user can paste into a policy to accept what blocks."""

import json
from typing import NamedTuple

from licet.model.purl import format_purl
from licet.model.results import PackageResult, Report
from licet.policy.loading import BUILT_IN_NAME, POLICY_FILE
from licet.reports import findings, messages


class PolicyAddition(NamedTuple):
    """The TOML that would settle the blocking findings under one policy file."""

    file: str
    toml: str
    is_new_file: bool
    is_truncated: bool  # more packages block than `toml` has tables for


def policy_additions(report: Report, limit: int) -> list[PolicyAddition]:
    """Returns one addition for each policy under which packages block, with tables for at most `limit` of them."""
    blocked_by_file: dict[str | None, list[PackageResult]] = {}  # None stands for the built-in policy
    for project in report.projects:
        file = None
        if project.policy:
            file = project.policy[0]
        for result in findings.blocked_by_license(project.results):
            blocked_by_file.setdefault(file, []).append(result)
    return [_addition(file, blocked, limit) for file, blocked in blocked_by_file.items()]


def _addition(file: str | None, blocked: list[PackageResult], limit: int) -> PolicyAddition:
    table_prefix = ""
    if file and file.endswith("pyproject.toml"):
        table_prefix = "tool.licet."
    tables = [_table(result, table_prefix) for result in blocked[:limit]]
    toml = "\n".join(dict.fromkeys(tables))
    if file is None:
        # Without this line, a file of exceptions alone would allow every license.
        toml = f'extends = "{BUILT_IN_NAME}"\n\n{toml}'
    return PolicyAddition(file or POLICY_FILE, toml, is_new_file=file is None, is_truncated=len(blocked) > limit)


def _table(result: PackageResult, table_prefix: str) -> str:
    if messages.needs_clarification(result):
        lines = [f"[[{table_prefix}clarifications]]", *_clarification_keys(result)]
    else:
        lines = [f"[[{table_prefix}exceptions]]", *_exception_keys(result)]
    return "\n".join(lines) + "\n"


def _clarification_keys(result: PackageResult) -> list[str]:
    lines = [f"package = {_toml_value(result.purl)}", 'license = "..."']
    for statement in result.licenses:
        if statement.file and statement.notes:  # the file whose text was not identified
            lines.append(f"file = {_toml_value(statement.file)}")
            lines.append(f"sha256 = {_toml_value(statement.sha256)}")
            break
    return lines


def _exception_keys(result: PackageResult) -> list[str]:
    package = any_version_purl(result.package.ecosystem, result.package.name)
    licenses = [violation.license for violation in result.options[0].violations]
    return [f"package = {_toml_value(package)}", f"allow = {_toml_value(licenses)}", 'reason = "..."']


def any_version_purl(ecosystem: str, name: str) -> str:
    """Returns a purl with no version, as people write it in a policy: `pkg:npm/@zq/plot`, not `pkg:npm/%40zq/plot`."""
    return format_purl(ecosystem, name).replace("/%40", "/@")


def _toml_value(value: object) -> str:
    """JSON's strings and lists are valid TOML."""
    return json.dumps(value, ensure_ascii=False)
