"""Verifiers. They work on arrays and share no code with the algorithms."""
