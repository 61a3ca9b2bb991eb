"""The backend against NetworkX itself. NetworkX's own tests are in ../slow_tests."""

import random
from typing import Any

import networkx
import pytest

from superstep_graph import _networkx

pytestmark = pytest.mark.filterwarnings("ignore:Note. conversions to backend graphs")


def awkward(kind: Any) -> Any:
    """With nodes of many types, a lone one, a loop, parallel edges and an edge without a weight."""
    draw = random.Random(1)
    nodes = [(0, 1), "1", 1, frozenset("a"), 2.5, "", *range(2, 8)]
    graph = kind()
    graph.add_nodes_from(["lone", *nodes])
    graph.add_weighted_edges_from((*draw.sample(nodes, 2), draw.random() + 0.1) for _ in range(30))
    graph.add_edges_from([(1, 1), (1, "leaf")])
    return graph


@pytest.mark.parametrize(
    ("name", "kind", "options"),
    [
        ("pagerank", networkx.MultiGraph, {}),
        ("pagerank", networkx.DiGraph, {"alpha": 0.5, "weight": None}),
        ("betweenness_centrality", networkx.MultiGraph, {"weight": "weight"}),
        ("closeness_centrality", networkx.DiGraph, {"distance": "weight"}),
        ("harmonic_centrality", networkx.MultiDiGraph, {}),
        ("degree_centrality", networkx.MultiGraph, {}),
        ("clustering", networkx.Graph, {}),
        ("single_source_dijkstra_path_length", networkx.MultiDiGraph, {"source": (0, 1), "cutoff": 1.5}),
    ],
)
def test_gives_what_networkx_gives(name: str, kind: Any, options: dict[str, Any]) -> None:
    function, graph = getattr(networkx, name), awkward(kind)
    assert function(graph, **options, backend="superstep") == pytest.approx(function(graph, **options), 1e-12)


def test_pagerank_gives_up_after_as_many_iterations_as_networkx() -> None:
    graph = networkx.path_graph(4)
    for enough in range(100):
        try:
            networkx.pagerank(graph, max_iter=enough)
            break
        except networkx.PowerIterationFailedConvergence:
            continue
    assert len(networkx.pagerank(graph, max_iter=enough, backend="superstep")) == 4
    with pytest.raises(networkx.PowerIterationFailedConvergence):
        networkx.pagerank(graph, max_iter=enough - 1, backend="superstep")


def test_networkx_is_told_of_each_function() -> None:
    assert networkx.utils.backends.backend_info["superstep"]["functions"].keys() == _networkx._PLANS.keys()


def test_declines_what_it_cannot_match() -> None:
    with pytest.raises(NotImplementedError):
        networkx.clustering(awkward(networkx.DiGraph), backend="superstep")
    with pytest.raises(NotImplementedError):
        networkx.pagerank(networkx.Graph([(1, 2, {"weight": -1})]), backend="superstep")
