"""Exports of forms: who answered, and the columns of one question. Their order does not matter."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import chain

from evermatch.layout import words
from evermatch.layout.evidence import Column, TableSample
from evermatch.layout.model import QUESTION, AmbiguityError, Layout

NAMING = ("name", "thing", "e-mail", "id", "part of a name")
"""What can name a person, the best first."""


@lru_cache(words.HEADINGS_KEPT)
def detail_in(heading: str) -> str:
    """What the heading says of who answered: one of NAMING, "time", or ""."""
    parts = words.tokens(heading)
    if words.TIMES.intersection(parts):
        return "time"
    if {"email", "mail", "username"}.intersection(parts):
        return "e-mail"
    if words.NAMES.intersection(parts) and parts[:2] != ["nombre", "de"]:  # French for "number of"
        is_part = len((words.GIVEN_NAMES | words.FAMILY_NAMES).intersection(parts)) == 1
        is_whole = {"nom", "prénom"} <= set(parts) or {"nombre", "apellidos"} <= set(parts)
        return "part of a name" if is_part and not is_whole else "name"
    if parts and parts[-1] in ("id", "number", "no", "nr"):
        return "id"
    return "thing" if words.names_things(heading) else ""


def parts_of_name(header: Sequence[str], column: int) -> list[int]:
    """The columns of the given and the family name, if `column` is one of two such; else []."""
    if not header or "name" not in detail_in(header[column]):
        return []
    named = [c for c, x in enumerate(header) if detail_in(x) in ("name", "part of a name")]
    parts = [c for c in named if detail_in(header[c]) == "part of a name"]
    both = parts if len(parts) == 2 else named  # as in "Name, Surname"
    if not parts or len(both) != 2 or column not in both:
        return []

    def place(c: int) -> int:
        used = set(words.tokens(header[c]))
        return bool(used & words.FAMILY_NAMES) - bool(used & words.GIVEN_NAMES)

    return sorted(both, key=place) if place(both[0]) != place(both[1]) else []


def with_whole_name(layout: Layout) -> Layout:
    """Neither a given nor a family name tells people apart, so an end that is one takes both."""
    for end in [layout.u] * layout.labelled + [layout.v] * (layout.kind in ("edges", "events")):
        if set(parts := parts_of_name(layout.header, end)).intersection(layout.ignored):
            return replace(layout, whole_name=tuple(parts))
    return layout


def is_personal(column: Column) -> bool:
    """Whether it is about who answered and when, and so holds no answer."""
    if (detail := detail_in(column.name)) == "id":
        return column.is_mostly_unique and not column.has_marks
    if detail in ("", "thing") or not column.values:
        return detail not in ("", "thing") and column.has_usual_name
    if detail == "time" and column.kind != "date" and column.key not in words.TIMES:
        return False  # "Time series" is a topic
    return not (column.has_entries or column.has_weights or column.lowered & words.BIDS)


def personal_columns(table: TableSample) -> list[Column]:
    """None if they are about two kinds of things, as "user id" and "item id" are."""
    found = list(filter(is_personal, table.columns))
    things = {words.tokens(c.name)[0] for c in found if c.names_things} - {"name"}
    return found if len(things) < 2 else []


def person_among(columns: Sequence[Column]) -> Column | None:
    """Of the columns that tell the rows apart, the one whose heading best names a person."""
    full = [c for c in columns if not c.is_index and 2 * len(c.filled) >= len(c.cells)]
    named = [c for c in full if detail_in(c.name) in NAMING]
    most = max((len(c.values) for c in named), default=0)
    if telling := [c for c in named if 4 * len(c.values) >= 3 * most]:
        return min(telling, key=lambda c: (NAMING.index(detail_in(c.name)), -len(c.values), c.key))
    others = [c for c in full if not is_personal(c) and c.key not in words.REMARK_NAMES]
    return others[0] if len(others) == 1 else None


def option_columns(table: TableSample) -> list[Column]:
    """Those headed like "Rank [Law]", "Rank [Art]"."""
    questions = defaultdict(list)
    for column in table.columns:
        if asked := QUESTION.fullmatch(column.name):
            questions[asked[1].strip()].append(column)
    grids = {question: columns for question, columns in questions.items() if len(columns) > 1}
    if len(grids) > 1 and (person := person_among(table.beside([*chain(*grids.values())]))):
        flags = {
            words.shown(q): f"--layout grid {table.flag(person, *x)}" for q, x in grids.items()
        }
        raise AmbiguityError("several questions have a column for each option", flags)
    return next(iter(grids.values()), [])


def choice_columns(table: TableSample) -> list[Column]:
    """Those headed like "Choice 1", "Your second choice", unless they hold marks or scores."""
    ranked = [c for c in table.columns if words.rank_in(c.name) is not None]
    are_entries = all(c.has_entries for c in ranked) and any(c.values for c in ranked)
    are_ids = all(map(_may_hold_ids, ranked))
    if are_entries and (not are_ids or all(c.has_marks for c in ranked)):
        return []
    return ranked if 1 < len({words.rank_in(c.name) for c in ranked}) == len(ranked) else []


def listed_answer(table: TableSample) -> tuple[Column, Column, str | None] | None:
    """Who answered, the only question or the only one with lists, and their separator.

    Microsoft Forms ends each item with a semicolon, and Google Forms puts commas between them.
    """
    if not any(detail_in(c.name) == "time" and c.kind == "date" for c in table.columns):
        return None
    answers = [c for c in table.columns if c.kind == "text" and not is_personal(c)]
    found = [(c, mark) for c in answers if (mark := _separator_of(c))]
    if len(found) == 1 and (person := person_among(table.beside([found[0][0]]))):
        return person, *found[0]
    answers = [c for c in table.columns if not is_personal(c) and c.key not in words.REMARK_NAMES]
    details = {detail_in(c.name) for c in table.columns}
    if len(answers) == 1:
        person = person_among(table.beside(answers))
        if person and {"name", "e-mail"} <= details and 2 * len(person.values) > len(table.rows):
            return person, answers[0], None
    return None


def _separator_of(column: Column) -> str:
    if all(cell.endswith(";") for cell in column.values):
        return ";"
    for mark in ";,":
        places = defaultdict(set)
        for cell in column.values:
            for place, item in enumerate(items := cell.split(mark)):
                places[item.strip()].add(place if len(items) > 1 else None)
        if 3 * sum(len(seen) > 1 for seen in places.values()) >= 2 * len(places):
            return mark  # most items come in several places, so they are no parts of one name
    return ""


def _may_hold_ids(column: Column) -> bool:
    return all(words.whole_number(x) is not None or x.lower() in words.NO for x in column.values)
