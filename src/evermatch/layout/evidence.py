"""The first rows of a table, and a profile of each column, on which all decisions rest."""

import shlex
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice, pairwise, zip_longest

from evermatch.layout import words
from evermatch.layout.model import AmbiguityError

SAMPLE_ROWS = 1000
SAMPLE_CELLS = 1 << 18
CELLS_WEIGHED = 50
"""So many cells, evenly spaced, show whether most of a column are weights."""
MOSTLY = 0.75
SHARED = 0.3
"""Two columns that share this much of their values name the same things."""
TELLING_ROWS = 5
"""Fewer rows may show any pattern by chance."""
SAME_SCALE = 4
"""Ids and weights seldom have their greatest numbers within this factor of each other."""
LIKE_NUMBERS = 10
"""The greatest scores of a grid's columns are within this factor of each other."""
MARGIN_ROWS = 8
"""A grid's limits and averages are looked for among so many rows at either end."""
MOST_BID_WORDS = 12
"""A column with more different words than this holds names or remarks."""

Row = Sequence[str]


@dataclass(frozen=True)
class Evidence:
    rows: Sequence[Row]
    """The first rows that are not empty, as stripped text."""
    is_whole: bool = True
    separator: str | None = None
    has_names: bool = False
    """Whether the format itself says that the first row names the columns."""
    suffix: str = ""
    count_rows: Callable[[], int] | None = None
    """Of the whole table. It takes a pass, so it is asked only when the answer decides."""
    is_live: bool = False
    """Whether the next row may never come, so that this much has to do."""

    def total(self) -> int:
        return len(self.rows) if self.is_whole or not self.count_rows else self.count_rows()


