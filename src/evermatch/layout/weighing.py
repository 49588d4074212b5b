"""Which column of an edge list is the weight."""

from collections.abc import Sequence

from evermatch.layout import forms, words
from evermatch.layout.evidence import MOST_BID_WORDS, SHARED, Column, TableSample
from evermatch.layout.model import AmbiguityError

WEIGHT, EITHER, NODE = range(3)
"""What a column seems to hold."""
MOST_READINGS = 4
CATEGORIES = words.CATEGORY_NAMES | {"label"}


def evident_weight(free: Sequence[Column]) -> Column | None:
    """The one that --values or its heading shows, wherever it stands."""
    found = _shown([column for column in _candidates(free) if column.role not in ("op", "time")])
    return found[0] if len(found) == 1 else None


def leading_weight(table: TableSample, u: Column, v: Column, later: list[Column]) -> Column | None:
    """One of the first two, if it is more like a weight than any that follows."""
    others = [c for c in later if c.names_things or _candidates([c])]  # "order" may be an end
    others = [c for c in others if c.is_numeric or (c.kind != "date" and c.key not in CATEGORIES)]
    if not (table.header and table.rows and others):
        return None
    weight = min(v, u, key=_seems)
    if _seems(weight) >= min(map(_seems, others)):
        return None
    a, b = v if weight is u else u, others[0]
    if _seems(weight) == WEIGHT and _seems(a) == _seems(b) == NODE:
        return weight
    if u.kind == "real" and weight is u and a.kind == b.kind and a.overlap(b) >= SHARED:
        return weight
    if a.names_things and b.names_things and not b.is_numeric:
        return weight
    likeliest = [column for column in (u, v) if _seems(column) == _seems(weight)]
    ends = [(v if column is u else u, b) for column in likeliest]
    raise table.either(f"{weight} may be the weight", (u, v), *ends)


def remaining_weight(table: TableSample, free: Sequence[Column]) -> Column | None:
    """Of the columns under a header that have no other role. Its cells may yet be refused."""
    free = _candidates(free)
    found = [c for c in free if c.has_weights or c.holds_bids or not c.cells]
    worded = list(filter(_is_about_weights, free))
    if not any(column.is_measure for column in found):
        found += [c for c in worded if c not in found and not (found and c.has_marks)]
    found = _shown(free) or found or list(filter(_has_few_words, free))
    if not (found or table.evidence.is_whole or table.evidence.is_live):  # they may come later
        found = [column for column in free if not column.values and not column.has_usual_name]
    if len(found) == 1 and not _shown(found):
        for other in (c for c in free if c not in found and (c.has_weight_word or c in worded)):
            way_out = f"if {other} is, pass {table.flag(other, role='weight')}"
            table.doubts[f"{found[0]} was taken for the weight"] = way_out
    if len(found) < 2:
        return found[0] if found else None
    readings = {str(c): table.flag(c, role="weight") for c in found[:MOST_READINGS]}
    raise AmbiguityError("several columns could be the weight", readings)


def _candidates(free: Sequence[Column]) -> list[Column]:
    return [c for c in free if not (c.is_index or c.is_record_name or c.key in words.REMARK_NAMES)]


def _shown(free: Sequence[Column]) -> list[Column]:
    """Those for which the strongest kind of evidence speaks."""
    named = [c for name in words.ROLE_NAMES["weight"] for c in free if c.key == name]
    return (
        [column for column in free if column.is_explained]
        or (named[:1] if named and named[0].key == "weight" else named)
        or [c for c in free if c.has_weight_word and (c.has_weights or not c.cells)]
    )


def _seems(column: Column) -> int:
    is_headed = forms.detail_in(column.name) in forms.NAMING and not (
        column.key.endswith("s") or column.key in words.RANK_WORDS | words.PLACE_NAMES
    )
    if column.seems_weight:
        return EITHER if is_headed else WEIGHT
    if column.is_measure:
        return WEIGHT
    return NODE if is_headed or column.kind == "text" else EITHER


def _is_about_weights(column: Column) -> bool:
    """Words that could be weights, so that the table cannot be said to have none."""
    is_ranked = column.key in words.RANK_WORDS
    is_headed = column.is_measure or words.weight_kind(column.name) or is_ranked
    has_some = column.lowered & words.BIDS or any(map(words.is_weight, column.values))
    return column.kind == "text" and bool(is_headed or has_some or column.seems_weight)


def _has_few_words(column: Column) -> bool:
    """Under an unknown heading they may be bids. A stream shows only its first."""
    varies = len(column.values) > 1 or len(column.cells) == 1
    is_few = column.kind == "text" and varies and len(column.values) <= MOST_BID_WORDS
    return is_few and not (column.has_usual_name or column.key == "label")
