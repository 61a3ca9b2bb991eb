import os
import uuid
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from typing_extensions import Self, Unpack

from . import _wire
from ._bundle import bundle_of
from ._connection import Connection, Tls
from ._errors import SuperstepError, UsageError
from ._graph import NamedGraph, graph_of
from ._input import Source, send_input, upload
from ._job import CANCEL_GRACE_SECONDS, Job, JobStatus, status_of
from ._options import JobOptions
from ._results import Origin

_TINY_ROWS = 1000
"""Threads would spend longer waiting for each other than one of them takes for such a graph."""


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
    """Made by `local` or `connect`. Every failure is a `SuperstepError`."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection

    def run(
        self,
        job: str | os.PathLike[str],
        edges: "Source | NamedGraph",
        vertices: "Source | None" = None,
        *,
        progress: bool | None = None,
        **options: Unpack[JobOptions],
    ) -> Job:
        """Submits a job and waits until it has succeeded. Ctrl-C cancels it. `progress`: see `Job.wait`."""
        submitted = self.submit(job, edges, vertices, **options)
        try:
            submitted.wait(progress=progress)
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
            spec.job_file = upload(self._connection, Path(job).name, lambda: iter([bundle]))
        sent = send_input(self._connection, edges, vertices, options)
        spec.input.CopyFrom(sent.graph)
        engine = self._connection.engine
        is_tiny = sent.rows is not None and sent.rows <= _TINY_ROWS and spec.algorithm and not spec.save_as
        if is_tiny and engine and engine.has_one_worker:
            spec.partitions = spec.partitions or 1
        if "out" in options:
            spec.output.CopyFrom(_wire.Output(location=options["out"], format=options.get("format")))
            spec.output.no_formula_guard = not options.get("formula_guard", True)
        request = _wire.SubmitRequest(spec=spec, request_id=options.get("request_id") or str(uuid.uuid4()))
        return Job(self._connection, self._queue(request), Origin(spec.algorithm or None, sent.ids))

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
        job = self.run("load", edges, vertices, **options)
        return replace(self.graph(graph_name), _ids=job._origin.ids)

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
        """A local engine stops, and the results of its jobs go with it."""
        self._connection.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _queue(self, request: _wire.SubmitRequest) -> str:
        try:
            return self._connection.call("Submit", request, _wire.SubmitResponse).job.id
        except KeyboardInterrupt:
            # The master may have the job already. Asking again is the only way to learn its id.
            with suppress(SuperstepError):
                again = self._connection.call(
                    "Submit", request, _wire.SubmitResponse, patience=CANCEL_GRACE_SECONDS
                )
                self.job(again.job.id)._abandon()
            raise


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
