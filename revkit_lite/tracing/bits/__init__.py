"""Decide whether a condition can hold."""
