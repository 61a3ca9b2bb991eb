"""Edges and vertices in memory, as Arrow tables. The engine chooses among the columns, as for a file."""

import sys
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import pyarrow
import pyarrow.compute

from ._errors import InputError

ARROW_REFUSALS = (pyarrow.ArrowException, OverflowError, TypeError, ValueError)

_EDGE_NAMES = ["src", "dst", "weight"]
_TABLE_MODULES = ("pandas", "polars", "pyarrow")
_KINDS_OF_EDGES = (
    "a pandas, Polars or Arrow table, a NumPy array, a SciPy sparse matrix, a NetworkX graph, "
    "an iterable of pairs or triples, or a path"
)


@dataclass(frozen=True)
class Edges:
    table: pyarrow.Table
    labels: list[Any] = field(default_factory=list)
    """What the user calls the columns, where that need not be text."""
    vertices: pyarrow.Table | None = None
    undirected: bool = False


def edges_of(source: Any, weight: str | int | None, has_named_ends: bool, keeps_attributes: bool) -> Edges:
    if _is_a(source, "networkx", "Graph"):
        return _of_networkx(source, weight, keeps_attributes)
    if _is_a(source, "scipy.sparse", "spmatrix", "sparray"):
        return _of_matrix(source)
    if _is_a(source, "pandas", "DataFrame"):
        table, labels = _of_pandas(source), list(source.columns)
        # pandas's own labels are no header, so the columns go by their places.
        if labels in ([0, 1], [0, 1, 2]) and not has_named_ends:
            table = table.rename_columns(_EDGE_NAMES[: len(labels)])
        return Edges(table, labels)
    if (table := _of_columns(source)) is not None:
        return Edges(table)
    if _is_a(source, "numpy", "ndarray"):
        return Edges(_of_array(source))
    return Edges(_of_edge_rows(_listed(source, f"the edges must be {_KINDS_OF_EDGES}")))


def vertices_of(source: Any) -> pyarrow.Table:
    if _is_a(source, "pandas", "DataFrame"):
        return _of_pandas(source)
    if (table := _of_columns(source)) is not None:
        return table
    rows = _listed(source, "the vertices must be a table, an iterable of ids, or a path")
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_records(rows)
    return pyarrow.table({"id": _ids(rows, "vertices")})


def is_text(kind: pyarrow.DataType) -> bool:
    return bool(pyarrow.types.is_string(kind) or pyarrow.types.is_large_string(kind))


def has_long_integers(column: pyarrow.ChunkedArray) -> bool:
    """Whether it has an integer that a JavaScript number may round."""
    return pyarrow.types.is_integer(column.type) and largest_magnitude(column) >= 2**53


def largest_magnitude(integers: pyarrow.ChunkedArray) -> int:
    return max(abs(int(bound or 0)) for bound in pyarrow.compute.min_max(integers).as_py().values())


def _is_a(source: object, module: str, *classes: str) -> bool:
    """Without importing the module: whoever has one of its objects has done that."""
    return any(isinstance(source, getattr(sys.modules.get(module), name, ())) for name in classes)


def _listed(source: Any, demand: str) -> list[Any]:
    if _is_a(source, "numpy", "ndarray") and source.ndim > 0:
        return list(source.tolist())
    if _is_a(source, "pyarrow", "Array", "ChunkedArray"):
        return list(source.to_pylist())
    # A NetworkX view of edges or nodes is a mapping too, but iterates as a list of them.
    is_view = type(source).__module__.startswith("networkx.classes.reportviews")
    if not isinstance(source, Iterable) or (isinstance(source, Mapping | bytes) and not is_view):
        raise InputError(f"{demand}, not {type(source).__name__}")
    return list(source)


def _of_columns(source: Any) -> "pyarrow.Table | None":
    """For whatever has named columns of Arrow's types."""
    if _is_a(source, "polars", "LazyFrame"):
        source = source.collect()
    if _is_a(source, "numpy", "ndarray") and source.dtype.names:
        return pyarrow.table({name: _column(source[name]) for name in source.dtype.names})
    if _is_a(source, "polars", "DataFrame"):
        source = source.to_arrow()
    is_one_column = any(_is_a(source, module, "Series", "ChunkedArray") for module in _TABLE_MODULES)
    if is_one_column or not hasattr(source, "__arrow_c_stream__"):
        return None
    table = pyarrow.table(source)
    return pyarrow.Table.from_arrays([_decoded(column) for column in table.columns], table.column_names)


def _of_pandas(frame: Any) -> pyarrow.Table:
    columns = [_column(column) for _, column in frame.items()]
    return pyarrow.Table.from_arrays(columns, [str(label) for label in frame.columns])


def _of_array(array: Any) -> pyarrow.Table:
    if array.ndim != 2 or array.shape[1] not in (2, 3):
        raise InputError(
            f"an array of edges has a row of 2 or 3 cells for each, but this has the shape {array.shape}; "
            "transpose one that has a column for each, and give an adjacency matrix as a SciPy sparse one"
        )
    columns = sys.modules["numpy"].asanyarray(array.A if _is_a(array, "numpy", "matrix") else array).T
    return pyarrow.table(dict(zip(_EDGE_NAMES, map(_column, columns), strict=False)))


