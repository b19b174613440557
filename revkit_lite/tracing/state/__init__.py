"""What a trace holds on all paths at once: values, the heap, and the conditions of the paths."""
