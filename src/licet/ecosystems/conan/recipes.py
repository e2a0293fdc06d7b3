"""The license in a conanfile.py, which is parsed and never run."""

import ast
import warnings

from licet import limits
from licet.errors import FileError
from licet.fs.files import too_large
from licet.model.diagnostics import Location
from licet.model.licenses import Claim


def recipe_claims(text: str, path: str) -> tuple[Claim, ...]:
    """All that a class or its methods set `license` to, since options choose among them. Empty if one is computed."""
    claims: list[Claim] = []
    for value in _licenses(_parse(text, path)):
        for item in value.elts if isinstance(value, ast.Tuple | ast.List) else [value]:
            if not isinstance(item, ast.Constant) or not isinstance(item.value, str | None):
                return ()
            claims += [Claim("license", item.value)] if item.value else []
    return tuple(dict.fromkeys(claims))


def _licenses(module: ast.Module) -> list[ast.expr | None]:
    values: list[ast.expr | None] = []
    for node in ast.walk(module):
        if isinstance(node, ast.ClassDef):
            values += [value for line in node.body for target, value in _assigned(line) if _is_named(target, "license")]
        values += [value for target, value in _assigned(node) if _is_own_license(target)]
    return values


def _assigned(node: ast.AST) -> list[tuple[ast.expr, ast.expr | None]]:
    if isinstance(node, ast.Assign):
        return [(target, node.value) for target in node.targets]
    return [(node.target, node.value)] if isinstance(node, ast.AnnAssign | ast.AugAssign) else []


def _is_named(node: ast.expr, name: str) -> bool:
    return isinstance(node, ast.Name) and node.id == name


def _is_own_license(node: ast.expr) -> bool:
    return isinstance(node, ast.Attribute) and node.attr == "license" and _is_named(node.value, "self")


def _parse(text: str, path: str) -> ast.Module:
    if len(text) > limits.MIB:
        raise too_large(path, limits.MIB)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about the recipe's own style
            return ast.parse(text)
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        at = Location(path, getattr(error, "lineno", None))
        raise FileError("the recipe is not valid Python", at=at, hint="run `conan install` again") from None
