"""A result's rows as dicts, and as a DataFrame."""

import json
from typing import TYPE_CHECKING, Any

from . import _wire

if TYPE_CHECKING:
    import pandas


class RowReader:
    """Makes a dict of each row of one result."""

    def __init__(self, shape: _wire.ResultShape) -> None:
        types = _types_of(shape)
        self._id_of = int if shape.id_type == "number" else str
        self._ids = [name for name in types if types[name] == "id"]
        self._numbers = [name for name in types if types[name] == "number"]
        self._is_one_value = [name for name in types if types[name] != "id"] == ["value"]

    def __call__(self, row: _wire.Row) -> dict[str, Any]:
        cells: dict[str, Any] = {name: self._id_of(getattr(row, name)) for name in self._ids}
        if self._is_one_value:
            cells["value"] = _value_of(row)
            return cells
        cells.update(json.loads(row.json))
        for name in self._numbers:
            # Infinity and NaN travel as text.
            if isinstance(cells[name], str):
                cells[name] = float(cells[name])
        return cells


def frame_of(shape: _wire.ResultShape, rows: list[dict[str, Any]]) -> "pandas.DataFrame":
    import pandas

    frame = pandas.DataFrame(rows, columns=list(shape.columns))
    for name, column_type in _types_of(shape).items():
        # pandas makes floats of integers with a gap among them, which rounds the long ones.
        if column_type == "integer" and frame[name].hasnans:
            frame[name] = pandas.array([row[name] for row in rows], dtype="Int64")
    return frame


def _types_of(shape: _wire.ResultShape) -> dict[str, str]:
    if shape.column_types:
        return dict(zip(shape.columns, shape.column_types, strict=True))
    # Release c96cf94 stored no types, and its ids are known by their names.
    return {name: "id" if name in ("id", "src", "dst") else "json" for name in shape.columns}


def _value_of(row: _wire.Row) -> Any:
    if row.HasField("json"):
        return json.loads(row.json)
    # Jobs have one type of number. Whole ones are mostly counts or ids, which should join with `id`.
    return int(row.number) if row.number.is_integer() and abs(row.number) < 2**53 else row.number
