"""Circuits for chips that pay for each CX gate, and couple only some pairs of qubits."""
