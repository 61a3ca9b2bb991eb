import logging
from collections.abc import Iterator
from contextlib import closing, suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import pyarrow

from . import _wire
from ._connection import Connection
from ._download import Download
from ._errors import ClusterError, SuperstepError, error_of
from ._options import in_python_terms
from ._progress import ProgressBar
from ._results import Column, Origin, frame_of, plain_columns, rows_of, table_of, typed_columns

if TYPE_CHECKING:
    import pandas
    import polars

_log = logging.getLogger("superstep_graph")

_ENDED = {"succeeded", "failed", "cancelled"}
CANCEL_GRACE_SECONDS = 3.0


@dataclass(frozen=True)
class JobStatus:
    id: str
    name: str
    state: str
    """queued, loading, running, recovering, writing, succeeded, failed or cancelled."""
    error: SuperstepError | None
    vertices: int
    edges: int
    supersteps: int
    stopped_by: str | None
    """Of the last Pregel run: converged, maxIterations or hook."""
    recoveries: int
    load_ms: float
    compute_ms: float
    output_ms: float
    moves: int = 0
    """Times that it changed workers without a failure."""


@dataclass(frozen=True)
class Superstep:
    run: int
    superstep: int
    active_messages: int
    ms: float
    bytes_sent: int
    step: str | None = None
    """In a block program, the name of the step that ran. `active_messages` is then the work that it left."""


class Job:
    """A submitted job."""

    def __init__(self, connection: Connection, job_id: str, origin: Origin | None = None) -> None:
        self._origin = origin or Origin()
        self._connection = connection
        self._ended: _wire.Job | None = None
        self._notes: set[tuple[str, str]] = set()
        self.id = job_id

    def status(self) -> JobStatus:
        request = _wire.StatusRequest(job_id=self.id)
        return status_of(self._connection.call("Status", request, _wire.StatusResponse).job)

    def cancel(self) -> JobStatus:
        """A job that has already ended stays as it is."""
        request = _wire.CancelRequest(job_id=self.id)
        return status_of(self._connection.call("Cancel", request, _wire.CancelResponse).job)

    def supersteps(self) -> Iterator[Superstep]:
        """Each superstep as it ends, until the job does. One that a recovery replays comes again."""
        seen: set[Superstep] = set()
        for event in self._events():
            if event.HasField("superstep"):
                step = event.superstep
                ended = Superstep(
                    step.run,
                    step.superstep,
                    step.active_messages,
                    step.ms,
                    step.bytes_sent,
                    step.step or None,
                )
                if ended not in seen:
                    seen.add(ended)
                    yield ended

    def wait(self, *, progress: bool | None = None) -> JobStatus:
        """Waits for the job's end, and raises its error unless it succeeded.

        A progress bar shows in a terminal and in a notebook, unless `progress` says otherwise.
        """
        return status_of(self._succeeded(progress))

    def rows(self) -> Iterator[dict[str, Any]]:
        """Waits like `wait`, then streams the result: a dict for each row, with a key for each column."""
        download = self._download()
        for batch in download.batches:
            yield from rows_of(batch, download.types)

    def to_arrow(self) -> pyarrow.Table:
        """The whole result. Integer ids are integers however long, and a record's fields are columns."""
        return table_of(self._typed_columns())

    def to_polars(self) -> "polars.DataFrame":
        """As `to_arrow`."""
        import polars

        return polars.DataFrame(self.to_arrow())

    def to_pandas(self, *, typed: bool | None = None) -> "pandas.DataFrame":
        """As `to_arrow`, or with `typed=False` the columns and values of `rows`.

        The latter is the default of a client from `connect`, whose programs may rely on it.
        """
        if typed or (typed is None and self._connection.engine):
            return frame_of(self._typed_columns())
        download = self._download()
        return frame_of(plain_columns(download.batches.read_all(), download.types))

    def _typed_columns(self) -> dict[str, Column]:
        download = self._download()
        return typed_columns(download.batches.read_all(), download.types, download.has_records, self._origin)

    def _download(self) -> Download:
        return Download(self._connection, self._succeeded())

    def _events(self) -> Iterator[_wire.JobEvent]:
        request = _wire.WatchRequest(job_id=self.id)
        for _, response in self._connection.stream("Watch", request, _wire.WatchResponse):
            for event in response.events:
                if event.HasField("note"):
                    self._log_once(event.note)
                elif event.HasField("job") and status_of(event.job).state in _ENDED:
                    self._ended = event.job
                    return
                yield event
        raise ClusterError(f"the master stopped reporting on job {self.id} before it ended")

    def _log_once(self, note: _wire.Note) -> None:
        """A watch starts from the job's beginning each time."""
        if (note.worker, note.text) not in self._notes:
            self._notes.add((note.worker, note.text))
            if note.kind == "warning":
                _log.warning("%s", in_python_terms(note.text))
            else:
                _log.info("%s", note.text)

    def _abandon(self) -> None:
        with suppress(SuperstepError):
            request = _wire.CancelRequest(job_id=self.id)
            self._connection.call("Cancel", request, _wire.CancelResponse, patience=CANCEL_GRACE_SECONDS)

    def _succeeded(self, progress: bool | None = None) -> _wire.Job:
        if self._ended is None:
            with closing(ProgressBar(progress)) as bar:
                for event in self._events():
                    bar.note(event)
        assert self._ended is not None
        if status_of(self._ended).state != "succeeded":
            raise error_of(self._ended.failure)
        return self._ended


def status_of(job: _wire.Job) -> JobStatus:
    state = _wire.DESCRIPTOR.enum_types_by_name["JobState"].values_by_number[job.state].name
    return JobStatus(
        id=job.id,
        name=job.name,
        state=state.removeprefix("JOB_STATE_").lower(),
        error=error_of(job.failure) if job.HasField("failure") else None,
        vertices=job.vertices,
        edges=job.edges,
        supersteps=job.supersteps,
        stopped_by=job.stopped_by or None,
        recoveries=len(job.recoveries),
        load_ms=job.load_ms,
        compute_ms=job.compute_ms,
        output_ms=job.output_ms,
        moves=len(job.moves),
    )
