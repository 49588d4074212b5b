from typing import final

from evermatch.runtime.session import Session

@final
class CycleFinder:
    def passes_through(self, session: Session, u: int, v: int) -> bool: ...
