import os
import threading

from typing_extensions import Unpack

from ._client import Client
from ._connection import Connection
from ._engine import Engine
from ._errors import UsageError
from ._graph import NamedGraph
from ._input import Source
from ._job import Job
from ._options import JobOptions

_shared: tuple[Engine, Client] | None = None
_starting = threading.Lock()


def local(
    *,
    workers: int | None = None,
    threads: int | None = None,
    memory_budget: int | str | None = None,
    data_dir: str | os.PathLike[str] | None = None,
) -> Client:
    """Starts an engine on this machine. It stops when its client is closed or this process ends.

    By default it has one worker, with a thread for each core. `memory_budget` is bytes, or such as "4GiB".
    """
    folder = None if data_dir is None else os.path.abspath(data_dir)
    settings: dict[str, object] = {
        "workers": workers,
        "threads": threads,
        "memory-budget": memory_budget,
        "data-dir": folder,
    }
    return _client_of(Engine(settings))


def run(
    job: str | os.PathLike[str],
    edges: "Source | NamedGraph",
    vertices: "Source | None" = None,
    *,
    progress: bool | None = None,
    **options: Unpack[JobOptions],
) -> Job:
    """`Client.run` on an engine on this machine, which the first call starts and later ones share."""
    if options.get("workers", 1) > 1:
        raise UsageError(
            "this engine has one worker, which uses every core; for more, use local(workers=...)"
        )
    return _shared_client().run(job, edges, vertices, progress=progress, **options)


def _shared_client() -> Client:
    global _shared
    with _starting:
        if _shared and not _shared[0].is_running:
            _shared[0].stop()
            _shared = None
        if _shared is None:
            engine = Engine({})
            _shared = engine, _client_of(engine)
        return _shared[1]


def _client_of(engine: Engine) -> Client:
    return Client(Connection([engine.address], engine.token, None, None, engine))
