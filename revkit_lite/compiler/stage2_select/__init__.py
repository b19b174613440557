"""Stage 2: select the operations that compute the words."""
