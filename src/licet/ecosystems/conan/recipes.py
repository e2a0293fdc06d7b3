"""The license in a conanfile.py, which is parsed and never run."""

import ast
import warnings

from licet import limits
from licet.errors import FileError
from licet.fs.files import too_large
from licet.model.diagnostics import Location
from licet.model.licenses import Claim

_MAX_RECIPE_LENGTH = limits.MIB


def recipe_claims(text: str, path: str) -> tuple[Claim, ...]:
    """Every license that a recipe's class or its methods set, since options choose among them.

    Empty if one of them is computed. Raises FileError if the text is not valid Python.
    """
    claims = []
    for value in _license_values(_parse(text, path)):
        for item in _items(value):
            if not isinstance(item, ast.Constant) or not isinstance(item.value, str | None):
                return ()
            if item.value:
                claims.append(Claim("license", item.value))
    return tuple(dict.fromkeys(claims))


def _items(value: ast.expr | None) -> list[ast.expr | None]:
    """The items of a tuple or a list, else the value alone."""
    if isinstance(value, ast.Tuple | ast.List):
        return list(value.elts)
    return [value]


def _license_values(module: ast.Module) -> list[ast.expr | None]:
    """The value of each `license = ...` in a class's body, and of each `self.license = ...`."""
    values = []
    for node in ast.walk(module):
        if isinstance(node, ast.ClassDef):
            for statement in node.body:
                values += [value for target, value in _assignments(statement) if _is_name(target, "license")]
        values += [value for target, value in _assignments(node) if _is_self_license(target)]
    return values


def _assignments(node: ast.AST) -> list[tuple[ast.expr, ast.expr | None]]:
    """Each target of a statement, with its value. A bare annotation has None."""
    if isinstance(node, ast.Assign):
        return [(target, node.value) for target in node.targets]
    if isinstance(node, ast.AnnAssign | ast.AugAssign):
        return [(node.target, node.value)]
    return []


def _is_name(node: ast.expr, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def _is_self_license(node: ast.expr) -> bool:
    return isinstance(node, ast.Attribute) and node.attr == "license" and _is_name(node.value, "self")


def _parse(text: str, path: str) -> ast.Module:
    if len(text) > _MAX_RECIPE_LENGTH:
        raise too_large(path, _MAX_RECIPE_LENGTH)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the recipe's own style
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        location = Location(path, getattr(error, "lineno", None))
        raise FileError("the recipe is not valid Python", at=location, hint="run `conan install` again") from None
