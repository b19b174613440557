"""Stage 4: give the wires their lines, and each step its cheapest blocks."""
