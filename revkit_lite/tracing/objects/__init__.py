"""How Python's objects are held in a trace, and the one door to real ones."""
