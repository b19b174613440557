"""Lowering to Clifford+T gates."""
