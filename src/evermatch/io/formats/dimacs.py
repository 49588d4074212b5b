"""DIMACS: `c` comments, one `p KIND n m` line, then `e u v` or `a u v weight`.

`n` lines describe nodes, and are skipped.
"""

import re
from collections.abc import Iterator

from evermatch.io.columns import Layout
from evermatch.io.decoding import Text, numbered_lines
from evermatch.io.events import IGNORED, Content, Events, Options
from evermatch.io.formats.numbered import bounded_table, counts
from evermatch.io.sample import Sample
from evermatch.runtime.updates import ADD

PROBLEM_LINE = re.compile(r"p\s+[A-Za-z]\w*\s+\d+\s+\d+")


def _is_comment(line: str) -> bool:
    return line.lstrip()[:1] in ("", "c", "#", "%")


def matches(sample: Sample) -> bool:
    first = next((line for line in sample.lines if not _is_comment(line)), "")
    return bool(PROBLEM_LINE.fullmatch(first.strip()))


def read(text: Text, sample: Sample, options: Options) -> Content:
    source = text.source
    number, line = next((x for x in numbered_lines(text) if not _is_comment(x[1])), (1, ""))
    if not PROBLEM_LINE.fullmatch(line.strip()):
        raise source.error("expected the problem line, such as 'p edge 5 7'", number)
    nodes, promised = counts(source, line.split()[2:], number)
    first = next((row for row in sample.rows() if row[0] in ("e", "a")), ["e", "", ""])
    if first[0] == "a" or len(first) > 3:
        source.note(IGNORED)
    layout = Layout(op=0, u=1, v=2)
    rest = text.from_line(number + 1)
    edge_lines = {"e": ADD, "a": ADD}
    table = bounded_table(rest, options, layout, len(first), (nodes, nodes), "cn#%", edge_lines)

    def events() -> Iterator[Events]:
        found = 0
        for chunk in table.events():
            found += len(chunk.updates)
            yield chunk
        # Some published files count each edge twice, in the header or in the lines.
        if found < promised and 2 * found != promised:
            cause = f"the header promises {promised} edges, but there are {found}; truncated?"
            raise source.error(cause, number)

    return Content(events)
