"""The words and spellings that people put in tables."""

import re
from collections.abc import Collection, Sequence
from functools import lru_cache
from string import ascii_lowercase

ADD_WORDS = ("add", "insert", "added", "inserted")
REMOVE_WORDS = ("remove", "delete", "del", "removed", "deleted")
VERBS = frozenset(ADD_WORDS + REMOVE_WORDS)
"""One of these is enough to show a column of operations."""


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


ADDING_VERBS = frozenset(ADD_WORDS) | _words(
    "ins create created connect connected link linked follow followed join joined assign assigned "
    "grant granted subscribe subscribed add_edge edge_added"
)
REMOVING_VERBS = frozenset(REMOVE_WORDS) | _words(
    "rm rem drop dropped disconnect disconnected unlink unlinked unfollow unfollowed leave "
    "unassign unassigned revoke revoked unsubscribe unsubscribed remove_edge edge_removed "
    "delete_edge"
)
ADDING = ADDING_VERBS | _words("1 + +1 1.0 yes true")
REMOVING = REMOVING_VERBS | _words("0 - -1 0.0 -1.0 no false \N{MINUS SIGN} \N{MINUS SIGN}1")

TICKS = _words("✓ ✔ ✔️ ✅ ☑ √")
CROSSES = _words("x \N{MULTIPLICATION SIGN} ✗ ✘ ❌")
"""A cross marks a cell, unless others are ticked: then it may well say no."""
YES = (
    TICKS | CROSSES - {"❌"} | _words("yes y true t ja j oui si sí wahr vrai ok available * + • ●")
)
PLACEHOLDERS = {""} | _words("- \N{EN DASH} \N{EM DASH} . na n/a nan null none")
"""What people and tools put in an empty cell."""
NO = PLACEHOLDERS | _words("no n false f nein non falsch faux unavailable ❌ ☐")
FORBIDDING = _words("conflict coi never forbidden")
BIDS = FORBIDDING | _words("yes no maybe eager willing high medium low preferred")

UNCOMPUTED = "#UNCOMPUTED!"
"""Stands for a workbook's formula that has no stored value."""
ERROR_VALUE = re.compile(
    r"#(N/A|NV|N/D|N/B|REF!|BEZUG!|VALUE!|WERT!|VALEUR!|DIV/0!|NAME\?|NOM\?|NUM!|ZAHL!|NULL!"
    r"|SPILL!|CALC!|FIELD!|BLOCKED!|UNKNOWN!|CONNECT!|BUSY!|ERROR!|GETTING_DATA|¡REF!|¡VALOR!|##+)"
    rf"|Err:5\d\d|{UNCOMPUTED}"
)
PLAIN_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,599}")  # Python may refuse to convert longer ones
WHOLE_FLOAT = re.compile(r"(0|-?[1-9][0-9]{0,14})[.,](?!000$)0+")  # 1.000 may be a thousand
SCIENTIFIC = re.compile(r"(-?[0-9])[.,]([0-9]{1,20})[eE]\+(0[0-9]|1[0-4])")
NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
FRACTION = re.compile(r"[+-]?[0-9]*[.,][0-9]+")
GROUPED_NUMBER = re.compile(r"[+-]?[0-9]{1,3}([.,' \xa0\u202f])[0-9]{3}(\1[0-9]{3})*([.,][0-9]+)?")
DATE = re.compile(r"\d{1,4}[./-]\d{1,2}[./-]\d{1,4}.*")
CURRENCY = r"[A-Z]{0,2}[$€£¥₹₩₽₺₪]|USD|EUR|GBP|CHF|CAD|AUD|JPY|INR|SEK|NOK|DKK|PLN|kr\.?|zł"
WITH_UNIT = re.compile(rf"([+-]?)({CURRENCY}|)\s?([+-]?\.?\d(?:[\d.,'\s]*\d)?)\s?({CURRENCY}|%|)")
MEASUREMENT = re.compile(
    r"[0-9][0-9.,]{0,15}( [^\W\d][\w/]{0,7}|[:/][0-9:.]{1,8}|km|min|kg|[hkms])"
    r"|[(<>≤≥~≈] ?[$€£]?[0-9][0-9.,]{0,15}\)?"
)
INFINITE = re.compile(r"[+-]?(inf|infinity|infinite|∞)", re.IGNORECASE)
LONGEST_NUMBER = 60
HEADINGS_KEPT = 1 << 14
ORDINAL_WORDS = "first second third fourth fifth sixth seventh eighth ninth tenth".split()  # noqa: SIM905
OTHER_ORDINALS = (
    "erst erste erster premier première primera primer primeira prima eerste",
    "zweit zweite zweiter deuxième seconde segunda segundo seconda tweede",
    "dritt dritte dritter troisième tercera tercer terceira terza derde",
    "viert vierte vierter quatrième cuarta cuarto quarta vierde",
    "fünft fünfte fünfter cinquième quinta quinto vijfde",
)
"""German, French, Spanish, Portuguese, Italian and Dutch. They count only beside a choice word."""
OTHER_ORDINAL_NUMERAL = re.compile(r"([0-9]{1,2})(er|ère|e|ème|ª|º|a|ra|da|ste|de)")
RANK_OF = {x: rank for rank, text in enumerate(OTHER_ORDINALS, 1) for x in text.split()}
CHOICE_WORDS = _words(
    "choice preference pref pick wish wahl wunsch choix vœu voeu opción opcion elección "
    "preferencia opção escolha scelta keuze voorkeur"
)
RANK_WORDS = CHOICE_WORDS | _words("rank ranking ranked option alternative priority")
MAY_BE_RANK = re.compile("|".join([r"\d(st|nd|rd|th)", *ORDINAL_WORDS, *RANK_WORDS]), re.IGNORECASE)

