"""Combinational netlists, each read into an XOR-AND graph."""
