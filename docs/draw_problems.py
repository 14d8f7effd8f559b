"""Draw the pictures of quality.md: the quality figure of a simulated night with each fault."""

from io import BytesIO
from pathlib import Path

from PIL import Image

import tfpeaks
from tfpeaks.simulation.faults import FAULTS, plant_fault
from tfpeaks.simulation.night import simulate_night

IMAGES = Path(__file__).resolve().parent / "images"
NOT_SHOWN = ("muscle", "highpass")

clean = simulate_night(90, 0)
for name, fault in FAULTS.items():
    if name not in NOT_SHOWN:
        samples, night = plant_fault(name, clean.eeg.samples, 100, clean.hypnogram)
        result = tfpeaks.analyze(tfpeaks.Eeg(samples, 100), night, {"peaks": {"preset": "draft"}})
        picture = BytesIO()
        result.plot_quality("Simulated data").savefig(picture, dpi=70)
        small = Image.open(picture).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE)
        small.save(IMAGES / f"{fault.problem}.png", optimize=True)
