"""licet checks the licenses of a project's dependencies against a policy.

Only the names in `__all__` are public; every module below is free to change. Importing any part of licet runs this
module, so its functions import the pipeline and the parser only when they are called.
"""

import json
import os
from typing import Any, Literal

from licet.errors import LicetError
from licet.version import __version__

__all__ = ["LicetError", "__version__", "check", "normalize"]


def check(
    *paths: str | os.PathLike[str],
    policy: str | os.PathLike[str] | None = None,
    org_policy: str | os.PathLike[str] | None = None,
    base: str | None = None,
    offline: bool = False,
    verify: bool = False,
    deep: bool = False,
    fail_on: Literal["deny", "review", "never"] = "deny",
) -> dict[str, Any]:
    """Does what `licet check --format json` does, and returns that report. Its `exit_code` is 0 for a pass.

    Raises LicetError if `policy` or `org_policy` cannot be read.
    """
    from licet import pipeline
    from licet.reports.json import render

    if fail_on not in ("deny", "review", "never"):
        raise LicetError(f"fail_on cannot be {fail_on!r}", hint='give "deny", "review" or "never"')
    if policy is not None:
        policy = os.fspath(policy)
    if org_policy is not None:
        org_policy = os.fspath(org_policy)
    settings = pipeline.Settings(
        paths=[os.fspath(path) for path in paths] or ["."],
        policy=policy,
        org_policy=org_policy,
        base=base,
        offline=offline,
        verify=verify,
        deep=deep,
        fail_on=fail_on,
    )
    report: dict[str, Any] = json.loads(render(pipeline.check(settings)))
    return report


def normalize(text: str) -> str:
    """Returns the valid SPDX expression for a license field. What cannot be identified becomes `NOASSERTION`."""
    from licet.expressions import parse

    return parse(text).expression
