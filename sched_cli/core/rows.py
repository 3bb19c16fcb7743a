"""Splits delimited text into rows, however a spreadsheet has saved it."""

import csv
import io
import re
from collections.abc import Iterator
from typing import NamedTuple

from sched_cli.core.errors import InputError

_DECIMAL_COMMA = re.compile(r"[+-]?\d+,\d+")


class Row(NamedTuple):
    line: int
    cells: list[str]


def split_rows(text: str) -> Iterator[Row]:
    """The rows that are not empty, with their cells trimmed and empty cells at the end left off."""
    delimiter = _delimiter_of(text)
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [cell.strip() for cell in raw]
            while cells and not cells[-1]:
                cells.pop()
            if delimiter != ",":
                cells = [cell.replace(",", ".") if _DECIMAL_COMMA.fullmatch(cell) else cell for cell in cells]
            if cells and not (reader.line_num == 1 and cells[0].lower().startswith("sep=")):
                yield Row(reader.line_num, cells)
    except csv.Error as error:
        raise InputError(f"not a table: {error}", f"line {reader.line_num}") from None


def _delimiter_of(text: str) -> str:
    # A row has more delimiters than decimal commas, and a tie goes to the earlier candidate.
    sample = text[:4096]
    return max(";\t, ", key=lambda mark: sample.count(mark) if mark != " " else 0.5)
