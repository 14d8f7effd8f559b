"""Judge each channel's recordings together, and join their quality figures in one table."""

import numpy as np

from tfpeaks.data.checks import Checks
from tfpeaks.histograms.maps import Histograms
from tfpeaks.quality.study import judge_study
from tfpeaks.storage.atomic import read_json, write_json
from tfpeaks.storage.quality import write_quality_table
from tfpeaks.storage.records import load
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    files, units, cohorts = snakemake.input, snakemake.params.units, {}
    for folder in dict.fromkeys(unit["channel_folder"] for unit in units):
        own = [index for index, unit in enumerate(units) if unit["channel_folder"] == folder]
        rows = [
            {"recording": units[i]["name"], "channel": units[i]["channel"]}
            | read_json(files.quality[i])
            for i in own
        ]
        spectra_db = np.array([load(files.checks[i], Checks).spectrum_db for i in own])
        so_power = None
        if settings.histograms.so_power.range != "auto":  # or each night has its own axis
            # The bins overlap, so every fourth will do.
            maps = [load(files.histograms[i], Histograms).so_power[::4, ::4].copy() for i in own]
            so_power = np.array(maps)
        cohorts[folder] = judge_study(rows, spectra_db, so_power)
    write_json(snakemake.output.cohorts, cohorts)
    nights = [night for cohort in cohorts.values() for night in cohort["nights"]]
    write_quality_table(snakemake.output.table, nights)
