"""Circuits from functions, one algorithm a file."""
