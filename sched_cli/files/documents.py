"""Parses JSON and YAML into plain mappings and lists, with no number rounded on the way."""

import json
from decimal import Decimal
from pathlib import Path
from typing import Any

from sched_cli.core.errors import InputError, quote
from sched_cli.files.text import read_text


def load(path: Path) -> Any:
    text = read_text(path)
    return parse_json(text) if path.suffix.lower() == ".json" else parse(text)


def looks_like_json(text: str) -> bool:
    return text.lstrip()[:1] in ("{", "[")


def parse(text: str, *, as_yaml: bool = False) -> Any:
    if looks_like_json(text) and not as_yaml:
        return parse_json(text)
    from sched_cli.files.yamltext import parse_yaml

    return parse_yaml(text)


def parse_json(text: str) -> Any:
    try:
        return json.loads(text, parse_float=Decimal, parse_constant=Decimal, object_pairs_hook=_mapping)
    except json.JSONDecodeError as error:
        cause = (
            "it ends too soon; is the file cut off?" if not text[error.pos :].strip() else error.msg.lower()
        )
        raise InputError(f"not valid JSON: {cause}", f"line {error.lineno}, column {error.colno}") from None
    except RecursionError:
        raise InputError("lists or mappings are nested too deeply") from None
    except InputError:
        raise
    except (ValueError, ArithmeticError):
        raise InputError("a number has too many digits") from None


def _mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        seen: set[str] = set()
        for key, _ in pairs:
            if key in seen:
                place = f"the record with id {quote(mapping['id'])}" if "id" in mapping else ""
                raise InputError(f"the field {quote(key)} is given twice", place)
            seen.add(key)
    return mapping
