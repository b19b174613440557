"""Synthesis from a `BooleanFunction`: its forms, and the methods that start from them."""
