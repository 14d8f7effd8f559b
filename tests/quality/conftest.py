import pytest

from benchmarks.planted_faults import prepared
from tfpeaks.simulation.night import simulate_night


@pytest.fixture(scope="session")
def simulated():
    """An hour of EEG with every stage, and its hypnogram."""
    night = simulate_night(60, 3)
    return night.eeg, night.hypnogram


@pytest.fixture(scope="session")
def simulated_parts(simulated):
    return prepared(*simulated)


@pytest.fixture(scope="session")
def reference_parts(reference_eeg, reference_night):
    return prepared(reference_eeg, reference_night)
