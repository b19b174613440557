"""Put a compiled function under controls, without planning it again."""
