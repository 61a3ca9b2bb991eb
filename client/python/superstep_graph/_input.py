"""Brings a job's edges and vertices to where its workers can read them."""

import os
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from typing import Any, Protocol, TypeAlias

import pyarrow
import pyarrow.compute

from . import _wire
from ._connection import Connection
from ._errors import InputError, UsageError
from ._files import MESSAGE_BYTES, bytes_of, files_of, is_on_cluster
from ._graph import NamedGraph
from ._options import JobOptions
from ._results import IdKind
from ._tables import edges_of, has_long_integers, is_text, largest_magnitude, vertices_of

_PART_BYTES = 32 * 2**20
"""Each thread holds the whole of an Arrow file that it reads from, so a large table goes in parts."""


class _ArrowStream(Protocol):
    def __arrow_c_stream__(self, requested_schema: Any = None) -> Any: ...


class _Shaped(Protocol):
    @property
    def shape(self) -> Any: ...


Source: TypeAlias = str | os.PathLike[str] | Iterable[Any] | _ArrowStream | _Shaped
"""Paths, or a pandas, Polars or Arrow table, an array, a sparse matrix, a NetworkX graph, or rows."""


@dataclass(frozen=True)
class SentInput:
    graph: _wire.Input
    ids: IdKind
    rows: int | None
    """Of edges and vertices, if all were in memory."""


def send_input(
    connection: Connection, edges: Source | NamedGraph, vertices: Source | None, options: JobOptions
) -> SentInput:
    graph = _wire.Input(
        undirected=options.get("undirected"),
        edge_record=options.get("edge_record"),
        encoding=options.get("encoding"),
        id_type=options.get("id_type"),
        member=options.get("member"),
        vertex_member=options.get("vertex_member"),
        min_weight=options.get("min_weight"),
        simple=options.get("simple"),
        skip_bad_rows=options.get("skip_bad_rows"),
        header=options.get("header"),
        format=options.get("input_format"),
    )
    chosen = [options.get("src"), options.get("dst"), options.get("weight")]
    graph.src, graph.dst, graph.weight = ("" if it is None else str(it) for it in chosen)
    ids: IdKind = "unknown"
    vertex_table, rows = None, None
    if isinstance(edges, NamedGraph):
        graph.graph, ids = edges.name, edges._ids
    elif paths := _paths_in(edges):
        graph.edges.extend(_locate(connection, paths))
    else:
        if for_files := sorted(options.keys() & {"header", "input_format", "member"}):
            raise UsageError(f"{for_files[0]} is for an edge file, but the edges are in memory")
        found = edges_of(edges, chosen[2], bool(graph.src or graph.dst), graph.edge_record)
        graph.src, graph.dst, graph.weight = (_column_option(it, found.table, found.labels) for it in chosen)
        graph.undirected = options.get("undirected", False) or found.undirected
        graph.id_type = "typed" if graph.id_type in ("", "auto") else graph.id_type
        graph.edges.extend(_upload_table(connection, "edges", found.table))
        ids, vertex_table = _id_kind(found.table), found.vertices
        rows = found.table.num_rows + (0 if vertex_table is None else vertex_table.num_rows)

    if paths := _paths_in([vertices]):
        graph.vertices.extend(_locate(connection, paths))
        rows = None
    elif vertices is not None:
        table = vertices_of(vertices)
        rows = None if rows is None else rows + table.num_rows
        if vertex_table is not None:
            vertex_table = _without(vertex_table, table)
        _add_vertices(connection, graph, table)
    if vertex_table is not None:
        _add_vertices(connection, graph, vertex_table)
    return SentInput(graph, "text" if graph.id_type == "string" else ids, rows)


