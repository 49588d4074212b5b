"""Lines of counts above the data, such as `n m` above edges."""

from evermatch.layout.evidence import Evidence, usual_width
from evermatch.layout.model import AmbiguityError, LayoutError, Request


def lines_of_counts(evidence: Evidence, start: int, request: Request) -> int:
    """How many rows from `start` on are counts."""
    lines = _shape_lines(evidence, start, request)
    return lines or (request.kind not in ("grid", "matrix") and _counts(evidence, start, request))


def _shape_lines(evidence: Evidence, start: int, request: Request) -> int:
    """How many rows give `n` and then `m` above edges, or the shape above a grid."""
    rows = [[cell for cell in row if cell] for row in evidence.rows[start : start + 3]]
    lines = 2 if len(rows) == 3 and len(rows[0]) == len(rows[1]) == 1 < len(rows[2]) else 1
    cells = [cell for row in rows[:lines] for cell in row]
    if len(rows) < 2 or len(cells) > 2 or not all(x.isdecimal() and len(x) < 19 for x in cells):
        return 0
    counts, after = list(map(int, cells)), evidence.rows[start + lines :]
    width, is_grid = usual_width(after), request.kind in ("grid", "matrix")
    if is_grid or (request.weighted and width > 3 and not request.kind):
        fits = width in counts and {width, evidence.total() - start - lines} == set(counts)
        if fits and (width > len(cells) or request.header):
            return lines
        if is_grid and len(cells) < width and len(evidence.rows[start]) < width:
            raise LayoutError(f"{' '.join(cells)} is neither the grid's shape nor a row", start)
    is_even = all(len(row) == width for row in after) and request.kind != "adjacency"
    return 2 if lines == 2 and is_even and counts[1] == evidence.total() - start - 2 else 0


def _counts(evidence: Evidence, start: int, request: Request) -> bool:
    """Whether the row is `n`, `m`, `n m` or `rows columns m`, over numbered nodes."""
    row, after = [cell for cell in evidence.rows[start] if cell], evidence.rows[start + 1 :]
    ends = [cell for other in after for cell in other[:2]]
    if not after or len(row) > 3 or not all(x.isdecimal() and len(x) < 19 for x in [*row, *ends]):
        return False
    counts, nodes = list(map(int, row)), set(map(int, ends))
    highest, is_ragged = max(nodes), len({len(other) for other in after}) > 1

    def counts_rows(count: int) -> bool:
        return count >= len(after) and count == evidence.total() - start - 1

    if request.header:
        return len(row) != len(after[0])
    if len(row) == 1:
        is_square = is_ragged and sum(map(len, after)) == counts[0] ** 2
        if is_square and request.weighted and not request.kind:
            readings = {"OR-Library's costs": "--format orlib", "neighbours": "--layout adjacency"}
            raise AmbiguityError(f"{row[0]} x {row[0]} numbers follow", readings, start)
        if is_ragged or request.kind == "adjacency":  # then it is a node, or reads like one
            return False
        close = counts[0] <= highest + 1 + len(nodes) // 4 or not evidence.is_whole
        if (highest <= counts[0] and close) or counts_rows(counts[0]):
            return True
        cause = "the row is short: 1 of 2 fields. If it is a count, --header skips it"
        raise LayoutError(cause, start)
    if max(counts[:-1]) < highest:
        return False
    if len(row) == 3:
        return len(after[0]) == 2 and counts_rows(counts[2])
    n, m = counts
    readings = {"the counts of nodes and edges": "--header", "an edge": "--no-header"}
    if is_ragged and counts_rows(n) and n != m and len({other[0] for other in after}) == len(after):
        return True
    if counts_rows(m):
        if all(len(other) > 2 for other in after) or (m >= 3 and max(n, m) > highest + 1):
            return True
        if m < 3 or any({*other[:2]} == {*row} for other in after):
            return False  # too little to go by, or the same graph either way
        if m > highest or m >= 5 or (n not in nodes and 0 in nodes):
            return True
        raise AmbiguityError(f"{m} rows follow {n} {m}", readings, start)
    if n <= highest + 1 < m and len(after) >= 5:
        doubt = f"no other node is near {m}, but nor do so many rows follow (truncated?)"
        raise AmbiguityError(doubt, readings, start)
    return False
