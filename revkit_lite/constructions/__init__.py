"""Textbook logic that readers, the tracer and the algorithms all build."""
