"""Read one channel and prepare its signal, or record why that cannot be done."""

from tfpeaks.preprocessing.prepare import prepare_signal
from tfpeaks.readers.eeg.read import read_eeg
from tfpeaks.storage.records import save
from tfpeaks.workflow.job import running
from tfpeaks.workflow.verdict import checked_input, judging

with running(snakemake) as settings:
    source = snakemake.params.source
    with judging(snakemake.output.verdict, [snakemake.output.signal]) as verdict:
        path = checked_input(source["file"], verdict)
        eeg = read_eeg(path, source["labels"], source["sampling_rate"], source["unit"])
        signal = prepare_signal(
            eeg, settings.signal, source["start_s"], source["end_s"], source["invert"]
        )
        save(snakemake.output.signal, signal)
        verdict |= {
            "label": eeg.channel,
            "sampling_rate": eeg.sampling_rate,
            "usable_hz": signal.usable_hz,
            "recording_s": signal.recording_s,
            "analysed_s": signal.end_s - signal.start_s,
            "clock": None if eeg.start is None else eeg.start.isoformat(),
        }
