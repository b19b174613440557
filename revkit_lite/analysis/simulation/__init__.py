"""Run circuits and programs on many rows at once."""
