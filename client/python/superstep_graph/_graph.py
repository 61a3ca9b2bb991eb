from dataclasses import dataclass
from datetime import datetime, timezone

from . import _wire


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
