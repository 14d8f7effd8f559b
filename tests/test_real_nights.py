"""Faults on real EEG, from the public calls."""

import subprocess
import sys

import numpy as np
import pytest

import tfpeaks

FAULTS = {"quiet_stretch", "noisy_stretch", "interference", "ecg", "gain_step", "not_eeg"}
FAULTS |= {"hypnogram_shifted", "hypnogram_mismatch"}


def test_every_planted_fault_is_handled(shared):
    command = [sys.executable, shared / "tools" / "faults.py"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert done.stdout.splitlines()[-1] == "12 of 12 handled", done.stdout + done.stderr


def test_a_real_line_is_flagged_and_its_band_has_its_peaks_back(shared):
    eeg = tfpeaks.read_eeg(shared / "nights" / "ucddb018.edf")
    result = tfpeaks.analyze(eeg, end_s=7200)
    assert "interference" in result.quality["repaired"]
    below, within, above = np.histogram(result.peaks.PeakFrequency, [19, 21, 23, 25])[0]
    assert within == pytest.approx((below + above) / 2, rel=0.25)


def test_clean_eeg_is_left_exactly_as_it_is(reference_eeg, reference_night):
    off = dict.fromkeys(("quiet_stretches", "noisy_stretches", "interference", "ecg"), False)
    cleaned, left = (
        tfpeaks.analyze(reference_eeg, reference_night, {"cleaning": switches}, end_s=1800)
        for switches in ({}, off)
    )
    assert not FAULTS & set(cleaned.quality["problems"])
    assert cleaned.peaks.equals(left.peaks)
    assert cleaned.stretches.empty
