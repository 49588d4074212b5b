"""What the formats share whose header declares vertices 1..n."""

from evermatch.io.source import Source


def counts(source: Source, cells: list[str], line: int) -> list[int]:
    if not all(cell.isascii() and cell.isdigit() and len(cell) < 19 for cell in cells):
        raise source.error("the header must hold whole numbers below 10**18", line)
    return list(map(int, cells))


def with_weights(description: str, has_weights: bool, is_wanted: bool) -> str:
    return description + f"; its weights are {'read' if is_wanted else 'ignored'}" * has_weights
