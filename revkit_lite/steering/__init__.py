"""What every search is told: what to minimize, and how long to try."""
