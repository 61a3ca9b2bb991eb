"""Runs jobs on a Superstep cluster."""

from ._client import Client, connect
from ._connection import Tls
from ._errors import (
    CancelledError,
    ClusterError,
    InputError,
    JobError,
    JobTimeoutError,
    SuperstepError,
    UsageError,
)
from ._graph import NamedGraph
from ._job import Job, JobStatus, Superstep

__all__ = [
    "CancelledError",
    "Client",
    "ClusterError",
    "InputError",
    "Job",
    "JobError",
    "JobStatus",
    "JobTimeoutError",
    "NamedGraph",
    "Superstep",
    "SuperstepError",
    "Tls",
    "UsageError",
    "connect",
]
