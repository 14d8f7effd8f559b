"""Match each recording's modes to those of the cohort's mean histograms."""

from tfpeaks.figures.cohort_modes import plot_cohort_modes
from tfpeaks.figures.style import save_figure
from tfpeaks.group.problems import left_out_for_problems
from tfpeaks.histograms.maps import Histograms
from tfpeaks.modes.match import match_cohort, mode_measures
from tfpeaks.modes.mean import by_subject, cohort_mean
from tfpeaks.storage.modes import load_recording_modes, save_cohort_modes
from tfpeaks.storage.quality import load_cohort
from tfpeaks.storage.records import load, save
from tfpeaks.workflow.job import running

with running(snakemake) as settings:
    files, output, who = snakemake.input, snakemake.output, load_cohort(snakemake)
    # If all nights are left out, they still have modes to match.
    kept = by_subject(who, left_out_for_problems(who, settings.group)) or by_subject(who)
    subjects = ((load(files.histograms[row], Histograms) for row in rows) for rows in kept)
    mean = cohort_mean(subjects, settings.group.min_share)
    cohort = match_cohort(mean, map(load_recording_modes, files.tables, files.fits), settings)
    save_cohort_modes(cohort, who, output.table, output.fits, output.matches)
    save(output.measures, mode_measures(cohort))
    save_figure(plot_cohort_modes(cohort, snakemake.params.title), output.figure, output.pdf)
