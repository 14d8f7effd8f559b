"""Print every setting with its default and its meaning."""

import argparse

from tfpeaks.utils.paths import WORKFLOW


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""
    parser.epilog = "Copy the lines that you want to change into your study.yaml."


def run(arguments: argparse.Namespace) -> int:
    """Print ``config.yaml``."""
    print((WORKFLOW / "config.yaml").read_text(encoding="utf-8"), end="")
    return 0
