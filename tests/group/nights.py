"""The quality figures of a night without problems, as the group steps read them."""

CLEAN = {"problems": [], "repaired": [], "polarity": "upright", "sampling_rate_hz": 100}
CLEAN |= {"highpass_hz": None, "file_highpass_hz": None, "scoring": "given"}
