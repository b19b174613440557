"""Synthesis of permutations, in place."""
