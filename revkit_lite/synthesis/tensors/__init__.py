"""Commuting Toffoli gates as a tensor over GF(2), whose rank is their number."""
