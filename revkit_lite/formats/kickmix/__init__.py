"""Kickmix, version 2: reversible gates, signs, and erasure by measurement."""
