import numpy as np
import pytest

from tests.preprocessing.planted import problems
from tests.signals import scored
from tfpeaks import InputError, Stage
from tfpeaks.simulation.faults import FAULTS, late_hypnogram, plant_fault, swapped_stages
from tfpeaks.simulation.night import simulate_night

NIGHT = simulate_night(30)
STAGES = scored(("W", 60), ("N1", 300), ("N3", 600), ("N2", 120))


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_changes_one_input_and_raises_only_its_own_problem(name):
    before = NIGHT.eeg.samples.copy()
    samples, stages = plant_fault(name, NIGHT.eeg.samples, 100, NIGHT.hypnogram)
    fault = FAULTS[name]
    assert np.array_equal(NIGHT.eeg.samples, before)
    assert samples.shape == before.shape
    assert np.array_equal(samples, before) == (stages is not NIGHT.hypnogram) == fault.in_hypnogram
    assert np.array_equal(samples, plant_fault(name, before, 100, NIGHT.hypnogram)[0])
    assert set(problems(samples)) == {fault.problem} & {"quiet_stretch", "interference", "ecg"}


@pytest.mark.parametrize("delay_s", [300, -90])
def test_a_late_hypnogram_gives_each_stage_later(delay_s):
    times = np.arange(100, 700, 30)
    late = late_hypnogram(STAGES, delay_s=delay_s)
    assert np.array_equal(late.stage_at(times + delay_s), STAGES.stage_at(times))


def test_swapped_stages():
    assert list(swapped_stages(STAGES).stages) == [Stage.W, Stage.N3, Stage.N1, Stage.N2]


def test_an_unknown_fault_and_a_time_outside_the_recording_are_refused():
    with pytest.raises(InputError, match="lead_off"):
        plant_fault("hum", NIGHT.eeg.samples, 100, STAGES)
    with pytest.raises(InputError, match="start_s"):
        plant_fault("line", NIGHT.eeg.samples, 100, STAGES, start_s=9000)
