import pytest

from tests.signals import pink_noise, scored
from tfpeaks import Eeg


@pytest.fixture(scope="module")
def eeg():
    return Eeg(pink_noise(600), 100)


@pytest.fixture(scope="module")
def night():
    return scored(("N2", 360), ("N3", 240))
