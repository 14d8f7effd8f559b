import pytest

import tfpeaks

WITH_STAGES = "analyze band_power delta_power tf_sigma spindle_indices compare_spindles"
EEG_ONLY = (
    "find_peaks power_spectrum amplitude_spectrum spectrogram split_epochs find_frequency_peaks"
)


@pytest.mark.parametrize("name", [*WITH_STAGES.split(), *EEG_ONLY.split(), "traces"])
@pytest.mark.parametrize(("scale", "count"), [(1, 0), (1e-6, 1)], ids=["microvolts", "volts"])
def test_each_call_warns_once_of_volts(eeg, night, caplog, name, scale, count):
    call = getattr(tfpeaks.plots if name == "traces" else tfpeaks, name)
    call(tfpeaks.Eeg(eeg.samples * scale, 100), *[night] * (name in WITH_STAGES.split()))
    assert sum("implausible for EEG" in message for message in caplog.messages) == count
    assert len(set(caplog.messages)) == len(caplog.messages)


def test_analyze_logs_exactly_the_warnings_that_it_returns(eeg, night, caplog):
    result = tfpeaks.analyze(tfpeaks.Eeg(eeg.samples * 1e-6, 100), night, end_s=900)
    assert len(result.warnings) > 1
    assert sorted(caplog.messages) == sorted(result.warnings)
