"""What the linters need to understand compiled modules."""
