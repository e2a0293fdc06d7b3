"""What keeps the check run and the comment of one step apart from those of other steps and events."""

from licet.github import runner
from licet.github.event import Event
from licet.github.inputs import Inputs
from licet.terminal import plain

_MAX_NAME_LENGTH = 100


def check_name(inputs: Inputs, event: Event) -> str:
    """Returns the check run's name, such as `licet`, `licet (push)` or `licet (push, web)`.

    Two runs of one name on one commit are ambiguous to branch protection.
    """
    details = []
    if event.name and not event.is_merge_gate:
        details.append(event.name)
    if inputs.scope:
        details.append(plain(inputs.scope, _MAX_NAME_LENGTH))
    name = "licet"
    if inputs.name:
        name = plain(inputs.name, _MAX_NAME_LENGTH)
    elif details:
        name += f" ({', '.join(details)})"
    return _numbered(name, "check", inputs)


def comment_scope(inputs: Inputs) -> str:
    """Returns what tells this step's comment from others on the pull request. It is empty for the defaults."""
    parts = [inputs.scope]
    if inputs.name:
        parts.append(f"name: {inputs.name}")
    if inputs.policy_from_base:
        parts.append("policy-from: base")
    if not inputs.only_new:
        parts.append("only-new: false")
    if inputs.fail_on != "deny":
        parts.append(f"fail-on: {inputs.fail_on}")
    return _numbered("\n".join(parts), "comment", inputs)


def _numbered(name: str, kind: str, inputs: Inputs) -> str:
    """Adds a number to a name that an earlier step of the job has taken for another check."""
    check = inputs._replace(token=None, comment="never", sarif_file=None)
    number = runner.number_in_job(f"{kind} {name}", repr(check))
    if number == 1:
        return name
    return f"{name} #{number}"
