"""PrefLib's orders and categories: `count: 3,{1,4},2`, under lines `# KEY: value`.

Voters are on the left, and count from 1. An alternative weighs the place of its group in the line.
"""

import re
from collections.abc import Hashable, Iterator
from itertools import accumulate, islice

import numpy as np

from evermatch.io.decoding import Text, numbered_lines
from evermatch.io.events import ROWS_PER_CHUNK, Content, Events, Options, insertions
from evermatch.io.labels import text_label
from evermatch.io.sample import Sample
from evermatch.io.source import Source
from evermatch.layout.model import Layout
from evermatch.layout.words import FORBIDDING
from evermatch.runtime.updates import FIRST_CODE, MAX_NODES

TYPES = ("soc", "soi", "toc", "toi", "cat")
ID = r"[0-9]{1,10}"
GROUP = rf"{ID}|\{{(?:{ID}(?:,{ID})*+)?\}}"
ORDER = re.compile(rf"({ID}):((?:(?:{GROUP})(?:,|$))*+)")


def matches(sample: Sample) -> bool:
    return any(
        line.lower().replace(" ", "") in (f"#datatype:{x}" for x in TYPES)
        for line in sample.comments[:20]
    )


def read(text: Text, sample: Sample, options: Options) -> Content:
    source, request = text.source, options.request
    lines = [(number, line.strip()) for number, line in numbered_lines(text) if line.strip()]
    comments = (line.lstrip("# ").partition(":") for _, line in lines if line.startswith("#"))
    header = {key.strip().upper(): value.strip() for key, _, value in comments}
    orders = [_order(source, *x, header) for x in lines if not x[1].startswith("#")]
    voters = sum(count for count, _ in orders)
    if voters > MAX_NODES or header.get("NUMBER VOTERS", str(voters)) != str(voters):
        promised = header.get("NUMBER VOTERS", f"at most {MAX_NODES}")
        raise source.error(f"there should be {promised:.20} voters, but there are {voters}")
    named = (key.removeprefix("ALTERNATIVE NAME ") for key in header)
    used = sorted({int(x) for x in named if re.fullmatch(ID, x)}.union(*(x for _, x in orders)))
    names = [header.get(f"ALTERNATIVE NAME {x}", "") for x in used]
    is_named = all(names) and len(set(names)) == len(names)
    labels: list[Hashable] = [x if x.startswith("#") else text_label(x) for x in names if is_named]
    ends = {x: FIRST_CODE + i if is_named else x for i, x in enumerate(used)}
    places = range(1, 1 + max((r for _, ranks in orders for r in ranks.values()), default=0))
    categories = [header.get(f"CATEGORY NAME {r}", "").lower() for r in places]
    is_explained = not request.values.keys().isdisjoint(filter(None, categories))
    with source.locating():
        meanings = options.weights().of_column(categories if is_explained else list(places))
    for name in sorted(FORBIDDING.intersection(categories)) if not request.values else ():
        source.note(f"the category {name!r} was read as one more rank; see --values {name}=never")

    def entries() -> Iterator[tuple[int, int, int]]:
        lasts = accumulate(count for count, _ in orders)
        for last, (count, ranks) in zip(lasts, orders, strict=True):
            for voter in range(last - count + 1, last + 1) if ranks else ():
                yield from [(voter, ends[x], rank - 1) for x, rank in ranks.items()]

    def events() -> Iterator[Events]:
        rest = entries()
        while rows := list(islice(rest, ROWS_PER_CHUNK)):
            u, v, place = np.array(rows, np.int64).T
            yield insertions(u, v, labels, *(x[place] for x in meanings if request.weighted))

    weight = "the category" if is_explained else "the rank"
    return Content(
        events,
        "voters and the alternatives that they list" + f"; weight: {weight}" * request.weighted,
        Layout("partners", ("voter", "alternative"), weight_kind="" if request.values else "rank"),
        weighted=request.weighted,
        bipartite=True,
        nodes=(range(1, voters + 1), list(ends.values())),
    )


def _order(
    source: Source, number: int, line: str, header: dict[str, str]
) -> tuple[int, dict[int, int]]:
    """How many voters gave it, and the rank of each alternative."""
    if re.search(r"\d\s+\d", line) or not (found := ORDER.fullmatch("".join(line.split()))):
        raise source.error("expected a count of voters and their order, as in 2: 3,{1,4},2", number)
    groups = enumerate(re.findall(GROUP, found[2]), 1)
    listed = [(int(x), rank) for rank, group in groups for x in re.findall(ID, group)]
    if len(ranks := dict(listed)) < len(listed):
        raise source.error("the order has an alternative twice", number)
    declared = header.get("NUMBER ALTERNATIVES", "")
    if re.fullmatch(ID, declared) and max(ranks, default=0) > int(declared):
        raise source.error(f"there are only {declared} alternatives", number)
    return int(found[1]), ranks
