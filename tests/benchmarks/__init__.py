"""Measurements and long checks that run outside CI. docs/benchmarks.md gives the commands."""
