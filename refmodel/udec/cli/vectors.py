"""Vectors."""

from udec.cli import flags


def register(add_command: flags.AddCommand) -> None:
    """Add the commands and their flags."""
