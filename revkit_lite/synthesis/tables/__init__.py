"""Synthesis from truth tables."""
