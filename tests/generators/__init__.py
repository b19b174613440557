"""Seeded random inputs of each kind that users bring, each with its right result."""
