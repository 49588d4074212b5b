"""Edmonds' alternating forest, and the searches that several algorithms share."""
