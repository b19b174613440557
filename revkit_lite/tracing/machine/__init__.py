"""The machine that runs bytecode on every path at once."""
