"""Lower the number of ANDs in an XOR-AND graph. `minimize.py` orders the rewrites."""
