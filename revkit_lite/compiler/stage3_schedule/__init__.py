"""Stage 3: order the operations and their uncomputation, as reversible steps on wires."""
