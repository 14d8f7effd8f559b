"""Time-frequency peaks of overnight sleep EEG."""

import argparse
import logging
import sys
from collections.abc import Sequence
from importlib import import_module

from tfpeaks import __version__
from tfpeaks.errors import InputError

COMMANDS = ("init", "run", "settings", "inspect", "closeup", "compare-presets")


def main(argv: Sequence[str] | None = None) -> int:
    """Run a subcommand, and return the exit status."""
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="tfpeaks", description=__doc__)
    parser.add_argument("--version", action="version", version=f"tfpeaks {__version__}")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")
    for name in COMMANDS:
        module = import_module(f"tfpeaks.cli.{name.replace('-', '_')}")
        summary = (module.__doc__ or "").partition("\n")[0]
        # Abbreviations would swallow options that `run` has to pass on.
        command = commands.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        module.add_arguments(command)
        command.set_defaults(run=module.run)
    if words[:1] == ["run"]:
        arguments, passed_on = parser.parse_known_args(words)
        arguments.snakemake = passed_on
    else:
        arguments = parser.parse_args(words or ["--help"])
    logging.basicConfig(format="%(message)s")
    logging.getLogger("tfpeaks").setLevel(logging.INFO)
    try:
        return arguments.run(arguments)
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        return 1
