"""A night's spindles and slow waves for the library, each found when it is first asked for."""

from dataclasses import dataclass
from functools import cached_property

from tfpeaks.api.night import PreparedNight
from tfpeaks.data.signal import spectrogram_top_hz
from tfpeaks.errors import InputError
from tfpeaks.settings.schema import Settings
from tfpeaks.slow_oscillations.phase import SoPhase
from tfpeaks.spindles.coupling import measure_coupling
from tfpeaks.spindles.salient import detect_spindles, spindle_summary
from tfpeaks.spindles.slow_waves import detect_slow_waves, slow_wave_summary
from tfpeaks.utils.arrays import Columns


@dataclass(frozen=True, eq=False)
class NightEvents:
    """``peaks`` are annotated, and have their p-values unless ``chance.enabled`` is false."""

    ready: PreparedNight
    peaks: Columns
    so_phase: SoPhase
    settings: Settings

    @cached_property
    def spindles(self) -> Columns:
        if "PValue" not in self.peaks:
            raise InputError('Spindles need the peaks\' p-values. Set "chance.enabled" to true.')
        signal, _, night = self.ready.parts
        alpha = self.settings.chance.alpha
        return detect_spindles(
            self.peaks, signal, night, self.so_phase, alpha, self.settings.spindles
        )

    @cached_property
    def slow_waves(self) -> Columns:
        return detect_slow_waves(*self.ready.parts, self.settings.slow_waves)

    def spindle_stages(self) -> Columns:
        signal, artifacts, night = self.ready.parts
        top_hz = spectrogram_top_hz(signal.usable_hz, self.settings.spectrogram)
        return spindle_summary(
            self.spindles, self.peaks, artifacts, night, top_hz, self.settings.spindles
        )

    def slow_wave_stages(self) -> Columns:
        return slow_wave_summary(self.slow_waves, self.ready.artifacts, self.ready.night)

    def coupling(self) -> Columns:
        context = self.so_phase, self.ready.artifacts, self.ready.night
        return measure_coupling(self.spindles, self.slow_waves, *context, self.settings.coupling)
