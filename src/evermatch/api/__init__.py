"""The public classes and functions, their inputs, and snapshots."""
