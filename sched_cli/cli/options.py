"""Options that several commands take."""

import click

format_option = click.option(
    "--format", metavar="NAME", help="The instance's format, if its content does not settle it."
)
problem_option = click.option(
    "--problem", metavar="NAME", help="The instance's problem, if its content does not settle it."
)
