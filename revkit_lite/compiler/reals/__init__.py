"""Before stage 0: put words in the place of real formulas, within an error."""
