"""Synthesis from XOR-AND graphs."""
