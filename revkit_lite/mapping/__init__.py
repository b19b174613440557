"""Lowering to the NCT and NCV gate libraries."""
