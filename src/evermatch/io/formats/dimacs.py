"""DIMACS and PACE: `c` comments, one `p KIND n m` line, then the edges.

DIMACS has `e u v` or `a u v weight`, and `n` lines about nodes, which are skipped. PACE has just
`u v`; the problem line of its two-sided graphs is `p ocr left right m`.
"""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from evermatch.io.cells import Dialect, split_blocks
from evermatch.io.decoding import Text
from evermatch.io.events import Content, Events, Options
from evermatch.io.formats.numbered import counts, with_weights
from evermatch.io.sample import Sample
from evermatch.io.tables import TextTableReader
from evermatch.layout.model import BLANKS, Layout
from evermatch.runtime.updates import ADD

PROBLEM_LINE = re.compile(r"p\s+(ocr\s+\d+|[A-Za-z]\w*)\s+\d+\s+\d+")
NO_MATCHING = (
    "a flow is a matching only with supplies of 1 and -1 on all nodes, and arcs from the first to "
    "the second that may carry 0 or 1: delete the n lines, and give the supplies as "
    "--left-capacity and --right-capacity"
)
EDGE_LINES = {"e": ADD, "a": ADD}


def matches(sample: Sample) -> bool:
    first = next((line for line in sample.data_lines if line.lstrip()[0] not in "c#%"), "")
    return bool(PROBLEM_LINE.fullmatch(first.strip()))


def is_pace(sample: Sample) -> bool:
    first = next((row for row in sample.rows if row[0][0] not in "cpn"), ["e"])
    return first[0].isdigit()


def read(text: Text, sample: Sample, options: Options) -> Content:
    source = text.source
    line, problem = _first_row(text, "c#%")
    if len(problem) < 4 or not PROBLEM_LINE.fullmatch(" ".join(problem)):
        raise source.error("expected the problem line, such as 'p edge 5 7'", line)
    *sides, promised = counts(source, problem[2:], line)
    rest, nodes = text.from_line(line + 1), sum(sides)
    first = _first_row(rest, "cn#%")[1] or ["e", "", ""]
    start = 0 if first[0].isdigit() else 1
    has_weights, is_wanted = len(first) > start + 2, options.request.weighted
    layout = Layout(
        width=max(len(first), start + 2),
        exact_width=is_wanted,  # or a longer line would have its weight elsewhere
        op=0 if start else None,
        u=start,
        v=start + 1,
        weight=len(first) - 1 if has_weights and is_wanted else None,
        separator=BLANKS,
        weight_kind="cost" if problem[1] in ("asn", "min", "sp") and has_weights else "",
    )
    if problem[1] == "min" and is_wanted:
        _refuse_flow(rest, nodes)
    elif problem[1] in ("min", "max"):
        source.note("the arcs of a flow problem were read as edges; its supplies were ignored")
    table = TextTableReader(
        rest, layout, options, "cn#%", highest=(nodes, nodes), spellings=EDGE_LINES
    )

    def events() -> Iterator[Events]:
        found = 0
        for chunk in table.events():
            found += len(chunk.updates)
            yield chunk
        # Some published files count each edge twice, in the header or in the lines.
        if found < promised and 2 * found != promised:
            cause = f"the header promises {promised} edges, but there are {found}; truncated?"
            raise source.error(cause, line)

    description = with_weights("a problem line, then an edge on each line", has_weights, is_wanted)
    return replace(table.content(description=description), events=events)


def _refuse_flow(text: Text, nodes: int) -> None:
    """A minimum-cost flow is a matching only if each node gives one unit, or takes one."""
    supplied, givers = 0, np.empty(0)
    for rows in split_blocks(text.source, text, Dialect(markers="c#%")):
        is_node, is_arc = rows.column(0).equal("n"), rows.widths == 6
        u, v, least, most = (rows.column(c).numbers()[1] for c in (1, 2, 3, 4))
        supplied += int(is_node.sum())  # such a line has the node, and in place of v its supply
        givers = np.append(givers, u[is_node & (v == 1)])
        is_across = (np.isin(u, givers) & ~np.isin(v, givers)) | (not supplied)
        is_optional = (least == 0) & (most != 0)
        if (is_wrong := (is_node & (abs(v) != 1)) | (is_arc & ~(is_across & is_optional))).any():
            raise text.source.error(NO_MATCHING, int(rows.lines[is_wrong.argmax()]))
        if not supplied and (is_arc & (most > 1)).any():
            text.source.note("an arc is one pair at most; greater capacities were ignored")
    if 0 < supplied < nodes:
        raise text.source.error(NO_MATCHING)


def _first_row(text: Text, markers: str) -> tuple[int, list[str]]:
    for rows in split_blocks(text.source, text, Dialect(markers=markers)):
        return int(rows.lines[0]), rows[:1].filled_from(0)[0].tolist()
    return 1, []
