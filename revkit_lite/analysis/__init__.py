"""Simulation, costs and equivalence."""
