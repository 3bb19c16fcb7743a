from pathlib import Path

import click

import sched_cli
from sched_cli.cli.options import format_option, problem_option


@click.command("convert")
@click.argument("instance")
@click.option(
    "-o",
    "--output",
    required=True,
    type=click.Path(path_type=Path),
    metavar="FILE",
    help="A .json or .yaml file.",
)
@format_option
@problem_option
def command(instance: str, output: Path, format: str | None, problem: str | None) -> None:
    """Save an instance in sched's own JSON or YAML."""
    sched_cli.write(sched_cli.read(instance, format=format, problem=problem), output)
