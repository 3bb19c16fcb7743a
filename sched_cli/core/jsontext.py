"""Writes JSON in which decimals keep their exact digits."""

import json
from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from sched_cli.core.decimals import numeral

_encode = json.JSONEncoder(ensure_ascii=False, allow_nan=False).encode


def inline(value: Any) -> str:
    """One line."""
    if isinstance(value, Decimal):
        return numeral(value)
    try:
        return _encode(value)
    except TypeError:  # there is a decimal inside
        if isinstance(value, Mapping):
            return "{" + ", ".join(f"{_encode(key)}: {inline(item)}" for key, item in value.items()) + "}"
        return "[" + ", ".join(map(inline, value)) + "]"


def readable(document: Mapping[str, Any]) -> str:
    """One field a line, and one line for each record of a list."""
    lines = []
    for key, value in document.items():
        if isinstance(value, list | tuple) and value and isinstance(value[0], Mapping):
            text = "[\n    " + ",\n    ".join(map(inline, value)) + "\n  ]"
        else:
            text = inline(value)
        lines.append(f"  {_encode(key)}: {text}")
    return "{\n" + ",\n".join(lines) + "\n}\n"
