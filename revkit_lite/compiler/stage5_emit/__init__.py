"""Stage 5: flatten the blocks into Toffoli gates or Clifford+T statements."""
