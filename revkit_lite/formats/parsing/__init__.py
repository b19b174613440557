"""What all readers share: text and the place of an error, names, and bounded definitions."""
