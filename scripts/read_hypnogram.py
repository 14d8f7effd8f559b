"""Read and align the stages, or record why that cannot be done."""

import datetime

from tfpeaks.data.alignment import align_hypnogram
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.readers.hypnogram.read import read_hypnogram
from tfpeaks.storage.records import save
from tfpeaks.workflow.job import running
from tfpeaks.workflow.verdict import checked_input, judging, require_passed

with running(snakemake):
    source = snakemake.params.source
    with judging(snakemake.output.verdict, [snakemake.output.hypnogram]) as verdict:
        night = Hypnogram.unscored()
        if source["file"]:
            path = checked_input(source["file"], verdict)
            night = read_hypnogram(path, source["stage_codes"], source["epoch_s"], source["column"])
            eeg = require_passed(snakemake.input.eeg_verdict)
            clock = eeg["clock"]
            if clock:
                clock = (datetime.datetime if "T" in clock else datetime.time).fromisoformat(clock)
            night = align_hypnogram(night, eeg["recording_s"], clock, source["offset_s"])
        save(snakemake.output.hypnogram, night)
