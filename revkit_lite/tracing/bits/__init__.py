"""Words as bits of an XOR-AND graph."""
