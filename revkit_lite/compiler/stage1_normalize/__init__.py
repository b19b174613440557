"""Stage 1: rewrite the word graph into its normal form."""
