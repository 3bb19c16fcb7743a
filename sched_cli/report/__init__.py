"""Tables from finished runs. It knows no problem by name. Private."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from sched_cli.files import output
from sched_cli.report import render, runs, tables


def write_report(
    folder: Path, rows: Sequence[Mapping[str, Any]], title: str, protocol: str, planned: int
) -> str:
    """Writes `runs.csv` and `tables.md`, and returns the tables as plain text."""
    frame = runs.to_frame(rows)
    paragraphs = [protocol, runs.tally(frame, planned)]
    found = tables.all_tables(frame)
    output.make_folder(folder)
    output.write_file(folder / "runs.csv", runs.to_csv(frame).encode())
    output.write_file(folder / "tables.md", render.markdown(title, paragraphs, found).encode())
    return render.text(title, paragraphs, found)
