"""Columns that a header or the caller names."""

import re
from collections.abc import Sequence

from evermatch.layout.model import LayoutError
from evermatch.layout.words import END_NAMES, ROLE_OF, plain_name, shown


def named_ends(header: Sequence[object]) -> tuple[int, int] | None:
    names = [plain_name(cell) for cell in header]
    for u, v in END_NAMES:
        is_in_alphabet = u == "u" and {"r", "s", "t"} <= set(names)  # as a grid's columns may be
        if u in names and v in names and not is_in_alphabet:
            return names.index(u), names.index(v)
    return None


def chosen_roles(columns: str | None, header: Sequence[str], wants_time: bool) -> dict[str, int]:
    """`worker,shift`, `2,3`, `u=worker,v=shift,time=4`, or without a header `op,u,v`."""
    if not columns:
        return {}
    entries = [entry.strip() for entry in columns.split(",")]
    if not header and all(entry.lower() in ROLE_OF or entry == "_" for entry in entries):
        return {ROLE_OF[entry.lower()]: c for c, entry in enumerate(entries) if entry != "_"}
    meant = [_meaning(entry, wants_time) for entry in entries]
    _make_ends(entries, meant, len(header))
    roles: dict[str, int] = {}
    for entry, role in zip(entries, meant, strict=True):
        role = role or next((role for role in ("u", "v", "time") if role not in roles), "?")
        if role == "?" or role in roles:
            known = "u=A,v=B,op=C,time=D,weight=E"
            raise LayoutError(f"--columns cannot place {shown(entry)}; write {known}")
        roles[role] = position_of(entry.rpartition("=")[2].strip(), header)
    if len(set(roles.values())) < len(roles):
        raise LayoutError("--columns gives one column two meanings")
    return roles


def _meaning(entry: str, wants_time: bool) -> str:
    """The role that the entry states or its name suggests; "" for the next that is open."""
    name, equals, column = (part.strip().lower() for part in entry.rpartition("="))
    if equals:
        return ROLE_OF.get(name, "?")
    role = ROLE_OF.get(column, "")
    return role if role in ("op", "time") or (role == "weight" and not wants_time) else ""


def _make_ends(entries: list[str], meant: list[str], width: int) -> None:
    """In `worker,date`, the date is an end: whoever names one end bare names both."""
    ends = sum(role in ("", "u", "v") for role in meant)
    if not ends and width - len(entries) >= 2:
        return
    for role in ("time", "weight", "op"):
        for position, entry in enumerate(entries):
            if ends < 2 and meant[position] == role and "=" not in entry:
                meant[position] = ""
                ends += 1


def listed_columns(columns: str, header: Sequence[str]) -> list[int]:
    """For a grid or partners: the column of the row's node, then the others, as in `1,3-7`."""
    listed: list[int] = []
    for entry in (entry.strip() for entry in columns.split(",")):
        if entry not in header and (span := re.fullmatch(r"(\d+)-(\d+)", entry)):
            listed += range(position_of(span[1], header), position_of(span[2], header) + 1)
        else:
            listed.append(position_of(re.sub(r"^[uv]=", "", entry), header))
    if len(set(listed)) < len(listed) or not listed:
        raise LayoutError("--columns must name each column once")
    return listed


def position_of(column: str, header: Sequence[str]) -> int:
    names = [cell.strip().lower() for cell in header]
    if column.lower() in names:
        return names.index(column.lower())
    if re.fullmatch(r"[1-9][0-9]{0,4}", column) and (not header or int(column) <= len(header)):
        return int(column) - 1
    known = f"the columns are {shown(list(header))}" if header else "there is no header"
    raise LayoutError(f"--columns names {shown(column)}, but {known}; numbers count from 1")


def names_in(columns: str | None) -> set[str]:
    """The header cells that `columns` may refer to."""
    entries = (entry.rpartition("=")[2].strip().lower() for entry in (columns or "").split(","))
    return {entry for entry in entries if entry and not re.fullmatch(r"\d+(-\d+)?", entry)}
