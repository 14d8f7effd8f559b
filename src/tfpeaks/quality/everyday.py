"""The warnings of band power and of the NREM periods, for a recording's row of ``quality.csv``."""

from tfpeaks.data.signal import Signal
from tfpeaks.hypnogram import Hypnogram
from tfpeaks.settings.schema import Settings
from tfpeaks.sleep.period_table import period_warnings
from tfpeaks.spectra.resolution import band_power_warnings


def everyday_warnings(signal: Signal, night: Hypnogram, settings: Settings) -> list[str]:
    """What `band_power` and `delta_power` warn of, for the analyses that are switched on."""
    warnings = band_power_warnings(settings) if settings.spectra.enabled else []
    if settings.nrem_periods.enabled:
        warnings += period_warnings(signal, night, settings)
    return warnings
