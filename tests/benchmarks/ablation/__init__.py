"""What each method, recipe and special case buys."""
