import io
from collections.abc import Iterator
from typing import Any

import pyarrow

from . import _wire
from ._connection import Connection

_FILE_MARK_BYTES = 8


class Download:
    """A job's result as it arrives. After its mark, an Arrow file can be read as a stream."""

    def __init__(self, connection: Connection, job: _wire.Job) -> None:
        responses = _responses(connection, job.id)
        first = next(responses)
        self.has_records = first.records
        self.types = dict(zip(job.result.columns, first.column_types, strict=True))
        stream = io.BufferedReader(_Joined(response.arrow for response in responses))
        stream.read(_FILE_MARK_BYTES)
        self.batches = pyarrow.ipc.open_stream(stream)


def _responses(connection: Connection, job_id: str) -> Iterator[_wire.ResultsResponse]:
    delivered = 0
    request = _wire.ResultsRequest(job_id=job_id, arrow=True)
    for position, response in connection.stream("Results", request, _wire.ResultsResponse):
        # A stored result never changes, so after a reconnect the same messages come again.
        if position == delivered:
            delivered += 1
            yield response


class _Joined(io.RawIOBase):
    def __init__(self, pieces: Iterator[bytes]) -> None:
        self._pieces = pieces
        self._rest = memoryview(b"")

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: Any) -> int:
        self._rest = self._rest or memoryview(next(self._pieces, b""))
        count = min(len(buffer), len(self._rest))
        buffer[:count], self._rest = self._rest[:count], self._rest[count:]
        return count