def upload(connection: Connection, name: str, read: Callable[[], Iterator[bytes]]) -> str:
    def requests() -> Iterator[_wire.UploadRequest]:
        yield _wire.UploadRequest(name=name)
        for data in read():
            for start in range(0, len(data), MESSAGE_BYTES):
                yield _wire.UploadRequest(data=data[start : start + MESSAGE_BYTES])

    return connection.send("Upload", requests, _wire.UploadResponse).location


def _paths_in(source: Any) -> list[str]:
    listed = source if isinstance(source, list | tuple) else [source]
    are_paths = all(isinstance(it, str | os.PathLike) for it in listed)
    return [os.fspath(it) for it in listed] if are_paths else []


def _locate(connection: Connection, paths: list[str]) -> Iterator[str]:
    for path in paths:
        if is_on_cluster(path):
            yield path
        elif connection.engine:
            # This process may have changed its folder since the engine started.
            yield os.path.abspath(path)
        else:
            yield from (upload(connection, name, partial(bytes_of, file)) for name, file in files_of(path))


def _column_option(choice: str | int | None, table: pyarrow.Table, labels: list[Any]) -> str:
    """The engine takes digits for a column's place, but here they may be its label."""
    labels = labels or table.column_names
    if choice is None:
        return ""
    if choice in labels and (not isinstance(choice, str) or choice.isdigit() or choice == "none"):
        return str(labels.index(choice) + 1)
    is_name = isinstance(choice, str) and not choice.isdigit() and choice != "none"
    if is_name and str(choice).lower() not in (name.lower() for name in table.column_names):
        raise InputError(f"the edges have no column {choice!r}, only {labels}")
    return str(choice)


def _id_kind(edges: pyarrow.Table) -> IdKind:
    if not any(is_text(kind) for kind in edges.schema.types):
        return "integer"
    return "unknown" if any(map(has_long_integers, edges.columns)) else "text"


def _id_column(vertices: pyarrow.Table) -> pyarrow.ChunkedArray:
    names = [name.lower() for name in vertices.column_names]
    return vertices.column(names.index("id") if "id" in names else 0)


def _without(vertices: pyarrow.Table, others: pyarrow.Table) -> pyarrow.Table:
    """The vertices that the user lists take the place of those that came with the edges."""
    if vertices.num_rows == 0 or others.num_rows == 0:
        return vertices
    own, listed = (_id_column(it).cast(pyarrow.large_string()) for it in (vertices, others))
    return vertices.filter(pyarrow.compute.invert(pyarrow.compute.is_in(own, listed)))


def _add_vertices(connection: Connection, graph: _wire.Input, table: pyarrow.Table) -> None:
    if table.num_rows > 0:
        graph.vertices.extend(_upload_table(connection, "vertices", table))
        if is_text(_id_column(table).type):
            graph.id_type = "string"


def _upload_table(connection: Connection, name: str, table: pyarrow.Table) -> Iterator[str]:
    if table.num_columns == 0:
        raise InputError(f"the table of {name} has no columns")
    table = pyarrow.Table.from_arrays([_narrowed(column) for column in table.columns], table.column_names)
    part_rows = max(1, table.num_rows * _PART_BYTES // max(table.nbytes, 1))
    for first in range(0, max(table.num_rows, 1), part_rows):
        # An error gives a row's number within its part.
        title = f"{name} after row {first}" if first else name
        yield upload(connection, title, partial(_arrow_bytes, table.slice(first, part_rows)))


def _narrowed(column: pyarrow.ChunkedArray) -> pyarrow.ChunkedArray:
    """Half the bytes to send, for the usual ids."""
    is_narrow = column.type == pyarrow.int64() and largest_magnitude(column) < 2**31
    return column.cast(pyarrow.int32(), safe=False) if is_narrow else column


def _arrow_bytes(table: pyarrow.Table) -> Iterator[bytes]:
    sink = pyarrow.BufferOutputStream()
    with pyarrow.ipc.new_file(sink, table.schema) as writer:
        writer.write_table(table.combine_chunks())
    yield sink.getvalue().to_pybytes()
