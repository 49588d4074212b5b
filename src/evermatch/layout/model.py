"""What a caller asks for, and what is decided."""

import math
import re
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from typing import Any

from evermatch.errors import InputError, OptionError
from evermatch.runtime.objectives import ASSIGNMENT_OBJECTIVES

KINDS = {
    "edges": "an edge list",
    "events": "an event log",
    "grid": "a grid of rows against columns",
    "matrix": "an adjacency matrix",
    "adjacency": "an adjacency list",
    "partners": "a list of partners",
}
BLANKS = ""
"""The separator that stands for any run of spaces and tabs."""
SEPARATOR_NAMES = {BLANKS: "blank", "\t": "tab", ",": "comma", ";": "semicolon", "|": "bar"}
MOST_NAMES_SHOWN = 6
REPEATS = ("last", "sum", "min", "max", "mean")
NEVER = math.nan
"""The weight of a pair that is no edge."""
QUESTION = re.compile(r"([^\[]*)\[(.+)\]", re.DOTALL)
"""How a form heads the column of one option: "Rank these [Law]"."""


class LayoutError(Exception):
    """A table, or a row of it, cannot be read. Whoever knows the file makes it an InputError."""

    def __init__(self, cause: str, row: int | None = None) -> None:
        super().__init__(cause)
        self.row = row
        """The position among the rows that were looked at."""


class AmbiguityError(LayoutError):
    """Several readings are plausible. Each is given with the flags that choose it."""

    def __init__(self, doubt: str, readings: Mapping[str, str], row: int | None = None) -> None:
        options = ", or ".join(f"{reading} ({flags})" for reading, flags in readings.items())
        super().__init__(f"{doubt}: it may be {options}", row)
        self.doubt, self.readings = doubt, dict(readings)


@dataclass(frozen=True)
class Request:
    """The caller's flags. Each that is given wins over what the cells suggest."""

    kind: str | None = None
    columns: str | None = None
    header: bool | None = None
    list_separator: str | None = None
    operations: tuple[str, ...] = ()
    bipartite: bool = False
    weighted: bool = False
    wants_time: bool = False
    objective: str | None = None
    """What the weights are for, if that is known."""
    values: Mapping[str, float] = field(default_factory=dict)
    """The weights of cells, by their text in lower case; "" is the empty cell."""
    repeats: str | None = None
    wants_ranks: bool = False
    """Whether choices weigh their rank, even if the objective is not to minimise."""
    wants_roles: bool = True
    """If not, the table is no graph, and only its header is looked for."""

    @property
    def low_wins(self) -> bool:
        return self.objective == "size-then-cost"

    @property
    def zero_is_edge(self) -> bool:
        """In an adjacency matrix. In a grid of scores it always is."""
        return self.low_wins or "0" in self.values

    def __post_init__(self) -> None:
        if self.kind is not None and self.kind not in tuple(KINDS):
            raise OptionError(f"unknown layout {self.kind!r}; choose from {', '.join(KINDS)}")
        if self.operations and (len(self.operations) != 2 or len(set(self.operations)) != 2):
            raise OptionError("operations takes two words, to add and to remove: 'hired,fired'")
        if self.repeats not in (None, *REPEATS):
            raise OptionError(f"repeats is one of {', '.join(REPEATS)}, not {self.repeats!r}")
        if self.objective not in (None, *ASSIGNMENT_OBJECTIVES):
            known = ", ".join(ASSIGNMENT_OBJECTIVES)
            raise OptionError(f"unknown objective {self.objective!r}; choose from {known}")


