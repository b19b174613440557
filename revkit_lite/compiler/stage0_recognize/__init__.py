"""Stage 0: guess what the parts of a word graph mean, and take each guess that is proved."""
