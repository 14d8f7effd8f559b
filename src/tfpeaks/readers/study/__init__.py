"""Readers of what describes a study: its sheet, settings, folder and artifact lists."""
