"""Runs jobs on Superstep, on this machine or on a cluster."""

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
from ._local import local, run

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
    "local",
    "run",
]
