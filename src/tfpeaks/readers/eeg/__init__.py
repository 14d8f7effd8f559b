"""Readers of recordings: `read` chooses among the formats."""
