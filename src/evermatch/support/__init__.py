"""What the operating system and optional libraries provide. It knows nothing of graphs."""
