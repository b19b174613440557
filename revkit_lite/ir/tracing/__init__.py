"""Run a plain Python function on symbolic integers, to find its graph."""
