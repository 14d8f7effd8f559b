"""Draw any stretch of an analysed recording, with its spectrogram and the peaks' outlines."""

import argparse

from tfpeaks.cli.output import figure_path, save


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The results folder and the time span."""
    parser.add_argument("folder", metavar="FOLDER", help="results/recordings/<recording>/<channel>")
    parser.add_argument("start", type=float, metavar="START", help="seconds from the file's start")
    parser.add_argument("end", type=float, nargs="?", metavar="END", help="the same; optional")
    parser.add_argument("-o", "--output", default="closeup.png", help="default: %(default)s")


def run(arguments: argparse.Namespace) -> int:
    """Write the figure."""
    from tfpeaks.api.closeup import closeup

    path = figure_path(arguments.output)
    save(closeup(arguments.folder, arguments.start, arguments.end), path)
    return 0
