"""A function as operations that blocks can do, and the algebra that finds those operations."""
