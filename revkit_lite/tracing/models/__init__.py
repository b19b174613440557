"""What Python's objects and functions do. `catalog.py` lists all that is modelled."""
