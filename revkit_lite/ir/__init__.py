"""The immutable data model: gates, circuits, Boolean functions and errors."""
