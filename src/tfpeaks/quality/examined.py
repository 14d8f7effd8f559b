"""A night that is ready to be analysed, with all that was found in it on the way."""

from dataclasses import dataclass

from tfpeaks.data.checks import Checks
from tfpeaks.data.problems import Finding, coded
from tfpeaks.data.repairs import Repairs
from tfpeaks.data.signal import Artifacts, Signal
from tfpeaks.eeg import amplitude_warnings
from tfpeaks.hypnogram import Hypnogram

_ON_SAMPLING_RATE = ("the signal is usable up to", "needs a sampling rate of")


@dataclass(frozen=True, eq=False)
class Examined:
    """The repaired signal, its artifacts with the noisy stretches, and the aligned stages."""

    signal: Signal
    artifacts: Artifacts
    night: Hypnogram
    repairs: Repairs
    checks: Checks

    def findings(self) -> list[Finding]:
        """The faults of the recording first, and then the warnings about its files."""
        findings = [
            *zip(self.repairs.problems, self.repairs.warnings, strict=True),
            *zip(self.checks.problems, self.checks.warnings, strict=True),
        ]
        for code, part in (("eeg_file", self.signal), ("artifact_list", self.artifacts)):
            for warning in part.warnings:
                is_on_rate = any(words in warning for words in _ON_SAMPLING_RATE)
                findings.append(("low_sampling_rate" if is_on_rate else code, warning))
        of_stages = "auto_stages" if self.night.staged_from else "hypnogram_file"
        findings += coded(of_stages, self.night.warnings)
        amplitude = amplitude_warnings(self.signal.samples, ~self.artifacts.mask)
        return findings + coded("amplitude", amplitude)
