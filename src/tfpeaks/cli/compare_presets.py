"""Run the fast and precision presets on one recording, and report how well they agree."""

import argparse
import os
from collections.abc import Mapping
from pathlib import Path

from tfpeaks.cli.output import figure_path, save
from tfpeaks.cli.reading import add_reading_options


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """The recording, and the sample sheet's options for reading it."""
    parser.add_argument("eeg", type=Path, metavar="EEG", help="the recording")
    parser.add_argument("hypnogram", type=Path, nargs="?", metavar="HYPNOGRAM", help="optional")
    add_reading_options(parser, "the channel, or a derivation such as C3-M2")
    parser.add_argument("--configfile", type=Path, metavar="FILE", help="your other settings")
    parser.add_argument(
        "--cores", type=int, default=os.cpu_count(), metavar="N", help="default: all"
    )
    parser.add_argument("-o", "--output", default="presets.png", help="default: %(default)s")


def run(arguments: argparse.Namespace) -> int:
    """Print the agreement, and write its figure."""
    from tfpeaks.api.presets import compare_presets
    from tfpeaks.figures.presets import plot_presets
    from tfpeaks.histograms.presets import agreement_lines
    from tfpeaks.readers.eeg.read import read_eeg
    from tfpeaks.readers.hypnogram.read import read_hypnogram
    from tfpeaks.readers.study.config import read_config
    from tfpeaks.settings.load import resolve

    path, config = figure_path(arguments.output), arguments.configfile
    settings = resolve(read_config(config), config.name) if config else resolve()
    channels = settings.channels
    labels = next(iter(channels.values()), ()) if isinstance(channels, Mapping) else channels[:1]
    channel = arguments.channel or list(labels) or None
    eeg = read_eeg(arguments.eeg, channel, arguments.sampling_rate, arguments.unit)
    night = None
    if arguments.hypnogram:
        codes = arguments.stage_codes or settings.stage_codes
        night = read_hypnogram(arguments.hypnogram, codes, arguments.epoch_s, arguments.column)
    comparison = compare_presets(eeg, night, settings, arguments.cores)
    print(*agreement_lines(comparison), sep="\n")
    save(plot_presets(comparison, ", ".join(filter(None, (eeg.source, eeg.channel)))), path)
    return 0
