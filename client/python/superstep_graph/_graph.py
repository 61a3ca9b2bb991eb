from dataclasses import dataclass, field
from datetime import datetime, timezone

from . import _wire
from ._results import IdKind


@dataclass(frozen=True)
class NamedGraph:
    """A job on it reads the graph that has this name when the job is submitted."""

    name: str
    vertices: int
    edges: int
    """An undirected edge counts once."""
    bytes: int
    partitions: int
    undirected: bool
    weighted: bool
    id_type: str
    saved_at: datetime
    _ids: IdKind = field(default="unknown", compare=False, repr=False)


def graph_of(graph: _wire.NamedGraph) -> NamedGraph:
    return NamedGraph(
        name=graph.name,
        vertices=graph.vertices,
        edges=graph.edges,
        bytes=graph.bytes,
        partitions=graph.partitions,
        undirected=graph.undirected,
        weighted=graph.weighted,
        id_type=graph.id_type,
        saved_at=datetime.fromtimestamp(graph.saved_at_ms / 1000, timezone.utc),
    )
