"""Fills an assembly's `$settings` into its parts, with arithmetic: `$spacing / 2 + 3 mm`.

An operator stands between spaces, which keeps it apart from the slash in `km/h`.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from typing import Any

from lineside.world.core.errors import InputError, suggest
from lineside.world.core.units import parse_unit, split_quantity, unit_registry
from lineside.world.schema.document import Items, Node, Table, Text

_SETTING = re.compile(r"\$([^\W\d]\w*)")
_NUMBER_IN_NAME = re.compile(r"<([^<>]*\$[^<>]*)>")
_SEPARATOR = re.compile(r"(\s(?:[-+*/]|mod)\s|[()]|-(?=[$(]))")
_MAX_LENGTH = 200
_CACHE: dict[tuple[str, ...], str] = {}
_CACHE_SIZE = 5000
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.USub: operator.neg,
}


def substitute(node: Node, settings: Mapping[str, Node]) -> Node:
    if isinstance(node, Table):
        return Table(node.where, ((key, substitute(value, settings)) for key, value in node.items()))
    if isinstance(node, Items):
        return Items(node.where, (substitute(item, settings) for item in node))
    if "$" not in node:
        return node
    node = numbered(node, settings)
    names = _SETTING.findall(node)
    for name in names:
        if name not in settings:
            raise InputError(node.where, f"the assembly has no setting '{name}'", suggest(name, settings))
    if not names:
        return node
    # The setting's own node is passed on, so that an error points at the line where its value was written.
    if _SETTING.fullmatch(node):
        return settings[names[0]]
    key = (str(node), *(str(settings[name]) for name in names))
    if key not in _CACHE:
        if len(_CACHE) > _CACHE_SIZE:
            _CACHE.clear()
        _CACHE[key] = _evaluate(node, settings)
    return Text(_CACHE[key], node.where)


def whole_number(text: Text, settings: Mapping[str, Node]) -> int:
    value = substitute(text, settings)
    if not re.fullmatch(r"-?\d{1,14}", str(value)):
        raise InputError(value.where, f"'{value}' is not a whole number", "Write one, such as 2.")
    return int(str(value))


def numbered(text: Text, settings: Mapping[str, Node]) -> Text:
    """Fills in each `<$n + 1>`."""
    filled = _NUMBER_IN_NAME.sub(lambda match: str(whole_number(Text(match[1], text.where), settings)), text)
    return text if filled == text else Text(filled, text.where)


def _evaluate(text: Text, settings: Mapping[str, Node]) -> str:
    operands: dict[str, Any] = {}
    formula = ""
    for token in _SEPARATOR.split(text):
        if _SEPARATOR.fullmatch(token) or token.strip() in ("", "-"):
            formula += token.replace("mod", "%")
        else:
            name = _SETTING.fullmatch(token.strip())
            key = f"x{len(operands)}"
            formula += key
            operands[key] = _quantity(settings[name[1]] if name else Text(token, text.where))
    try:
        if len(text) > _MAX_LENGTH:
            raise SyntaxError
        result = _compute(ast.parse(formula.strip(), mode="eval").body, operands).to_base_units()
    except (SyntaxError, KeyError):
        raise InputError(text.where, f"cannot read '{text}'", "Use + - * / between spaces.") from None
    except (TypeError, ZeroDivisionError):
        used = ", ".join(f"{name} is '{settings[name]}'" for name in _SETTING.findall(text))
        first = settings[_SETTING.findall(text)[0]]
        raise InputError(
            first.where, f"cannot work out '{text}' where {used}", "Check the units, and divide by no zero."
        ) from None
    return f"{result.magnitude:.15g} {result.units:~C}".strip()


def _quantity(node: Node) -> Any:
    try:
        number, unit = split_quantity(str(node))
        return unit_registry().Quantity(number, parse_unit(unit))
    except ValueError as error:
        raise InputError(node.where, str(error), "Write a number with its unit, such as '35 mm'.") from None


def _compute(tree: ast.expr, operands: dict[str, Any]) -> Any:
    match tree:
        case ast.Name(id=name):
            return operands[name]
        case ast.UnaryOp(op=sign, operand=operand):
            return _OPERATORS[type(sign)](_compute(operand, operands))
        case ast.BinOp(left=left, op=sign, right=right):
            return _OPERATORS[type(sign)](_compute(left, operands), _compute(right, operands))
    raise SyntaxError
