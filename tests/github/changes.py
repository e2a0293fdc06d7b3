"""The project that the Action's tests make pull requests to."""

from tests.support.samples import npm, policy

POLICY = policy(allow=["MIT", "ISC"], review=["MPL-2.0"])
OLD = {"zq-base@1.0.0": "MIT", "zq-legacy@1.0.0": "AGPL-3.0-only"}
BASE = POLICY | npm(OLD)
CHART = {"zq-dashboard@1.0.0": "MIT", "zq-chart@2.1.0": "GPL-3.0-only OR BUSL-1.1"}
ADDS_CHART = npm(OLD | CHART, needs={"zq-dashboard": ["zq-chart"]})
ADDS_ALLOWED = npm(OLD | {"zq-fine@1.0.0": "ISC"})


def adds_denied(count):
    return npm(OLD | {f"zq-{number:05}@1.0.0": "GPL-3.0-only" for number in range(count)})


def line_of(text, wanted):
    return text[: text.index(wanted)].count("\n") + 1


def blocked(done):
    return [package["name"] for package in done.report["packages"] if package["blocking"]]
