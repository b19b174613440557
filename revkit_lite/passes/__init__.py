"""Rewrites of a circuit, one algorithm a file."""
