# What a run says about itself: the quality of each recording, and its provenance.

from tfpeaks.workflow.job import plain


rule assess_quality:
    """One recording's quality figures and warnings."""
    input:
        signal=SIGNAL,
        artifacts=ARTIFACTS,
        hypnogram=HYPNOGRAM,
        so_power=SO_POWER,
        peaks=PEAKS,
        histograms=HISTOGRAMS,
        eeg_verdict=EEG_VERDICT,
        marker=unless_current("assess_quality"),
    output:
        quality=f"{WORK}/quality.json",
    log:
        log_of("assess_quality"),
    benchmark:
        benchmark_of("assess_quality")
    group:
        RECORDING_JOB
    conda:
        "../envs/numeric.yaml"
    resources:
        mem_mb=memory(200, 30),
        runtime=minutes(1, 0.05),
    params:
        **step("assess_quality", "quality", "peaks.preset", *COUNTED_TIME),
    script:
        "../scripts/assess_quality.py"


rule gather_quality:
    """A row for each recording and channel."""
    input:
        quality=each(rules.assess_quality.output.quality),
        marker=unless_current("gather_quality"),
    output:
        table=f"{RESULTS}/quality.csv",
    log:
        log_of("gather_quality", ""),
    benchmark:
        benchmark_of("gather_quality", "")
    group:
        COHORT_JOB
    conda:
        "../envs/numeric.yaml"
    resources:
        mem_mb=memory(200, 0.01),
        runtime=minutes(1, 0.001),
    params:
        **step("gather_quality", units=PLAN.study_units),
    script:
        "../scripts/gather_quality.py"


rule record_provenance:
    """The format version, the settings, the package versions and each input's checksum."""
    input:
        verdicts=[path for paths in VERDICTS.values() for path in paths],
        quality=rules.gather_quality.output.table,
        marker=unless_current("record_provenance"),
    output:
        provenance=f"{RESULTS}/provenance.json",
    log:
        log_of("record_provenance", ""),
    benchmark:
        benchmark_of("record_provenance", "")
    group:
        COHORT_JOB
    conda:
        "../envs/numeric.yaml"
    resources:
        mem_mb=memory(200, 0.02),
        runtime=minutes(1, 0.001),
    params:
        **step(
            "record_provenance",
            settings=plain(SETTINGS),
            sheet={
                row.name: dict(sorted(row.columns.items())) for row in STUDY.recordings.values()
            },
        ),
    script:
        "../scripts/record_provenance.py"


offer(rules.gather_quality.output.table, rules.record_provenance.output.provenance)
