"""Synthesis from cubes and monomials."""
