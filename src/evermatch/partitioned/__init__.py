"""Maximum matching of a graph whose edges lie in parts, and need not fit in memory."""