def _of_matrix(matrix: Any) -> Edges:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"an adjacency matrix is square, but this has the shape {matrix.shape}")
    if matrix.dtype.kind == "c":
        raise InputError("a weight is a real number, but this matrix holds complex ones")
    entries = matrix.tocsr(copy=True)
    entries.sum_duplicates()
    entries = entries.tocoo()
    columns = {"src": entries.row, "dst": entries.col}
    if matrix.dtype.kind == "b":
        columns = {name: ends[entries.data] for name, ends in columns.items()}
    else:
        columns["weight"] = entries.data.astype(float)
    isolated = sys.modules["numpy"].ones(matrix.shape[0], bool)
    isolated[columns["src"]] = isolated[columns["dst"]] = False
    return Edges(pyarrow.table(columns), vertices=pyarrow.table({"id": isolated.nonzero()[0]}))


def _of_networkx(graph: Any, weight: str | int | None, keeps_attributes: bool) -> Edges:
    nodes = list(graph)
    strangers = [node for node in nodes if not _is_id(node)]
    if strangers or len({isinstance(node, str) for node in nodes}) > 1:
        found = f"it has the node {strangers[0]!r}" if strangers else "it has both"
        raise InputError(
            f"a graph's nodes must be all integers or all text, but {found}; number them with "
            'networkx.convert_node_labels_to_integers, or call NetworkX with backend="superstep"'
        )
    edges = list(graph.edges(data=True))
    columns = {end: _ids([edge[i] for edge in edges], "nodes") for i, end in enumerate(("src", "dst"))}
    names = dict.fromkeys(name for *_, data in edges for name in data)
    weight_name = "weight" if weight is None else weight
    for name in names:
        if name in ("src", "dst") and keeps_attributes:
            raise InputError(f"rename the edge attribute {name!r}: that name is kept for ids")
        if name == weight_name or keeps_attributes:
            # As in NetworkX, an edge without a weight weighs 1.
            columns[str(name)] = _column(
                [data.get(name, 1 if name == weight_name else None) for *_, data in edges]
            )
    vertices = _of_records([{"id": node} | data | {"id": node} for node, data in graph.nodes(data=True)])
    return Edges(pyarrow.table(columns), vertices=vertices, undirected=not graph.is_directed())


def _of_edge_rows(rows: list[Any]) -> pyarrow.Table:
    if rows and all(isinstance(row, Mapping) for row in rows):
        return _of_records(rows)
    for number, row in enumerate(rows):
        is_row = isinstance(row, Sequence) or _is_a(row, "numpy", "ndarray")
        if not is_row or isinstance(row, str | bytes) or len(row) not in (2, 3):
            raise InputError(f"edges[{number}] is {row!r:.80}, not (src, dst) or (src, dst, weight)")
        if len(row) != len(rows[0]):
            raise InputError(f"edges[{number}] has {'a' if len(row) == 3 else 'no'} weight, unlike edges[0]")
    columns = {end: _ids([row[i] for row in rows], "edges") for i, end in enumerate(("src", "dst"))}
    weights = [row[2] for row in rows if len(row) == 3]
    if weights and all(isinstance(it, Mapping) for it in weights):
        # As `G.edges(data=True)` gives them.
        weights = [it.get("weight", 1) for it in weights] if any("weight" in it for it in weights) else []
    return pyarrow.table(columns | ({"weight": _column(weights)} if weights else {}))


def _of_records(records: list[Mapping[Any, Any]]) -> pyarrow.Table:
    names = dict.fromkeys(name for record in records for name in record)
    return pyarrow.table({str(name): _column([record.get(name) for record in records]) for name in names})


def _is_id(cell: object) -> bool:
    return isinstance(cell, str) or (hasattr(cell, "__index__") and not isinstance(cell, bool))


def _ids(cells: list[Any], where: str) -> Any:
    for kind, cell in {type(cell): cell for cell in cells}.items():
        if not (_is_id(cell) or cell is None or issubclass(kind, float)):
            raise InputError(f"the {where} have the id {cell!r:.80}, which is neither an integer nor text")
    return _column(cells) if cells else pyarrow.array([], pyarrow.int64())


def _column(cells: Any) -> Any:
    for kind in (None, pyarrow.uint64()):
        try:
            return _decoded(pyarrow.array(cells, kind, from_pandas=True))
        except OverflowError:
            continue
        except ARROW_REFUSALS:
            break
    # Cells of several types, or of one that Arrow lacks, go as the text that a file would have.
    return pyarrow.array([None if _is_missing(cell) else str(cell) for cell in cells], pyarrow.large_string())


def _is_missing(cell: object) -> bool:
    is_nan = isinstance(cell, float) and cell != cell
    return cell is None or is_nan or type(cell).__name__ in ("NAType", "NaTType")


def _decoded(column: Any) -> Any:
    """So that the type says whether it is text, and no part of a large table repeats a dictionary."""
    if pyarrow.types.is_dictionary(column.type):
        values = column.type.value_type
        if pyarrow.types.is_string_view(values):
            values = pyarrow.large_string()
            column = column.cast(pyarrow.dictionary(column.type.index_type, values))
        return column.cast(values)
    return column.cast(pyarrow.large_string()) if pyarrow.types.is_string_view(column.type) else column
