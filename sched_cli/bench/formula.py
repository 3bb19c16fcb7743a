"""A time limit as arithmetic over n (jobs) and m (machines). It is parsed, and never run as code."""

import ast
import math
import operator
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

_LONGEST = 200
_OPERATORS: dict[type[ast.AST], Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: math.pow,
    ast.USub: operator.neg,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {"min": min, "max": max}
EXPECTED = "seconds, or arithmetic over n and m such as 30 * n"


@dataclass(frozen=True)
class Formula:
    text: str
    place: str
    _tree: ast.expr

    @classmethod
    def parse(cls, text: str, place: str) -> "Formula":
        """Raises ValueError for anything but numbers, n, m, + - * / **, min and max."""
        try:
            if len(text) > _LONGEST:
                raise ValueError(text)
            tree = ast.parse(text.strip(), mode="eval").body
            _value(tree, {"n": math.nan, "m": math.nan})
        except (SyntaxError, ArithmeticError) as error:
            raise ValueError(text) from error
        return cls(text.strip(), place, tree)

    def value(self, jobs: int, machines: int) -> float:
        """NaN where it is not defined."""
        try:
            return _value(self._tree, {"n": jobs, "m": machines})
        except (ValueError, ArithmeticError):
            return math.nan


def _value(node: ast.expr, names: Mapping[str, float]) -> float:
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            return float(number)
        case ast.Name(id=name) if name in names:
            return float(names[name])
        case ast.UnaryOp(op=op, operand=operand) if type(op) in _OPERATORS:
            return float(_OPERATORS[type(op)](_value(operand, names)))
        case ast.BinOp(left=left, op=op, right=right) if type(op) in _OPERATORS:
            return float(_OPERATORS[type(op)](_value(left, names), _value(right, names)))
        case ast.Call(func=ast.Name(id=name), args=args, keywords=[]) if name in _FUNCTIONS:
            return float(_FUNCTIONS[name]([_value(argument, names) for argument in args]))
    raise ValueError(ast.unparse(node))
