"""The values that the analyses pass to each other, and their common time axis."""
