"""Lowering to the NCT, NCV and Clifford+T gate libraries."""
