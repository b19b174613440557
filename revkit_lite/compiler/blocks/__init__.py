"""The library of arithmetic blocks, each with its contract and its decompositions into gates."""
