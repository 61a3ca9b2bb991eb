import os
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias, TypedDict

from typing_extensions import Self, Unpack

from . import _wire
from ._bundle import bundle_of
from ._connection import Connection, Tls
from ._errors import UsageError
from ._files import MESSAGE_BYTES, bytes_of, files_of, is_on_cluster
from ._graph import NamedGraph, graph_of
from ._job import Job, JobStatus, status_of

if TYPE_CHECKING:
    import pandas

Source: TypeAlias = "str | os.PathLike[str] | pandas.DataFrame"


class JobOptions(TypedDict, total=False):
    """The options of `superstep run`, under the same names."""

    params: Mapping[str, str | int | float | bool]
    name: str
    undirected: bool
    src: str | int
    """A column's name; for a file, also its number from 1."""
    dst: str | int
    weight: str | int
    """The same, or "none" to read the graph without weights."""
    min_weight: float
    simple: bool
    skip_bad_rows: bool
    header: bool
    edge_record: bool
    input_format: str
    member: str
    """The file of an archive, or the sheet of a workbook, that has the edges."""
    vertex_member: str
    encoding: str
    id_type: str
    save_as: str
    """Keeps the graph that the job returns under this name."""
    replace: bool
    """Lets a graph that is saved take the place of one that has the name."""
    columns: bool
    """Makes each field of a record value a column of its own, in place of `value`."""
    sort: bool
    """Highest value first."""
    out: str
    """A data:// or s3:// folder for part files; the job then has no rows to read."""
    format: str
    formula_guard: bool
    workers: int
    partitions: int
    partition_strategy: str
    checkpoint_every: int
    timeout_seconds: float
    check: bool
    request_id: str


def connect(
    addresses: str | Sequence[str] = "127.0.0.1:7470",
    *,
    token: str | None = None,
    tls: Tls | None = None,
    reconnect_timeout_seconds: float | None = None,
) -> "Client":
    """A client of a running cluster. Give every master's HOST:PORT; the client finds the one that leads.

    The token defaults to SUPERSTEP_TOKEN, or else the token file that a master on this machine made.
    """
    listed = addresses.split(",") if isinstance(addresses, str) else addresses
    masters = list(dict.fromkeys(address.strip() for address in listed))
    if not masters or not all(master.rpartition(":")[2].isdigit() for master in masters):
        raise UsageError(f"{addresses!r} is not an address: write HOST:PORT, such as 127.0.0.1:7470")
    token = (token or _find_token()).strip()
    if not (token.isascii() and token.isprintable()):
        raise UsageError("the token must be one line of printable ASCII")
    return Client(Connection(masters, token, tls, reconnect_timeout_seconds))


