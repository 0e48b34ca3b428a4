"""Fills an assembly's `$settings` into its parts, with arithmetic: `$spacing / 2 + 3 mm`.

An operator stands between spaces, which keeps it apart from the slash in `km/h`. What kind of quantity is wanted is not
known yet, so a formula is worked out for each kind that its operands may be, and the setting that gets it chooses.
"""

import ast
import operator
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import product
from typing import Any, NamedTuple

from lineside.world.core.errors import InputError, suggest
from lineside.world.core.spelling.arithmetic import Quantity, calculate
from lineside.world.core.spelling.numerals import plain
from lineside.world.core.spelling.readings import Outcome, Reading, readings_of
from lineside.world.core.units import named_values
from lineside.world.schema.document import Items, Node, Table, Text, WorkedText, identity

_SETTING = re.compile(r"\$([^\W\d]\w*)")
_NUMBER_IN_NAME = re.compile(r"<([^<>]*\$[^<>]*)>")
_SEPARATOR = re.compile(r"(\s(?:[-+*/]|mod)\s|[()]|-(?=[$(]))")
_MAX_LENGTH = 200
_CACHE: dict[object, list[Outcome]] = {}
_CACHE_SIZE = 5000
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Mod: operator.mod,
    ast.USub: operator.neg,
}


class _Term(NamedTuple):
    """One value that an operand, or a part of a formula, may have."""

    quantity: Quantity
    loose: bool
    doubts: tuple[str, ...]
    refusal: InputError | None


def substitute(node: Node, settings: Mapping[str, Node]) -> Node:
    """The node with the settings filled in. One that names none is given back as it is."""
    if not _names_a_setting(node):
        return node
    if isinstance(node, Table):
        return Table(node.where, ((key, substitute(value, settings)) for key, value in node.items()))
    if isinstance(node, Items):
        return Items(node.where, (substitute(item, settings) for item in node))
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
    key = (identity(node), *(identity(settings[name]) for name in names))
    if key not in _CACHE:
        if len(_CACHE) > _CACHE_SIZE:
            _CACHE.clear()
        _CACHE[key] = _evaluate(node, settings)
    return WorkedText.of(_CACHE[key], node.where)


def _names_a_setting(node: Node) -> bool:
    if isinstance(node, Text):
        return "$" in node
    return any(map(_names_a_setting, node.values() if isinstance(node, Table) else node))


def whole_number(text: Text, settings: Mapping[str, Node]) -> int:
    value = substitute(text, settings)
    if not re.fullmatch(r"-?\d{1,14}", plain(str(value))):
        raise InputError(value.where, f"'{value}' is not a whole number", "Write one, such as 2.")
    return int(plain(str(value)))


def numbered(text: Text, settings: Mapping[str, Node]) -> Text:
    """Fills in each `<$n + 1>`."""
    filled = _NUMBER_IN_NAME.sub(lambda match: str(whole_number(Text(match[1], text.where), settings)), text)
    return text if filled == text else Text(filled, text.where)


def _evaluate(text: Text, settings: Mapping[str, Node]) -> list[Outcome]:
    operands: dict[str, list[_Term]] = {}
    formula = ""
    for token in _SEPARATOR.split(plain(text)):
        if _SEPARATOR.fullmatch(token) or token.strip() in ("", "-"):
            formula += token.replace("mod", "%")
        else:
            name = _SETTING.fullmatch(token.strip())
            key = f"x{len(operands)}"
            formula += key
            operands[key] = _operand(settings[name[1]] if name else Text(token.strip(), text.where))
    try:
        if len(text) > _MAX_LENGTH:
            raise SyntaxError
        results = _compute(ast.parse(formula.strip(), mode="eval").body, operands)
    except (SyntaxError, KeyError):
        raise InputError(text.where, f"cannot read '{text}'", "Use + - * / between spaces.") from None
    if not results:
        used = ", ".join(f"{name} is '{settings[name]}'" for name in _SETTING.findall(text))
        first = settings[_SETTING.findall(text)[0]]
        raise InputError(
            first.where, f"cannot work out '{text}' where {used}", "Check the units, and divide by no zero."
        )
    if results[0].refusal and all(result.refusal for result in results):
        raise results[0].refusal
    results.sort(key=lambda result: result.refusal is not None)
    return [Outcome(_in_base_units(result.quantity), result.loose, result.doubts, result.refusal) for result in results]


def _in_base_units(quantity: Quantity) -> str:
    number, symbols = quantity.in_base_units()
    return f"{number:.15g} {symbols}".strip()


def _operand(node: Node) -> list[_Term]:
    if isinstance(node, WorkedText):
        return [
            _Term(_quantity(_readings(outcome.text, node)[0]), outcome.loose, outcome.doubts, outcome.refusal)
            for outcome in node.outcomes
        ]
    terms = []
    for reading in _readings(str(node), node):
        doubts = tuple(f"{node.where}: {doubt}" for doubt in reading.doubts)
        refusal = InputError(node.where, reading.refusal, "Write the one that you mean.") if reading.refusal else None
        terms.append(_Term(_quantity(reading), reading.loose, doubts, refusal))
    return terms


def _readings(text: str, source: Node) -> list[Reading]:
    try:
        return list(readings_of(text))
    except ValueError as error:
        if values := named_values(text):
            return [readings_of(value)[0] for value in values]
        raise InputError(source.where, str(error), "Write a number with its unit, such as '35 mm'.") from None


def _quantity(reading: Reading) -> Quantity:
    return Quantity(reading.number, reading.unit)


def _compute(tree: ast.expr, operands: dict[str, list[_Term]]) -> list[_Term]:
    match tree:
        case ast.Name(id=name):
            return operands[name]
        case ast.UnaryOp(op=sign, operand=operand):
            return _apply(_OPERATORS[type(sign)], _compute(operand, operands))
        case ast.BinOp(left=left, op=sign, right=right):
            return _apply(_OPERATORS[type(sign)], _compute(left, operands), _compute(right, operands))
    raise SyntaxError


def _apply(operation: Callable[..., Any], *operands: list[_Term]) -> list[_Term]:
    """The most literal result of each kind, of those that the operands' units allow."""
    results: dict[object, _Term] = {}
    for terms in sorted(product(*operands), key=lambda terms: sum(term.loose for term in terms)):
        with suppress(TypeError, ZeroDivisionError):
            result = _Term(
                quantity=calculate(operation, *(term.quantity for term in terms)),
                loose=any(term.loose for term in terms),
                doubts=tuple(doubt for term in terms for doubt in term.doubts),
                refusal=next((term.refusal for term in terms if term.refusal), None),
            )
            results.setdefault(result.quantity.in_base_units()[1], result)
    return list(results.values())
