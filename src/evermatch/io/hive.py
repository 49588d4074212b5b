"""Columns that a file does not have in their place: folders like `worker=7/`, and an index."""

from collections.abc import Sequence
from pathlib import PurePath
from typing import Any
from urllib.parse import unquote

from evermatch.layout.choosing import named_ends
from evermatch.layout.edges import may_be_end
from evermatch.layout.words import names_things


def keys_in(path: str | PurePath) -> dict[str, str]:
    folders = (folder.partition("=") for folder in PurePath(path).parts[:-1])
    return {unquote(key): unquote(value) for key, equals, value in folders if equals and key}


def index_columns(schema: Any) -> list[str]:
    """Those of the frame that pandas wrote as Parquet, where they come last."""
    return [x for x in (schema.pandas_metadata or {}).get("index_columns", []) if x in schema.names]


def named_range(schema: Any) -> dict[str, range]:
    """The frame's index, if it has a name and is so regular that pandas wrote no column for it.

    Beside a column of text, one called like "row" names nothing, and is left out.
    """
    index = (schema.pandas_metadata or {}).get("index_columns", [])
    named = (x for x in index if isinstance(x, dict) and isinstance(x.get("name"), str))
    has_text = any("string" in str(field.type) for field in schema)
    kept = (x for x in named if may_be_end(x["name"]) or not has_text)
    return {x["name"]: range(x["start"], x["stop"], x["step"]) for x in kept}


def written_columns(schema: Any) -> dict[str, str]:
    """The names and types of that frame in its order, with the index first."""
    columns = (schema.pandas_metadata or {}).get("columns", [])
    types = {x.get("field_name"): x.get("pandas_type") for x in columns}
    return dict.fromkeys(index_columns(schema), "") | types


def with_keys(stored: Sequence[str], keys: Sequence[str], written: Sequence[str]) -> list[str]:
    """All columns. A key that may be an end stands where it was written, or else first."""
    keys = [key for key in keys if key not in stored]
    ends = list(filter(may_be_end, stored))[:2]
    are_evident = named_ends(stored) or all(map(names_things, ends))
    if len(ends) == 2 and (are_evident or not any(map(names_things, keys))):
        return [*stored, *keys]
    if set(written) >= {*keys, *ends}:
        return sorted([*stored, *keys], key=lambda x: written.index(x) if x in written else 0)
    return [*keys, *stored]
