"""`evermatch stream` as a process that can be stopped, killed and restarted: docs/service.md."""