class Column:
    """What its heading says, and what its cells are. What is dear is found when first asked."""

    def __init__(self, index: int, name: str | None, cells: Sequence[str]) -> None:
        self.index, self.name, self.cells = index, name or "", cells
        self.has_header = name is not None
        self.key = words.plain_name(name) if name else ""
        self.role = words.ROLE_OF.get(self.key, "")
        self.is_unnamed = not self.key or self.key.startswith("unnamed")
        self.filled = list(filter(None, cells))
        self.values = set(self.filled)
        self.is_full = len(self.filled) == len(cells)
        self.is_unique = len(self.values) == len(cells)
        self.is_mostly_unique = len(self.values) >= MOSTLY * len(cells)

    def __str__(self) -> str:
        return words.shown(self.name) if self.name else f"column {self.index + 1}"

    @property
    def stem(self) -> str:
        return words.stem(self.name)

    @property
    def names_things(self) -> bool:
        return words.names_things(self.name)

    @property
    def has_usual_name(self) -> bool:
        return words.is_usual_name(self.name)

    @property
    def is_called_row_number(self) -> bool:
        """After the first column, "n" is a count."""
        is_count = self.key in words.COUNT_NAMES and (self.index > 0 or self.is_quantity)
        return self.key in words.ROW_NUMBER_NAMES and not is_count

    @property
    def is_index(self) -> bool:
        """A frame's index has no name, or one that pandas or R gave it."""
        if self.name.strip() in ("#", "X", "...1") or self.is_called_row_number:
            return self.is_unique and self.kind in ("integer", "empty")
        return self.key.startswith("unnamed") or (self.has_header and not self.name)

    @property
    def is_record_name(self) -> bool:
        return self.key in words.RECORD_NAMES or self.is_called_row_number

    @cached_property
    def has_weight_word(self) -> bool:
        """As "Travel cost" has, and "Cost in EUR" over numbers. But "Rate plan" is an end."""
        said = words.tokens(self.name)
        if said and said[-1] != "id" and (self.has_weights or not self.cells):
            return "weight" in said or bool(words.weight_kind(self.name))
        return any(word == "weight" or words.weight_kind(word) for word in said[-1:])

    @property
    def is_measure(self) -> bool:
        """Whether its heading says that it describes an edge, and is no end of one."""
        is_named = self.key in words.MEASURE_NAMES or self.role == "weight"
        return is_named or (self.has_weight_word and not self.names_things)

    @property
    def may_be_end(self) -> bool:
        """Whether nothing in its heading gives it another role."""
        has_role = self.role in ("op", "time") or self.key in words.ROW_NUMBER_NAMES
        return not (has_role or self.is_record_name or self.is_index or self.is_measure)

    @cached_property
    def lowered(self) -> set[str]:
        return {value.lower() for value in self.values}

    @cached_property
    def kind(self) -> str:
        """ "integer", "real", "date", "text" or "empty"."""
        values = self.values
        if not values:
            return "empty"
        if all(value.isdigit() or words.whole_number(value) is not None for value in values):
            return "integer"
        if all(words.NUMBER.fullmatch(x) or words.GROUPED_NUMBER.fullmatch(x) for x in values):
            return "real"
        return "date" if all(map(words.DATE.fullmatch, values)) else "text"

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("integer", "real")

    @cached_property
    def top(self) -> float:
        """The greatest size of a number in it."""
        return max((abs(words.number_in(x) or 0) for x in self.values), default=0)

    @property
    def counts_up(self) -> bool:
        return is_run(self.cells)

    @property
    def rises(self) -> bool:
        numbers = (words.number_in(cell) or 0 for cell in self.cells)
        return self.kind == "integer" and all(a < b for a, b in pairwise(numbers))

    @cached_property
    def _unworded(self) -> list[str]:
        return [x for x in self.values if x.lower() not in words.YES and x.lower() not in words.NO]

    @cached_property
    def has_marks(self) -> bool:
        """Whether each cell says yes or no, as an empty one does."""
        return all(
            words.number_in(x) in (0, 1) or words.ERROR_VALUE.fullmatch(x) for x in self._unworded
        )

    @cached_property
    def has_entries(self) -> bool:
        """Whether each cell is a mark or a weight."""
        return self.is_numeric or all(map(words.is_weight, self._unworded))

    @cached_property
    def has_weights(self) -> bool:
        """Whether at least half of the cells that say something are weights."""
        if self.is_numeric:
            return True
        cells = self.filled[:: 1 + len(self.filled) // CELLS_WEIGHED]
        weights = set(filter(words.is_weight, set(cells)))
        said = [x in weights for x in cells if x in weights or x.lower() not in words.NO]
        return bool(weights) and 2 * sum(said) >= len(said)

    @cached_property
    def is_explained(self) -> bool:
        return 2 * list(map(type, self.filled)).count(words.Explained) > len(self.filled)

    @property
    def is_quantity(self) -> bool:
        """Whether it holds weights that are unlike ids: `0.5`, `$5`, or words of --values."""
        if self.kind != "text":
            return self.kind == "real"
        return self.has_weights and any(words.is_weight(x) and not x.isdigit() for x in self.values)

    @property
    def holds_bids(self) -> bool:
        """Words such as maybe and conflict. Just yes and no are marks."""
        known = self.lowered & words.BIDS
        is_plain = len(known) > 1 or known == self.lowered
        return is_plain and not self.lowered <= words.YES | words.NO

    @property
    def seems_weight(self) -> bool:
        """By its cells. Those like "29 km" or "3/10" are refused rather than passed over."""
        if self.kind != "text":
            return self.kind == "real"
        are_measured = self._unworded and all(map(words.MEASUREMENT.fullmatch, self._unworded))
        return self.has_weights or self.holds_bids or bool(are_measured)

    def overlap(self, other: "Column") -> float:
        """The share of the smaller set of values that the other has too."""
        shared = len(self.values & other.values)
        return shared / min(len(self.values), len(other.values)) if shared else 0.0


class TableSample:
    """The sampled rows of data, under their header if they have one."""

    def __init__(self, evidence: Evidence, header: Row, first_row: int) -> None:
        self.evidence, self.header, self.first_row = evidence, tuple(map(str, header)), first_row
        self.rows = evidence.rows[first_row:]
        self.width = len(header) or usual_width(self.rows)
        self.reasons: list[str] = []
        self.notes: list[str] = []
        self.doubts: dict[str, str] = {}
        """What was assumed only because it is usual, and how to ask for the other reading."""

    @cached_property
    def columns(self) -> list[Column]:
        return columns_of(self.rows, self.width, self.header)

    def total(self) -> int:
        return self.evidence.total() - self.first_row

    def beside(self, columns: Sequence[Column]) -> list[Column]:
        taken = set(columns)
        return [column for column in self.columns if column not in taken]

    def flag(self, *columns: Column, role: str = "") -> str:
        """The --columns flag that chooses these columns."""
        usable = all(
            c.name and self.header.count(c.name) == 1 and not set(c.name) & set(",=")
            for c in columns
        )
        chosen = ",".join(c.name if usable else str(c.index + 1) for c in columns)
        return f"--columns {shlex.quote(f'{role}={chosen}' if role else chosen)}"

    def either(self, doubt: str, *ends: Sequence[Column]) -> AmbiguityError:
        """The refusal of a table whose ends may be any of these pairs of columns."""
        return AmbiguityError(doubt, {f"edges from {u} to {v}": self.flag(u, v) for u, v in ends})


def sample_size(width: int) -> int:
    return max(3, min(SAMPLE_ROWS, SAMPLE_CELLS // max(width, 1)))


def columns_of(rows: Sequence[Row], width: int, header: Row = ()) -> list[Column]:
    rows = rows[: max(3, SAMPLE_CELLS // max(width, 1))]
    cells = [*islice(zip_longest(*rows, fillvalue=""), width)]
    cells += [("",) * len(rows)] * (width - len(cells))
    return [Column(c, header[c] if header else None, cells[c]) for c in range(width)]


def usual_width(rows: Sequence[Row]) -> int:
    return Counter(map(len, rows)).most_common(1)[0][0] if rows else 2


def rows_of(*columns: Column) -> list[tuple[str, ...]]:
    return list(zip(*(column.cells for column in columns), strict=True))


def are_alike(columns: Sequence[Column], factor: float) -> bool:
    """Whether the greatest numbers of the columns are within this factor of each other."""
    return max(c.top for c in columns) <= factor * min(c.top for c in columns)


def recur_in_a_row(columns: Sequence[Column]) -> bool:
    """Whether some row has one cell twice, as it may have a bid or a score but not a partner."""
    return any(len(set(row) - {""}) < filled(row) for row in rows_of(*columns))


def filled(row: Row) -> int:
    return sum(map(bool, row))


def is_run(cells: Row) -> bool:
    """Whether these are consecutive integers."""
    if not cells or not (cells[0].isdecimal() and len(cells[0]) < 19):
        return False
    return all(cell == str(number) for number, cell in enumerate(cells, int(cells[0])))
