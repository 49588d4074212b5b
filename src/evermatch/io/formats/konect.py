"""KONECT: `% sym|asym|bip KIND`, then `u v [weight [time]]`.

Only where KIND is `dynamic` does the weight mean +1 to add and -1 to remove.
"""

import re
from dataclasses import replace

from evermatch.io.decoding import Text
from evermatch.io.events import Content, Options
from evermatch.io.sample import Sample
from evermatch.io.tables import TextTableReader
from evermatch.layout.model import BLANKS, Layout


def _declaration(sample: Sample) -> tuple[str, str]:
    first = sample.comments[0] if sample.comments else ""
    match = re.fullmatch(r"%\s*(sym|asym|bip)(?:\s+(\S+).*)?", first.lower())
    return (match[1], match[2] or "") if match else ("", "")


def matches(sample: Sample) -> bool:
    return bool(_declaration(sample)[0])


def read(text: Text, sample: Sample, options: Options) -> Content:
    structure, kind = _declaration(sample)
    rows, request = sample.rows, options.request
    dynamic = kind == "dynamic"
    # Some files give a time for only some of their edges, which cannot then be ordered.
    width = max([2 + dynamic, *map(len, rows)])
    timed = width > 3 and (dynamic or request.wants_time or all(len(row) > 3 for row in rows))
    layout = Layout(
        "events" if dynamic else "edges",
        width=width,
        exact_width=request.weighted and width == 2,  # weights must not begin unnoticed
        op=2 if dynamic else None,
        time=3 if timed else None,
        weight=2 if request.weighted and width > 2 and not dynamic else None,
        separator=BLANKS,
    )
    directed = dynamic and structure == "asym" and not request.bipartite
    if directed:  # both directions of an edge must keep their codes
        options = options.asking(wants_time=False)
    content = TextTableReader(text, layout, options).content(
        description=layout.describe() + "; an edge lives while either direction does" * directed
    )
    return replace(content, bipartite=structure == "bip", directed=directed)
