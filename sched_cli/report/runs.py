"""The runs as one data frame, and as `runs.csv`."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import pandas as pd

from sched_cli.core.decimals import gap, numeral

_TEXT = ["instance", "group", "method"]
_CSV_COLUMNS = [
    *("instance", "method", "seed", "status", "objective", "objective2", "bound", "gap"),
    *("seconds", "seconds_to_best", "iterations", "best_known", "reference", "time_limit", "n", "m", "group"),
]


def to_frame(rows: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    """Objectives stay exact Python numbers: a float column would round the large ones."""
    frame = pd.DataFrame(list(rows), columns=[*_CSV_COLUMNS, "target"], dtype=object)
    solved = [row["objective"] is not None for row in rows]
    frame["solved"] = pd.Series(solved, dtype=bool)
    gaps = [
        gap(row["objective"], row["reference"]) if ok else None for row, ok in zip(rows, solved, strict=True)
    ]
    frame["gap"] = pd.Series(gaps, dtype=float)
    frame["reached"] = pd.Series(
        [
            ok and row["target"] is not None and row["objective"] <= row["target"]
            for row, ok in zip(rows, solved, strict=True)
        ],
        dtype=bool,
    )
    return frame.astype({"seconds": float, "seconds_to_best": float})


def to_csv(frame: pd.DataFrame) -> str:
    finished = frame.loc[frame["status"] != "failed", _CSV_COLUMNS].copy()
    for column in _TEXT:
        finished[column] = finished[column].map(_as_text)
    for column in ("objective", "bound", "best_known", "reference"):
        cells = [numeral(value) if isinstance(value, int | Decimal) else "" for value in finished[column]]
        finished[column] = cells
    return finished.to_csv(index=False, lineterminator="\n")


def _as_text(name: str) -> str:
    """A spreadsheet would run a cell that begins like a formula; an apostrophe keeps it text."""
    return f"'{name}" if name.startswith(("=", "+", "-", "@", "\t", "\r")) else name


def tally(frame: pd.DataFrame, planned: int) -> str:
    failed = frame["status"] == "failed"
    text = f"{(~failed).sum():,} of {planned:,} runs finished, and {failed.sum():,} failed."
    if unsolved := (~failed & ~frame["solved"]).sum():
        text += f" {unsolved:,} found no schedule."
    if undefined := (frame["solved"] & frame["gap"].isna()).sum():
        text += f" {undefined:,} missed a best value of 0, so they have no gap."
    return text
