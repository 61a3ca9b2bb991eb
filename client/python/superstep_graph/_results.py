"""A result, which arrives as Arrow, as dicts and as typed tables."""

import json
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal, TypeAlias

import pyarrow
import pyarrow.compute

from ._tables import ARROW_REFUSALS, has_long_integers, is_text

if TYPE_CHECKING:
    import pandas

IdKind: TypeAlias = Literal["integer", "text", "unknown"]
"""What the ids were when they went in. The engine holds integers from 2^53 on as text."""

Column: TypeAlias = "pyarrow.ChunkedArray | list[Any]"
"""A list holds structured or mixed values."""

_NOT_FINITE = ("Infinity", "-Infinity", "NaN")
_MOST_FIELDS = 1000
_MEASURES = {"betweenness", "closeness", "lcc", "max-value", "pagerank", "similar", "spanning-forest", "sssp"}
"""The built-ins whose values stay floats even if all happen to be whole."""


@dataclass(frozen=True)
class Origin:
    """What the client knows of a job that it submitted itself."""

    algorithm: str | None = None
    ids: IdKind = "unknown"


def rows_of(batch: pyarrow.RecordBatch, types: dict[str, str]) -> Iterator[dict[str, Any]]:
    columns = []
    for name, column in zip(batch.schema.names, batch.columns, strict=True):
        cells = column.to_pylist()
        if types[name] == "json":
            cells = _parsed(cells)
        elif types[name] == "number":
            # Jobs have one type of number. Whole ones are mostly counts or ids, which should join with `id`.
            cells = [
                int(it) if it is not None and it.is_integer() and abs(it) < 2**53 else it for it in cells
            ]
        columns.append(cells)
    names = batch.schema.names
    return (dict(zip(names, cells, strict=True)) for cells in zip(*columns, strict=True))


def plain_columns(
    table: pyarrow.Table, types: dict[str, str], keeps_floats: bool = False
) -> dict[str, Column]:
    """The columns and values that `rows_of` gives."""
    columns: dict[str, Column] = {}
    for name, column in zip(table.column_names, table.columns, strict=True):
        if types[name] == "json":
            columns[name] = _parsed(column.to_pylist())
        elif types[name] == "number" and not keeps_floats:
            columns[name] = _whole_if_all_are(column)
        else:
            columns[name] = column
    return columns


def typed_columns(
    table: pyarrow.Table, types: dict[str, str], has_records: bool, origin: Origin
) -> dict[str, Column]:
    columns = plain_columns(table, types, keeps_floats=origin.algorithm in _MEASURES)
    if has_records:
        columns = _with_fields(columns)
    return _with_integer_ids(columns, [name for name in types if types[name] == "id"], origin)


def table_of(columns: dict[str, Column]) -> pyarrow.Table:
    return pyarrow.table(
        {name: _array_of(it) if isinstance(it, list) else it for name, it in columns.items()}
    )


def frame_of(columns: dict[str, Column]) -> "pandas.DataFrame":
    import pandas

    def series_of(column: Column) -> Any:
        if isinstance(column, list):
            return pandas.Series(column, dtype=object)
        # pandas makes floats of integers with a gap among them, which rounds the long ones.
        nullable = {pyarrow.int64(): pandas.Int64Dtype(), pyarrow.uint64(): pandas.UInt64Dtype()}
        return column.to_pandas(types_mapper=nullable.get if column.null_count else None)

    return pandas.DataFrame({name: series_of(column) for name, column in columns.items()})


def _parsed(texts: list[str | None]) -> list[Any]:
    return _with_floats(json.loads(f"[{','.join(text or 'null' for text in texts)}]"))


def _whole_if_all_are(numbers: pyarrow.ChunkedArray) -> pyarrow.ChunkedArray:
    with suppress(pyarrow.ArrowInvalid):
        whole = numbers.cast(pyarrow.int64())
        if whole.null_count < len(whole) and not has_long_integers(whole):
            return whole
    return numbers


