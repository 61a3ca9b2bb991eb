"""DataFrames as JSON Lines files. `to_json` would round weights to 15 digits."""

import codecs
import json
import math
from collections.abc import Hashable, Iterator
from typing import Any

import pandas

from ._errors import InputError

_ROWS_PER_BATCH = 20_000
_END_NAMES = [("src", "dst"), ("source", "target"), ("from", "to")]


def edge_table(
    frame: pandas.DataFrame, src: Hashable, dst: Hashable, weight: Hashable, edge_record: bool
) -> pandas.DataFrame:
    """The frame with its ends named `src` and `dst`, then its weight or, for a record, all other columns."""
    names = {str(column).lower(): column for column in frame.columns}
    ends: list[Any] | None
    if src is None and dst is None:
        ends = next(([names[a], names[b]] for a, b in _END_NAMES if a in names and b in names), None)
        if ends is None and len(frame.columns) == 2:
            ends = list(frame.columns)
    else:
        ends = None if src is None or dst is None else [src, dst]
    if ends is None:
        raise InputError(f"cannot tell an edge's ends among {list(frame.columns)}: give both src= and dst=")

    table = pandas.DataFrame({"src": _ids(frame, ends[0]), "dst": _ids(frame, ends[1])})
    if edge_record:
        return _with_other_columns(table, frame, ends)
    if weight == "none" and weight not in frame.columns:
        return table
    if weight is not None or "weight" in names:
        table["weight"] = _column(frame, names["weight"] if weight is None else weight)
    return table


def vertex_table(frame: pandas.DataFrame) -> pandas.DataFrame:
    ids = next((column for column in frame.columns if str(column).lower() == "id"), None)
    if ids is None:
        raise InputError(f"the vertices need a column named id, but have {list(frame.columns)}")
    return _with_other_columns(pandas.DataFrame({"id": _ids(frame, ids)}), frame, [ids])


def has_text(table: pandas.DataFrame, *columns: str) -> bool:
    """Whether ids are text: then `"1"` must come back as `"1"`, not as 1."""
    return any(pandas.api.types.infer_dtype(table[name]) not in ("integer", "empty") for name in columns)


def json_lines(table: pandas.DataFrame) -> Iterator[bytes]:
    # The mark outranks `encoding`, which is meant for a file beside the frame.
    yield codecs.BOM_UTF8
    names = [str(column) for column in table.columns]
    for start in range(0, len(table), _ROWS_PER_BATCH):
        batch = table.iloc[start : start + _ROWS_PER_BATCH]
        columns = [map(_json_value, column.tolist()) for _, column in batch.items()]
        rows = (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))
        yield "".join(f"{json.dumps(row, default=str)}\n" for row in rows).encode()


def _json_value(cell: Any) -> Any:
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else json.dumps(cell)
    # As a number, a larger integer would be rounded.
    if isinstance(cell, int) and abs(cell) >= 2**53:
        return str(cell)
    return None if cell is pandas.NA or cell is pandas.NaT else cell


def _column(frame: pandas.DataFrame, name: Any) -> "pandas.Series[Any]":
    if name not in frame.columns:
        raise InputError(f"the DataFrame has no column {name!r}, only {list(frame.columns)}")
    column: pandas.Series[Any] = frame[name].reset_index(drop=True)
    return column


def _ids(frame: pandas.DataFrame, name: Hashable) -> "pandas.Series[Any]":
    ids = _column(frame, name)
    if ids.isna().any():
        raise InputError(f"column {name!r} has no id in row {frame.index[int(ids.isna().argmax())]}")
    if isinstance(ids.dtype, pandas.CategoricalDtype):
        ids = ids.astype(ids.cat.categories.dtype)
    if not pandas.api.types.is_float_dtype(ids):
        return ids
    # A column that once had a gap stays float after dropna().
    if ((ids % 1 != 0) | (ids.abs() >= 2**53)).any():
        raise InputError(f"column {name!r} holds floats that are not exact ids; use integers or text")
    return ids.astype("int64")


def _with_other_columns(
    table: pandas.DataFrame, frame: pandas.DataFrame, taken: list[Any]
) -> pandas.DataFrame:
    for name in frame.columns.drop(taken):
        if name in table.columns:
            raise InputError(f"rename the column {name!r}: that name is kept for ids")
        table[name] = _column(frame, name)
    return table
