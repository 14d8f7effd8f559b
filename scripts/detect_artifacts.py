"""Find the artifacts, and record whether enough clean signal is left."""

from tfpeaks.data.signal import Signal
from tfpeaks.preprocessing.artifacts import detect_artifacts, require_clean_time
from tfpeaks.readers.study.artifact_list import read_artifact_list
from tfpeaks.settings.schema import EpochSettings
from tfpeaks.storage.records import load, save
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running
from tfpeaks.workflow.verdict import checked_input, judging, require_passed

with running(snakemake) as settings:
    source, output = snakemake.params.source, snakemake.output
    with judging(output.verdict, [output.artifacts, output.table]) as verdict:
        require_passed(snakemake.input.eeg_verdict)
        listed = None
        if source["file"]:
            path = checked_input(source["file"], verdict)
            listed = read_artifact_list(path, EpochSettings(**source["epochs"]))
        signal = load(snakemake.input.signal, Signal)
        artifacts = detect_artifacts(signal, settings.artifacts, listed)
        require_clean_time(signal, artifacts, settings.artifacts)
        save(output.artifacts, artifacts)
        starts, ends = artifacts.intervals()
        write_table(output.table, {"start_s": starts, "end_s": ends})
