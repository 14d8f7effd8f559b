"""The public calls and their results. `tfpeaks.analysis` has the main ones."""
