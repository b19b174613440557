"""Prove how far an approximation can be from a real formula."""
