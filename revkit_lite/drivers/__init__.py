"""Entry points that choose and order the algorithms, and check the result."""