@dataclass(frozen=True)
class Layout:
    """How to read every row of a table. It is plain data: see `as_dict`. Columns count from 0."""

    kind: str = "edges"
    header: tuple[str, ...] = ()
    width: int = 2
    exact_width: bool = False
    """Whether a further cell is an error, because the row would be misread."""
    u: int = 0
    v: int = 1
    """In an adjacency list, the first of the cells that are neighbours."""
    op: int | None = None
    time: int | None = None
    weight: int | None = None
    operations: tuple[str, ...] = ()
    """The caller's own words for adding and removing."""
    whole_floats: bool = False
    """Whether the nodes are numbers, so that 7.0 is 7."""
    partners: tuple[int, ...] = ()
    """The columns of a grid's entries, or of a row's partners."""
    list_separator: str | None = None
    """Between several partners in one cell."""
    labelled: bool = True
    """Whether column `u` names a grid's rows. Otherwise they go by their order."""
    entries: str = "marks"
    """Of a grid: "marks", "scores" (where zero is a weight too), or "any" text as a mark."""
    separator: str | None = None
    """Between the cells of a line; None if the table is not text."""
    punctuated: bool = False
    """Whether lines may stand in brackets, or end in a comma or semicolon."""
    ranks: tuple[int, ...] = ()
    """If partners weigh their rank: that of each column. In a lone column, the order counts."""
    weight_kind: str = ""
    """ "rank", "cost" or "score", if the table says what its weights are."""
    whole_name: tuple[int, ...] = ()
    """The columns of a given and a family name. The end that is one of them is read as both."""

    def as_dict(self) -> dict[str, Any]:
        """For JSON; `from_dict` undoes it."""
        return asdict(self)

    @classmethod
    def from_dict(cls, stored: Mapping[str, Any]) -> "Layout":
        try:
            fields: dict[str, Any] = {
                name: tuple(value) if isinstance(value, list) else value
                for name, value in stored.items()
            }
            layout = cls(**fields)
            if layout.kind not in KINDS or not all(c in range(layout.width) for c in layout.used):
                raise ValueError("its kind or a column does not exist")
        except (TypeError, ValueError, AttributeError) as error:
            raise InputError(f"the stored layout is damaged: {error}") from None
        return layout

    @property
    def used(self) -> list[int]:
        if self.kind == "adjacency":
            return [self.u, *range(self.v, self.width)]
        own = [self.u] if self.labelled else []
        others = self.partners or (self.v, self.op, self.time, self.weight)
        return list(dict.fromkeys(c for c in (*own, *others, *self.whole_name) if c is not None))

    @property
    def ignored(self) -> list[int]:
        return sorted(set(range(self.width)).difference(self.used))

    @property
    def end_names(self) -> tuple[str, str]:
        """What the header calls the two ends; "" for one that has no column of its own."""
        names = dict(enumerate(self.header)) | {c: self.name(c) for c in self.whole_name}
        second = self.partners[0] if self.partners else self.v
        has_second = self.kind in ("edges", "events", "partners")
        return names.get(self.u, "") * self.labelled, names.get(second, "") * has_second

    @property
    def is_grid(self) -> bool:
        return self.kind in ("grid", "matrix")

    @property
    def column_nodes(self) -> list[str]:
        """What a grid's header calls its columns, without a question that they share."""
        names = [self.header[column] for column in self.partners]
        asked = list(filter(None, map(QUESTION.fullmatch, names)))
        is_one_question = len(asked) == len(names) and len({x[1] for x in asked}) == 1
        return [x[2].strip() for x in asked] if is_one_question else names

    def name(self, column: int) -> str:
        if column in self.whole_name:
            return " + ".join(self.header[part][:40] for part in self.whole_name)
        name = self.header[column][:40] if column < len(self.header) else ""
        return name or f"column {column + 1}"

    def describe(self) -> str:
        """One line: the kind, which columns are the ends, and which are ignored."""
        kind = KINDS[self.kind] + " with a header" * bool(self.header)
        if self.separator is not None:
            kind += f", separated by {separator_in_words(self.separator)}"
        parts = [kind, f"ends: {self._ends()}"]
        roles = {"operation": self.op, "time": self.time, "weight": self.weight}
        parts += [f"{role}: {self.name(c)}" for role, c in roles.items() if c is not None]
        if self.ranks:
            parts.append("weight: the order of the choices")
        if self.ignored:
            parts.append(f"ignored: {self._names(self.ignored)}")
        return "; ".join(parts)

    def _ends(self) -> str:
        first = self.name(self.u) if self.labelled else "the row"
        if self.is_grid:
            which = "marked " * (self.entries != "scores")
            return f"{first} and each {which}column of {self._names(list(self.partners))}"
        if self.kind == "adjacency":
            return f"{first} and each cell from column {self.v + 1} on"
        if self.list_separator is not None:
            between = separator_in_words(self.list_separator)
            return f"{first} and each name between {between} in {self._names(list(self.partners))}"
        if self.partners:
            return f"{first} and each of {self._names(list(self.partners))}"
        return f"{first} and {self.name(self.v)}"

    def _names(self, columns: list[int]) -> str:
        shown, more = columns[:MOST_NAMES_SHOWN], len(columns) - MOST_NAMES_SHOWN
        return ", ".join(map(self.name, shown)) + f" and {more} more" * (more > 0)


