"""Check the signal and its hypnogram, and add the noisy stretches to the artifacts."""

from tfpeaks.data.repairs import Repairs
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.quality.checks import check_night
from tfpeaks.quality.stretches import stretch_table, with_noise
from tfpeaks.readers.hypnogram.stage_labels import parse_stage_codes
from tfpeaks.storage.records import load, save
from tfpeaks.storage.tables import write_table
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    source, detected = snakemake.params.source, load(snakemake.input.artifacts, Artifacts)
    repairs = load(snakemake.input.repairs, Repairs)
    checks = check_night(
        load(snakemake.input.signal, Signal),
        detected,
        load(snakemake.input.hypnogram, Hypnogram),
        repairs,
        leave_out_noise=settings.cleaning.noisy_stretches,
        offset_s=source["offset_s"],
        stage_codes=parse_stage_codes(source["stage_codes"], ""),
    )
    save(snakemake.output.checks, checks)
    save(snakemake.output.artifacts, with_noise(detected, checks, settings.cleaning))
    write_table(snakemake.output.table, stretch_table(repairs, checks, settings.cleaning))
