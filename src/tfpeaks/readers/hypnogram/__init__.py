"""Readers of hypnograms: `read` chooses among the formats."""
