"""Exact provers behind `equivalent`. None of them uses an optimization pass."""
