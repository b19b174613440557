"""From a function of words to a program of operations, so that meaning decides, not spelling."""