END_NAMES = (
    ("source", "target"),
    ("from", "to"),
    ("u", "v"),
    ("src", "dst"),
    ("src", "dest"),
    ("src", "tgt"),
    ("source", "destination"),
    ("left", "right"),
    ("node1", "node2"),
)
ROLE_NAMES = {
    "u": tuple(u for u, _ in END_NAMES),
    "v": tuple(v for _, v in END_NAMES),
    "op": ("op", "action", "operation"),
    "time": ("time", "timestamp", "date", "datetime", "ts"),
    "weight": (
        *("weight", "score", "cost", "w", "value", "rating", "affinity", "similarity", "quality"),
        *("distance", "dist", "length", "price", "strength", "utility", "profit", "bid"),
    ),
}
ROLE_OF = {name: role for role, names in ROLE_NAMES.items() for name in names}
WEIGHT_KINDS = {
    "rank": CHOICE_WORDS - {"preference", "pref"} | _words("rank ranking ranked"),
    "cost": _words(
        "cost distance dist price penalty km miles fee kosten preis coût prix costo precio"
    ),
    "score": _words(
        "score rating rate affinity similarity quality utility profit points stars punkte puntos"
    ),
}
"""By the words of a heading. Of ranks and costs the low win, of scores the high."""
EVENT_NAMES = _words("event eventtype change changetype delta verb command cmd optype actiontype")
CATEGORY_NAMES = _words("type kind status state")
"""These may hold operations, or just a property of the edge."""
PRESENCE_NAMES = _words(
    "available availability active enabled present allowed eligible qualified compatible can "
    "connected linked exists edge"
)
REMARK_NAMES = _words("note notes comment comments remark remarks description bemerkung kommentar")
MEASURE_NAMES = REMARK_NAMES | _words(
    "hours minutes duration count amount quantity qty age salary year since capacity rank priority"
)
ROW_NUMBER_NAMES = _words("index idx row rownumber no nr num number n line seq level0")
PLACEHOLDER_STEMS = {"", "column", "col", "field", "v", "x"}
COUNT_NAMES = _words("n num number")
PLACE_NAMES = _words("position place order")
"""These name things, or a rank."""
RECORD_NAMES = _words("id key uuid edge link pair match record entry event order request booking")
STAMPS = _words("submitted created updated modified")
GIVEN_NAMES = _words("first given firstname forename vorname prénom voornaam")
FAMILY_NAMES = _words(
    "last family surname lastname nachname achternaam cognome apellido apellidos sobrenome"
)
NAMES = (GIVEN_NAMES | FAMILY_NAMES) - _words("first given last family")
NAMES |= _words("name fullname nom nombre nome naam")
TIMES = _words("time timestamp date datetime submitted zeitstempel horodateur temporal tijdstempel")
NAME_PARTS = _words("name firstname lastname surname fullname first last email mail username")
CHOICE_STEMS = _words(
    "choice preference pref option pick wish partner neighbour neighbor friend alternative "
    "skill slot shift day course project"
)
ORDINALS = re.compile(r"^(first|second|third|fourth|fifth|\d+(st|nd|rd|th))(?=.)|\d+$")
CALENDAR = _words(
    "mon tue tues wed thu thur thurs fri sat sun monday tuesday wednesday thursday friday saturday "
    "sunday jan feb mar apr may jun jul aug sep oct nov dec"
)
THINGS = _words(
    "person people name employee staff worker member user student pupil teacher tutor mentor "
    "mentee advisor supervisor manager boss reviewer author applicant candidate volunteer doctor "
    "nurse patient donor recipient resident hospital driver rider passenger customer client buyer "
    "seller vendor supplier agent player opponent partner friend guest host man men woman women "
    "boy girl parent child sender receiver follower followee actor crew pilot operator engineer "
    "shift slot day week task job role position project paper topic course class subject school "
    "team group department company office room desk table seat machine server resource station "
    "site location place city origin vehicle car truck route flight gate item product order movie "
    "film book skill tag choice preference node vertex head tail start end home away winner loser "
    "gene protein word row col column entity who whom pref"
)
ONE_KIND = _words(
    "node vertex head tail start end home away winner loser parent child sender receiver follower "
    "followee friend partner opponent manager boss origin who whom source target from to neighbor "
    "neighbour other id"
)
"""Under such a heading stand the same nodes as under the other end's."""
TOTALS = ("total", "totals", "total:", "grand total", "sum")
SUMMARY_WORDS = _words(
    "total totals subtotal sum all overall average avg mean median σ summe gesamt gesamtsumme "  # noqa: RUF001
    "mittelwert durchschnitt gemiddelde "
    "somme moyenne totale totales suma promedio totaal razem toplam итого 合计 总计 合計"
)
MAXIMUM_WORDS = _words(
    "capacity capacities cap quota limit max maximum seats places slots spots vacancies needed "
    "openings headcount available availability wanted workload "
    "required supply demand upper kapazität plätze bedarf capacité capacidad plazas cupo cupos "
    "capacità capacidade vagas capaciteit maximal höchstens máx máximo"
)
MINIMUM_WORDS = _words("min minimum least lower minimal mindestens mín mínimo minimo")
COUNTING_WORDS = _words("total max maximum min minimum capacity limit needed required wanted")
"""These can go with a noun, as in "Max shifts". But "All day" and "Supply room" are nodes."""
FILLER_WORDS = _words(
    "grand of per no number at bound size load hours count score cost row col column"
)


