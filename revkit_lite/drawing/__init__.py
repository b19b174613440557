"""Diagrams and tables for terminals and notebooks."""
