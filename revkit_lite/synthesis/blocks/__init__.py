"""Arithmetic on registers of lines, each block in several trades of gates for spare lines."""