class Client:
    """Made by `connect`. Every failure is a `SuperstepError`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def run(
        self,
        job: str | os.PathLike[str],
        edges: "Source | NamedGraph",
        vertices: "Source | None" = None,
        **options: Unpack[JobOptions],
    ) -> Job:
        """Submits a job and waits until it has succeeded. Ctrl-C cancels it."""
        submitted = self.submit(job, edges, vertices, **options)
        try:
            submitted.wait()
        except KeyboardInterrupt:
            submitted._abandon()
            raise
        return submitted

    def submit(
        self,
        job: str | os.PathLike[str],
        edges: "Source | NamedGraph",
        vertices: "Source | None" = None,
        **options: Unpack[JobOptions],
    ) -> Job:
        """Queues a built-in algorithm or a job file without waiting for it."""
        if unknown := sorted(options.keys() - JobOptions.__optional_keys__):
            raise UsageError(f"unknown option {unknown[0]}")
        spec = _wire.JobSpec(
            name=options.get("name"),
            params={name: _param_text(value) for name, value in options.get("params", {}).items()},
            workers=options.get("workers"),
            partitions=options.get("partitions"),
            partition_strategy=options.get("partition_strategy"),
            checkpoint_every=options.get("checkpoint_every"),
            timeout_seconds=options.get("timeout_seconds"),
            check=options.get("check"),
            columns=options.get("columns"),
            sort=options.get("sort"),
            save_as=options.get("save_as"),
            replace=options.get("replace"),
        )
        if isinstance(job, str) and not any(mark in job for mark in "./\\"):
            spec.algorithm = job
        else:
            bundle = bundle_of(Path(job))
            spec.job_file = self._upload(Path(job).name, lambda: iter([bundle]))
        spec.input.CopyFrom(self._input(edges, vertices, options))
        if "out" in options:
            spec.output.CopyFrom(_wire.Output(location=options["out"], format=options.get("format")))
            spec.output.no_formula_guard = not options.get("formula_guard", True)
        request = _wire.SubmitRequest(spec=spec, request_id=options.get("request_id") or str(uuid.uuid4()))
        return self.job(self._connection.call("Submit", request, _wire.SubmitResponse).job.id)

    def job(self, job_id: str) -> Job:
        """A job that was submitted earlier, by any client."""
        return Job(self._connection, job_id)

    def jobs(self, limit: int = 100) -> list[JobStatus]:
        """Newest first."""
        response = self._connection.call("List", _wire.ListRequest(limit=limit), _wire.ListResponse)
        return [status_of(job) for job in response.jobs]

    def load(
        self, graph_name: str, edges: Source, vertices: "Source | None" = None, **options: Unpack[JobOptions]
    ) -> NamedGraph:
        """Reads a graph once and keeps it under a name. Give the result to `run` in place of the edges."""
        options.setdefault("name", f"load {graph_name}")
        options["save_as"] = graph_name
        self.run("load", edges, vertices, **options)
        return self.graph(graph_name)

    def graphs(self) -> list[NamedGraph]:
        """In the order of their names."""
        response = self._connection.call("ListGraphs", _wire.ListGraphsRequest(), _wire.ListGraphsResponse)
        return [graph_of(graph) for graph in response.graphs]

    def graph(self, name: str) -> NamedGraph:
        """A graph that was named earlier, by any client."""
        for graph in self.graphs():
            if graph.name == name:
                return graph
        raise UsageError(f"there is no graph {name!r}")

    def drop(self, name: str) -> None:
        """Jobs that were submitted with the graph go on."""
        self._connection.call("DropGraph", _wire.DropGraphRequest(name=name), _wire.DropGraphResponse)

    def close(self) -> None:
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _input(
        self, edges: "Source | NamedGraph", vertices: "Source | None", options: JobOptions
    ) -> _wire.Input:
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
        )
        src, dst, weight = options.get("src"), options.get("dst"), options.get("weight")
        if isinstance(edges, NamedGraph | str | os.PathLike):
            graph.MergeFrom(_wire.Input(header=options.get("header"), format=options.get("input_format")))
            graph.src, graph.dst, graph.weight = ("" if it is None else str(it) for it in (src, dst, weight))
            if isinstance(edges, NamedGraph):
                graph.graph = edges.name
            else:
                graph.edges.extend(self._locate(edges))
        else:
            from . import _frames

            if for_files := sorted(options.keys() & {"header", "input_format", "member"}):
                raise UsageError(f"{for_files[0]} is for an edge file, but the edges are a DataFrame")
            table = _frames.edge_table(edges, src, dst, weight, graph.edge_record)
            graph.format = "jsonl"
            if weight is not None and not graph.edge_record:
                graph.weight = "weight" if "weight" in table.columns else "none"
            graph.edges.append(self._upload("edges.jsonl", partial(_frames.json_lines, table)))
            if _frames.has_text(table, "src", "dst"):
                graph.id_type = "string"

        if isinstance(vertices, str | os.PathLike):
            graph.vertices.extend(self._locate(vertices))
        elif vertices is not None and len(vertices) > 0:
            from . import _frames

            table = _frames.vertex_table(vertices)
            graph.vertices.append(self._upload("vertices.jsonl", partial(_frames.json_lines, table)))
            if _frames.has_text(table, "id"):
                graph.id_type = "string"
        return graph

    def _locate(self, source: str | os.PathLike[str]) -> list[str]:
        path = os.fspath(source)
        if is_on_cluster(path):
            return [path]
        return [self._upload(name, partial(bytes_of, file)) for name, file in files_of(path)]

    def _upload(self, name: str, read: Callable[[], Iterator[bytes]]) -> str:
        def requests() -> Iterator[_wire.UploadRequest]:
            yield _wire.UploadRequest(name=name)
            for data in read():
                for start in range(0, len(data), MESSAGE_BYTES):
                    yield _wire.UploadRequest(data=data[start : start + MESSAGE_BYTES])

        return self._connection.send("Upload", requests, _wire.UploadResponse).location


def _param_text(value: str | int | float | bool) -> str:
    return str(value).lower() if isinstance(value, bool) else str(value)


def _find_token() -> str:
    if token := os.environ.get("SUPERSTEP_TOKEN"):
        return token
    config = Path(os.environ.get("XDG_CONFIG_HOME") or Path.home() / ".config")
    file = Path(os.environ.get("SUPERSTEP_TOKEN_FILE") or config / "superstep" / "token")
    try:
        return file.read_text()
    except OSError:
        raise UsageError(f"no token: pass token=, set SUPERSTEP_TOKEN, or put it in {file}") from None
