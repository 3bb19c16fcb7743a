import click

import sched_cli
from sched_cli.cli.options import format_option, problem_option


@click.command("check")
@click.argument("instance")
@click.argument("solution")
@click.option("--json", "as_json", is_flag=True, help="Print the findings as JSON.")
@format_option
@problem_option
def command(instance: str, solution: str, as_json: bool, format: str | None, problem: str | None) -> int:
    """Price a schedule, or list the rules that it breaks."""
    from sched_cli.cli import summary
    from sched_cli.core import jsontext

    verdict = sched_cli.check(sched_cli.read(instance, format=format, problem=problem), solution)
    if as_json:
        click.echo(jsontext.readable(verdict.to_dict()).encode(), nl=False)
    else:
        click.echo(summary.of_verdict(verdict))
    return 0 if verdict.ok else 1
