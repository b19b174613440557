"""Simulation, the values on lines, proofs and costs."""
