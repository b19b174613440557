"""Plans: the order in which operations on words are done in place, and their lines."""