class Explained(str):
    """A sampled cell to which --values gives a meaning."""


def plain_name(cell: object) -> str:
    """So that "Source ID", "# source" and "FromNodeId" are found too."""
    return _plain_name(str(cell)[:200])


@lru_cache(HEADINGS_KEPT)
def _plain_name(text: str) -> str:
    name = re.sub(r"[\W_]+", "", re.sub(r"[(\[].*", "", text)).lower()
    return re.sub(r"(?<=..)(?<!^uu)(node)?(id)?$", "", name)


def tokens(heading: str) -> list[str]:
    """Its words in lower case: "maxShifts_2" has three."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z\d])", " ", heading[:200])
    return re.findall(r"[^\W_]+", spaced.lower())


def weight_kind(heading: str) -> str:
    """A key of WEIGHT_KINDS, or "" unless the heading says exactly one."""
    used = {word.removesuffix("s") for word in tokens(heading)}.union(tokens(heading))
    kinds = [kind for kind, names in WEIGHT_KINDS.items() if used & names]
    return kinds[0] if len(kinds) == 1 else ""


def rank_in(text: str) -> int | None:
    """Of "2nd", "Choice 2" or "What is your second choice?"."""
    question, bracket, option = text.partition("[")
    if bracket:  # as in "Projects [1st]", but not in "Your choice [Project 1]"
        return rank_in(option.replace("[", "")) or rank_in(question)
    parts = tokens(re.sub(r"(?i)(?<=t)(?=(wahl|wunsch)\b)", " ", text))  # as in "Erstwunsch"
    if len(parts) > 1 and RANK_WORDS.isdisjoint(part.removesuffix("s") for part in parts):
        return None
    ranks = [ORDINAL_WORDS.index(part) + 1 for part in parts if part in ORDINAL_WORDS]
    if not CHOICE_WORDS.isdisjoint(parts):
        ranks += [RANK_OF[part] for part in parts if part in RANK_OF]
        ranks += [int(x[1]) for x in map(OTHER_ORDINAL_NUMERAL.fullmatch, parts) if x]
    ranks += [int(x[:-2]) for x in parts if re.fullmatch(r"[0-9]{1,4}(st|nd|rd|th)", x)]
    ranks = ranks or [int(x) for x in parts if len(parts) > 1 and re.fullmatch("[0-9]{1,4}", x)]
    return ranks[0] if len(set(ranks)) == 1 else None


def without_unit(cell: str) -> tuple[str, str]:
    """The numeral and the unit of `$200`, `75%` or `2nd choice`. Any other cell has no unit."""
    text = cell.replace("\N{MINUS SIGN}", "-").replace("\N{EN DASH}", "-")
    if len(text) <= LONGEST_NUMBER:
        if (found := WITH_UNIT.fullmatch(text)) and not (found[2] and found[4]):
            return found[1] + found[3], found[2] or found[4]
        is_short = MAY_BE_RANK.search(text) and sum(x not in RANK_WORDS for x in tokens(text)) == 1
        if is_short and (rank := rank_in(text)):
            return str(rank), "rank"
    return text, ""


def is_weight(cell: str) -> bool:
    """An error value counts: it is refused when its row is read, and shall hide no weights."""
    if isinstance(cell, Explained) or (cell.isascii() and cell.isdigit()) or NUMBER.fullmatch(cell):
        return True
    text = without_unit(cell)[0]
    return any(x.fullmatch(text) for x in (NUMBER, GROUPED_NUMBER, INFINITE, ERROR_VALUE))


def margin_kind(heading: str, cells: Collection[str]) -> str:
    """ "totals" or "limits" for a row or column beside a grid's entries, else "".

    Max and Min are people too, so those words need more: "Max shifts", or one number throughout.
    """
    parts = tokens(heading)
    marked = [x for x in parts if x in SUMMARY_WORDS | MAXIMUM_WORDS | MINIMUM_WORDS]
    others = [x for x in parts if x not in marked and x not in FILLER_WORDS]
    if not marked or any(map(str.isdigit, parts)):
        return ""
    if others and not (COUNTING_WORDS.intersection(marked) and all(map(names_things, others))):
        return ""
    if heading.lower() not in TOTALS and any(cell.lower() in YES for cell in cells):
        return ""
    if heading in ("Max", "Min") and (len(cells) < 3 or len(set(cells)) > 1):
        return ""
    return "totals" if marked[0] in SUMMARY_WORDS else "limits"


@lru_cache(HEADINGS_KEPT)
def stem(cell: str) -> str:
    """What "choice 1", "2nd choice" and "Choice B" have in common."""
    return ORDINALS.sub("", plain_name(re.sub(r"[ _][A-Fa-f]$", "", cell[:200])))


def is_one_series(headings: Collection[str]) -> bool:
    """As "Task 1", "Task 2", "Task 3" are."""
    return len(set(map(stem, headings))) == 1


def are_letters(headings: Sequence[str]) -> bool:
    return all(len(x) == 1 for x in headings) and "".join(headings).lower() in ascii_lowercase


def are_placeholders(headings: Sequence[str]) -> bool:
    """Whether they only count the columns: "a", "b", "c", or as tools do with "column_0"."""
    return are_letters(headings) or set(map(stem, headings)) <= PLACEHOLDER_STEMS


@lru_cache(HEADINGS_KEPT)
def names_things(cell: str) -> bool:
    """Whether the cell is a usual name for a column of nodes, such as "Worker ID"."""
    name = re.sub(r"(?<=...)(name|code|number|no)$", "", stem(cell))
    return name in THINGS or name.removesuffix("s") in THINGS or ROLE_OF.get(name) in ("u", "v")


def is_usual_name(cell: str) -> bool:
    name = plain_name(cell)
    lists = (ROLE_OF, EVENT_NAMES, CATEGORY_NAMES, MEASURE_NAMES, NAME_PARTS, RECORD_NAMES)
    return names_things(cell) or any(name in names for names in lists)


def is_value(cell: str) -> bool:
    return bool(NUMBER.fullmatch(cell) or DATE.fullmatch(cell))


def whole_number(cell: str) -> int | None:
    """The integer that a tool has written as 7, 7.0, 7,0 or 7.00e+00, with no digit lost."""
    if PLAIN_INTEGER.fullmatch(cell):
        return int(cell)
    if found := WHOLE_FLOAT.fullmatch(cell):
        return int(found[1])
    if found := SCIENTIFIC.fullmatch(cell):
        first, decimals, exponent = found[1], found[2], int(found[3])
        if len(decimals) >= exponent and not decimals[exponent:].strip("0"):
            return int(first + decimals[:exponent])
    return None


def are_numbered(cells: Collection[str]) -> bool:
    """Whether these nodes are integers but for a stray text, and some are written so."""
    others = [cell for cell in cells if whole_number(cell) is None]
    is_mostly = 5 * len(others) <= len(cells) and not any(map(FRACTION.fullmatch, others))
    return is_mostly and any(map(PLAIN_INTEGER.fullmatch, cells))


def number_in(cell: str) -> float | None:
    """Good enough to tell zero, one and equal entries. Weights are read with more care."""
    return float(cell.replace(",", ".")) if NUMBER.fullmatch(cell) else None


def amount_in(cell: str) -> float | None:
    """`number_in`, also for `$5` and `1'200`."""
    if (number := number_in(cell)) is not None:
        return number
    grouped = GROUPED_NUMBER.fullmatch(text := without_unit(cell)[0])
    return number_in(text.replace(grouped[1], "") if grouped else text)


def shown(cell: object) -> str:
    text = repr(cell)
    return text if len(text) <= 60 else f"{text[:57]}..."
