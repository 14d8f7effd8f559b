"""A simulated night as the files that a sleep laboratory would hand over, and its truth."""

import numpy as np
import pyedflib

from tfpeaks.errors import InputError
from tfpeaks.simulation.night import START, SimulatedNight
from tfpeaks.stages import Stage
from tfpeaks.storage.atomic import write_text, writing
from tfpeaks.storage.tables import write_table
from tfpeaks.utils.paths import PathLike

_RANGE_UV = 1000


def save_simulated_night(
    night: SimulatedNight, edf_path: PathLike, hypnogram_path: PathLike, truth_path: PathLike
) -> None:
    """Write the EEG as EDF, a stage's name per line for each epoch, and the truth as CSV."""
    eeg = night.eeg
    if not eeg.sampling_rate.is_integer():
        raise InputError(
            f"{edf_path} cannot hold {eeg.sampling_rate:g} samples in each second. "
            "Simulate at a whole number of Hz."
        )
    header: dict[str, str | float | None] = {
        "label": eeg.channel,
        "dimension": "uV",
        "sample_frequency": eeg.sampling_rate,
        "physical_min": -_RANGE_UV,
        "physical_max": _RANGE_UV,
        "digital_min": -32767,
        "digital_max": 32767,
        "transducer": "simulated",
        "prefilter": "",
    }
    with (
        writing(edf_path) as partial,
        pyedflib.EdfWriter(str(partial), 1, pyedflib.FILETYPE_EDF) as edf,
    ):
        edf.setStartdatetime(START)
        edf.setSignalHeader(0, header)
        edf.writeSamples([eeg.samples.astype(np.float64)])
    write_text(hypnogram_path, "".join(f"{Stage(code).name}\n" for code in night.hypnogram.stages))
    write_table(truth_path, night.truth)