def _with_fields(columns: dict[str, Column]) -> dict[str, Column]:
    """Each field of the records in `value` as a column, by the rules of `columns=True`."""
    records = [record or {} for record in columns["value"]]
    fields = dict.fromkeys(field for record in records for field in record)
    if not 0 < len(fields) <= _MOST_FIELDS:
        return columns
    spread = {name: column for name, column in columns.items() if name != "value"}
    for field in fields:
        cells, name = [record.get(field) for record in records], field
        if field in spread and _repeats(cells, spread[field]):
            continue
        while name in spread or (name != field and name in fields):
            name = f"value_{name}"
        spread[name] = _scalars_if_all_are(cells)
    return spread


def _repeats(cells: list[Any], column: Column) -> bool:
    others = column if isinstance(column, list) else column.to_pylist()
    return all(cell is None or str(cell) == str(other) for cell, other in zip(cells, others, strict=True))


def _scalars_if_all_are(cells: list[Any]) -> Column:
    if any(isinstance(cell, list | dict) for cell in cells):
        return cells
    has_words = any(isinstance(cell, str) and cell not in _NOT_FINITE for cell in cells)
    try:
        return pyarrow.chunked_array([pyarrow.array(cells if has_words else _with_floats(cells))])
    except ARROW_REFUSALS:
        return cells


def _with_floats(cells: Iterable[Any]) -> list[Any]:
    return [float(cell) if cell in _NOT_FINITE else cell for cell in cells]


def _array_of(cells: list[Any]) -> pyarrow.Array:
    """Lists, structs or maps where the values agree on a type, and otherwise their JSON."""
    dicts = [cell for cell in cells if isinstance(cell, dict)]
    try:
        if any(cell.keys() != dicts[0].keys() for cell in dicts):
            values = pyarrow.array([value for cell in dicts for value in cell.values()])
            return pyarrow.array(cells, pyarrow.map_(pyarrow.string(), values.type))
        return pyarrow.array(cells)
    except ARROW_REFUSALS:
        return pyarrow.array([None if cell is None else json.dumps(cell) for cell in cells], pyarrow.string())


def _with_integer_ids(columns: dict[str, Column], id_names: list[str], origin: Origin) -> dict[str, Column]:
    if origin.ids == "text":
        return columns
    texts = {name: it for name, it in columns.items() if not isinstance(it, list) and is_text(it.type)}
    integers = {name: found for name, it in texts.items() if (found := _as_integers(it)) is not None}
    if any(name in texts and name not in integers for name in id_names):
        return columns
    if origin.algorithm is None:
        # A job's own text is an id only if it names a vertex of the result.
        ids = [chunk for name in id_names if name in texts for chunk in texts[name].chunks]
        known = pyarrow.chunked_array(ids, pyarrow.string())
        integers = {
            name: column
            for name, column in integers.items()
            if pyarrow.compute.all(pyarrow.compute.is_in(texts[name].drop_null(), known)).as_py()
        }
    if origin.ids == "unknown" and not any(map(has_long_integers, integers.values())):
        return columns
    if any(column.type == pyarrow.uint64() for column in integers.values()):
        integers = {name: column.cast(pyarrow.uint64()) for name, column in integers.items()}
    if origin.algorithm in ("k-hop", "walks") and isinstance(columns["value"], list):
        columns = columns | {"value": [[int(vertex) for vertex in ids] for ids in columns["value"]]}
    return columns | integers


def _as_integers(texts: pyarrow.ChunkedArray) -> "pyarrow.ChunkedArray | None":
    for integer in (pyarrow.int64(), pyarrow.uint64()):
        with suppress(pyarrow.ArrowInvalid):
            numbers = texts.cast(integer)
            # Not "007".
            return numbers if numbers.cast(texts.type).equals(texts) else None
    return None
