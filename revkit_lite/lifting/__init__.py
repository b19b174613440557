"""Lift quantum gates that add up to a permutation back to reversible logic."""
