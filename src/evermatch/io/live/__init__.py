"""Updates from a stream that never ends: each line is understood as soon as it arrives."""
