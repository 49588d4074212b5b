"""From a file to updates: bytes, then cells, then their layout, then events in order of time."""
