"""Reads the settings of dependency-review-action 4: a workflow step's `with:`, over the file that it names."""

import re

from yaml import Node

from licet.errors import FileError
from licet.fs.files import Tree
from licet.fs.paths import join
from licet.init.dependency_review import yaml_nodes
from licet.limits import MIB
from licet.model.diagnostics import Location
from licet.model.tuples import NamedTuple

_ACTION = "actions/dependency-review-action@"
_ITEM_SEPARATOR = re.compile(r"[,\n]")  # in "MIT, ISC", and between the lines of a block scalar


class ReviewItem(NamedTuple):
    """One value of a setting, such as one license of a list."""

    text: str
    at: Location


class ReviewSetting(NamedTuple):
    """One setting of the action, at its key's line. It has at least one item."""

    at: Location
    items: list[ReviewItem]

    @property
    def value(self) -> str:
        """The items as one text in lower case: `true`, or `runtime,development`."""
        return ",".join(item.text for item in self.items).lower()


ReviewSettings = dict[str, ReviewSetting]  # by name, in lower case and with hyphens


def read_settings(tree: Tree, path: str) -> list[ReviewSettings]:
    """Returns the settings of each step of a workflow that uses the action, or those of a configuration file.

    Raises FileError for a file that the action would not accept either, and for YAML that licet does not read.
    """
    document = _read_yaml(tree, path)
    jobs = yaml_nodes.child(document, "jobs")
    if jobs is None:
        return [_settings_in(document, path)]

    steps = []
    for _name, job in yaml_nodes.pairs(jobs):
        for step in yaml_nodes.as_list(yaml_nodes.child(job, "steps")):
            uses = yaml_nodes.scalar(yaml_nodes.child(step, "uses")) or ""
            if uses.lower().startswith(_ACTION):
                inputs = _settings_in(yaml_nodes.child(step, "with"), path)
                steps.append(_merge_config_file(tree, inputs))
    return steps


def _read_yaml(tree: Tree, path: str) -> Node | None:
    return yaml_nodes.compose(tree.read_text(path, MIB) or "", path)


def _settings_in(mapping: Node | None, path: str) -> ReviewSettings:
    """Keys have hyphens or underscores, and a list may be a text with commas. An empty one is no setting."""
    settings: ReviewSettings = {}
    for key, value in yaml_nodes.pairs(mapping):
        name = key.value.replace("_", "-").lower()
        at = yaml_nodes.location(path, key)
        if name in settings:
            raise FileError(f"{name} is given twice", at=at, hint="keep one")
        items = []
        for node in yaml_nodes.as_list(value):
            items += _items_in(node, name, path)
        if items:
            settings[name] = ReviewSetting(at, items)
    return settings


def _items_in(node: Node, setting_name: str, path: str) -> list[ReviewItem]:
    at = yaml_nodes.location(path, node)
    text = yaml_nodes.scalar(node)
    if text is None:
        raise FileError(f"{setting_name} has the wrong form", at=at, hint="write a text, or a list of texts")
    return [ReviewItem(part.strip(), at) for part in _ITEM_SEPARATOR.split(text) if part.strip()]


def _merge_config_file(tree: Tree, inputs: ReviewSettings) -> ReviewSettings:
    """The settings of the step's `config-file`, with its other inputs over them."""
    config_file = inputs.get("config-file")
    if config_file is None:
        return inputs
    is_in_other_repository = "@" in config_file.value  # zq/policies/review.yml@main
    is_expression = "${{" in config_file.value
    if is_in_other_repository or is_expression:
        return inputs

    path = join(tree.top, config_file.items[0].text)
    if tree.read_bytes(path, MIB) is None:
        raise FileError(f"there is no config-file {path}", at=config_file.at, hint="correct the path")
    settings = _settings_in(_read_yaml(tree, path), path)
    for name, setting in inputs.items():
        if name != "config-file":
            settings[name] = setting
    return settings
