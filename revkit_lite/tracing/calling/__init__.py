"""Calls: whether a function is run on the machine, modelled, or left to Python."""
