import logging
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from . import _wire
from ._connection import Connection
from ._errors import ClusterError, SuperstepError, error_of
from ._rows import RowReader, frame_of

if TYPE_CHECKING:
    import pandas

_log = logging.getLogger("superstep_graph")

_ENDED = {"succeeded", "failed", "cancelled"}
_CANCEL_GRACE_SECONDS = 3.0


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

    def __init__(self, connection: Connection, job_id: str) -> None:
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
        request = _wire.WatchRequest(job_id=self.id)
        for _, response in self._connection.stream("Watch", request, _wire.WatchResponse):
            for event in response.events:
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
                elif event.HasField("note"):
                    self._log_once(event.note)
                elif event.HasField("job") and status_of(event.job).state in _ENDED:
                    self._ended = event.job
                    return
        raise ClusterError(f"the master stopped reporting on job {self.id} before it ended")

    def wait(self) -> JobStatus:
        """Waits for the job's end, and raises its error unless it succeeded."""
        return status_of(self._succeeded())

    def rows(self) -> Iterator[dict[str, Any]]:
        """Waits like `wait`, then streams the result: a dict for each row, with a key for each column."""
        yield from map(RowReader(self._succeeded().result), self._whole_rows())

    def to_pandas(self) -> "pandas.DataFrame":
        """All of `rows`, in memory."""
        return frame_of(self._succeeded().result, list(self.rows()))

    def _log_once(self, note: _wire.Note) -> None:
        """A watch starts from the job's beginning each time."""
        if (note.worker, note.text) not in self._notes:
            self._notes.add((note.worker, note.text))
            _log.log(logging.WARNING if note.kind == "warning" else logging.INFO, "%s", note.text)

    def _abandon(self) -> None:
        with suppress(SuperstepError):
            request = _wire.CancelRequest(job_id=self.id)
            self._connection.call("Cancel", request, _wire.CancelResponse, patience=_CANCEL_GRACE_SECONDS)

    def _succeeded(self) -> _wire.Job:
        if self._ended is None:
            for _ in self.supersteps():
                pass
        assert self._ended is not None
        if status_of(self._ended).state != "succeeded":
            raise error_of(self._ended.failure)
        return self._ended

    def _whole_rows(self) -> Iterator[_wire.Row]:
        delivered = 0
        unfinished: list[_wire.Row] = []
        request = _wire.ResultsRequest(job_id=self.id)
        for position, response in self._connection.stream("Results", request, _wire.ResultsResponse):
            # A stored result never changes, so after a reconnect the same messages come again.
            if position < delivered:
                continue
            delivered += 1
            for number, row in enumerate(response.rows, 1):
                if response.continued and number == len(response.rows):
                    unfinished.append(row)
                elif unfinished:
                    whole = unfinished[0]
                    whole.json = "".join(piece.json for piece in [*unfinished, row])
                    unfinished = []
                    yield whole
                else:
                    yield row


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
