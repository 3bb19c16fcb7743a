"""A method's parameters: the fields of a frozen dataclass, each made by `count` or `share`."""

import dataclasses
from collections.abc import Mapping
from typing import Any, TypeVar

from sched_cli.core.record import Record

T = TypeVar("T")


@dataclasses.dataclass(frozen=True)
class NoParams:
    pass


def count(default: T, meaning: str, *, low: int = 0, high: int = 10**6) -> T:
    """A whole number."""

    def read(given: Record, name: str) -> int:
        return given.integer(name, low=low, high=high)

    return dataclasses.field(default=default, metadata={"meaning": meaning, "read": read})


def share(default: float, meaning: str) -> float:
    """A number above 0 and at most 1."""

    def read(given: Record, name: str) -> float:
        value = given.number(name)
        if not 0 < value <= 1:
            raise given.expected("a number above 0 and at most 1", name)
        return float(value)

    return dataclasses.field(default=default, metadata={"meaning": meaning, "read": read})


def read_params(kind: type[Any], given: Record | Mapping[str, Any]) -> Any:
    record = given if isinstance(given, Record) else Record(given, "params")
    fields = {field.name: field for field in dataclasses.fields(kind)}
    record.allow(fields, "parameter")
    return kind(**{name: fields[name].metadata["read"](record, name) for name in fields if record.has(name)})


def describe_params(kind: type[Any]) -> list[tuple[str, Any, str]]:
    """The name, default and meaning of each parameter."""
    return [(field.name, field.default, field.metadata["meaning"]) for field in dataclasses.fields(kind)]
