"""Stage 5: write the blocks as Toffoli gates, as Clifford+T statements, or as a routine."""
