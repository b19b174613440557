"""The prover of routines and plans. It imports nothing of the compiler.

`proof.py` is the way in. A block is held to a `Claim` by running its gates on symbols: either on a
`Logic` in which equal bits have equal forms, or on terms, whose equalities are proved one by one.
"""