@dataclass
class Decision:
    layout: Layout = field(default_factory=Layout)
    first_row: int = 0
    """How many of the rows come before the data."""
    reasons: list[str] = field(default_factory=list)
    """Why, for `inspect`."""
    notes: list[str] = field(default_factory=list)
    """What the user should hear without asking."""
    shared_ids: str = ""
    """Says so if the two ends seem to be of two kinds, but are numbered alike."""

    def refuse_shared_ids(self) -> None:
        """For the routes on which only a flag says whether there are two sides."""
        if self.shared_ids:
            readings = {"two sides": "--bipartite", "one set": f"--layout {self.layout.kind}"}
            raise AmbiguityError(self.shared_ids, readings)


def separator_in_words(separator: str) -> str:
    return f"{SEPARATOR_NAMES[separator]}s" if separator in SEPARATOR_NAMES else repr(separator)


def _parse_separator(given: object) -> str | None:
    """A separator as a flag gives it: itself, or by name."""
    if given is None:
        return None
    named = {name: separator for separator, name in SEPARATOR_NAMES.items()}
    named |= {"space": BLANKS, "whitespace": BLANKS, "pipe": "|", "colon": ":", "newline": "\n"}
    if not isinstance(given, str) or not given or any(c in given for c in '\0\n\r"'):
        raise OptionError(f"a separator is a text, or one of {', '.join(named)}; not {given!r}")
    return {" ": BLANKS, "\\t": "\t"}.get(given, named.get(given.lower().removesuffix("s"), given))


def cell_separator(given: object) -> str | None:
    if (separator := _parse_separator(given)) == "\n":
        raise OptionError("a line end separates rows, not cells")
    return separator


def parse_values(given: object) -> dict[str, float]:
    """From `yes=2,conflict=never`, or a mapping in which None is never."""
    pieces = re.split(r"=([^,=]++)(?:,|$)", given) if isinstance(given, str) else []
    if len(pieces) > 1 and not pieces[-1]:
        entries = list(zip(pieces[::2], pieces[1::2], strict=False))
    elif given is None or isinstance(given, Mapping):
        entries = list((given or {}).items())
    else:
        raise OptionError(f"--values is like 'yes=2,maybe=1,conflict=never', not {given!r:.80}")
    values: dict[str, float] = {}
    for word, meaning in entries:
        text, key = str(meaning).strip().lower(), str(word).strip().lower()
        if meaning is None or text == "never":
            weight = NEVER
        elif re.fullmatch(r"[+-]?(\d{1,16}(\.\d*)?|\.\d+)(e[+-]?\d\d?)?", text):
            weight = int(text) if text.lstrip("+-").isdigit() else float(text)
        else:
            raise OptionError(f"--values must give {word!r} a number or never, not {meaning!r:.80}")
        if values.setdefault("" if key == "blank" else key, weight) not in (weight,):
            raise OptionError(f"--values gives {word!r} two meanings")
    return values


def make_request(flags: Mapping[str, Any]) -> Request:
    """From the keywords of `read_updates`. Weights are read if wanted, or if they may say never."""
    columns, operations = flags.get("columns"), flags.get("operations")
    if columns is not None and not isinstance(columns, str):
        columns = ",".join(map(str, columns))
    listed = operations.split(",") if isinstance(operations, str) else operations or ()
    values, objective = parse_values(flags.get("values")), flags.get("objective")
    is_weighted = bool(flags.get("weighted")) or objective not in (None, "size")
    return Request(
        flags.get("layout"),
        columns,
        flags.get("header"),
        _parse_separator(flags.get("list_separator")),
        tuple(str(word).strip().lower() for word in listed),
        bipartite=bool(flags.get("bipartite")),
        weighted=is_weighted or bool(values),
        wants_time=flags.get("window") is not None,
        objective=objective if is_weighted else "size",
        values=values,
        repeats=flags.get("repeats"),
    )
