"""One update and a batch of them: calls, the change log, undo and the engine base class."""
