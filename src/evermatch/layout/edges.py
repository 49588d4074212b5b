"""Tables with one edge in a row: which columns are its ends, operation, time and weight."""

import re
from collections.abc import Collection

from evermatch.layout import ends, forms, operations, weighing, words
from evermatch.layout.choosing import chosen_roles, named_ends
from evermatch.layout.doubts import doubt_ends
from evermatch.layout.evidence import Column, TableSample, columns_of
from evermatch.layout.model import Layout, LayoutError, Request


def edge_layout(table: TableSample, request: Request) -> Layout:
    """Decides the roles of columns for every route: files, the stream, frames and parts."""
    chosen = chosen_roles(request.columns, table.header, request.wants_time)
    if chosen:
        table.reasons.append(f"--columns names {', '.join(chosen)}")
    width = max(table.width, 2, *(column + 1 for column in chosen.values()))
    if request.weighted and not table.header and any(any(row[2:]) for row in table.rows):
        width = max(width, 3)  # a few weights must not pass for none
    if table.header and width > table.width:
        raise LayoutError("two columns are needed for the ends of an edge", table.first_row - 1)
    columns = table.columns if width == table.width else columns_of(table.rows, width)
    roles = _Finder(table, request, columns, chosen).find_all()
    if request.kind == "events" and "op" not in roles:
        raise LayoutError("no column holds operations; see --columns op=NAME and --operations")
    if "op" in roles and not request.operations:
        operations.refuse_unknown(roles["op"])
    u, v = roles["u"], roles["v"]
    if not ({"u", "v"} & set(chosen) or request.kind == "edges"):
        doubt_ends(table, roles, request.weighted)
    is_numbered = all(map(words.PLAIN_INTEGER.fullmatch, u.values | v.values))
    has_attributes = width > 2 and any(cell.startswith("{") for cell in columns[2].values)
    is_told = bool(request.columns) or request.kind == "edges"
    may_run_on = is_told or has_attributes or (is_numbered and (width > 2 or not request.weighted))
    sides = [u.values, v.values] if request.bipartite else [u.values | v.values]
    return Layout(
        "events" if "op" in roles else "edges",
        table.header,
        width,
        # Otherwise a label with an unquoted separator in it would shift the columns unnoticed.
        exact_width=bool(table.header) or not may_run_on,
        operations=request.operations,
        whole_floats=all(map(words.are_numbered, sides)),
        weight_kind=words.weight_kind(roles["weight"].name) if "weight" in roles else "",
        **{role: column.index for role, column in roles.items()},  # type: ignore[arg-type]
    )


class _Finder:
    """Fills in the roles that the caller has left open."""

    def __init__(
        self, table: TableSample, request: Request, columns: list[Column], chosen: dict[str, int]
    ) -> None:
        self.table, self.request, self.columns = table, request, columns
        self.roles = {role: columns[index] for role, index in chosen.items()}

    def find_all(self) -> dict[str, Column]:
        """What a heading or a word shows comes first, so that it is not taken for an end."""
        table, request, roles = self.table, self.request, self.roles
        named = [self.columns[index] for index in named_ends(table.header) or ()]
        if named and len(self.missing()) == 2 and set(named).isdisjoint(roles.values()):
            roles["u"], roles["v"] = named
            table.reasons.append("the ends have the usual names")
        if self.lacks("weight") and len(self.free()) > len(self.missing()):
            self.give("weight", weighing.evident_weight(self.free()))
        if self.lacks("op"):
            self.give("op", self.operation())
        if self.lacks("time"):
            self.give("time", self.time())
        if self.missing():
            self.find_ends()
        if self.lacks("op"):
            self.give("op", operations.by_effect(table, roles["u"], roles["v"], self.free()))
        if self.lacks("weight") and (table.rows or not table.evidence.is_live):
            self.give("weight", self.weight())
        return {role: c for role, c in roles.items() if role != "weight" or request.weighted}

    def lacks(self, role: str) -> bool:
        is_wanted = {"weight": self.request.weighted, "op": self.request.kind != "edges"}
        return role not in self.roles and is_wanted.get(role, True)

    def give(self, role: str, column: Column | None) -> None:
        if column:
            self.roles[role] = column

    def free(self) -> list[Column]:
        taken = set(self.roles.values())
        return [column for column in self.columns if column not in taken]

    def missing(self) -> list[str]:
        return [end for end in "uv" if end not in self.roles]

    def has_spare(self) -> bool:
        """Whether more of the free columns could be nodes than the ends still need."""
        return sum(not (c.is_index or c.is_measure) for c in self.free()) > len(self.missing())

    def named(self, role: str) -> Column | None:
        free = self.free()
        return next((c for name in words.ROLE_NAMES[role] for c in free if c.key == name), None)

    def operation(self) -> Column | None:
        if found := self.named("op"):  # unless it is an end, as in "robot,action"
            return found if self.has_spare() or found.lowered & operations.SPELLINGS else None
        free = self.free()
        if len(free) > len(self.missing()):
            found = operations.by_content(self.table, free, self.request)
        if not found and len(free) > 2 and free[0].index == 0 and set(self.roles) <= {"weight"}:
            return operations.leading(self.table, free)
        return found

    def time(self) -> Column | None:
        if not self.has_spare():  # as in "worker,date"
            return None
        if (named := self.named("time")) or not self.request.wants_time:
            return named
        free = self.free()
        dates = [column for column in free if column.kind == "date"]
        if self.table.header:
            return dates[0] if len(dates) == 1 else None
        return (dates[0] if len(dates) == 1 else free[-1]) if free[-1] is self.columns[-1] else None

    def find_ends(self) -> None:
        missing = self.missing()
        is_told = self.request.kind == "edges" or len(missing) == 1
        found = ends.possible(self.table, self.free(), len(missing), is_told)
        if len(missing) == 2 and self.lacks("weight"):
            rest = [column for column in self.free() if column not in found[:2]]
            later = [c for c in rest if c.is_measure or c.index > found[1].index]
            if weight := weighing.leading_weight(self.table, found[0], found[1], later):
                self.roles["weight"] = weight
                found = [c for c in dict.fromkeys(found + later) if c is not weight]
        if not is_told:
            found = ends.likeliest(self.table, found)
        self.roles.update(zip(missing, found, strict=False))
        if len(missing) == 2:
            reason = f"{found[0]} and {found[1]} are the first that can hold nodes"
            self.table.reasons.append(reason)

    def weight(self) -> Column | None:
        if not self.named("weight") and self.has_weight_for_time():
            return self.roles.pop("time")
        if self.table.header:
            return weighing.remaining_weight(self.table, self.free())
        after = max(self.roles[end].index for end in "uv")
        return next((c for c in self.free() if c.index > after and c.values), None)

    def has_weight_for_time(self) -> bool:
        """As in `--columns worker,shift,hours`, whose third entry would else be the time."""
        entries, time = self.request.columns or "=", self.roles.get("time")
        if not time or self.request.wants_time or "=" in entries:
            return False
        is_third = time.has_header or (time.index == 2 and not re.search("[a-z]", entries))
        return (
            is_third and time.has_weights and "time" not in (time.role, forms.detail_in(time.name))
        )


def may_be_end(heading: str) -> bool:
    return Column(0, heading, []).may_be_end


def has_evident_ends(layout: Layout, unimportant: Collection[str] = ()) -> bool:
    """Whether no ignored column could be an end. For routes that show no table of reasons."""
    if not layout.header:
        return not layout.ignored
    ignored = {layout.header[column] for column in layout.ignored}.difference(unimportant)
    return bool(named_ends(layout.header)) or not any(map(may_be_end, ignored))
