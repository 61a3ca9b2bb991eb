"""The benchmark's work on igraph. It speaks the protocol in systems/peer.ts."""

import sys
import time
from collections.abc import Callable, Iterable
from typing import Any

import igraph
import numpy as np

Rows = Iterable[tuple[float, ...]]

UNDIRECTED_WORKS = {"leiden", "spanning-forest"}


def load(path: str, directed: bool) -> tuple[igraph.Graph, list[float] | None]:
    """The graph and its weights. Read_Edgelist is igraph's fastest reader, but takes no weights."""
    with open(path) as file:
        if len(file.readline().split()) == 2:
            return igraph.Graph.Read_Edgelist(path, directed), None
    rows = np.loadtxt(path)
    ends = rows[:, :2].astype(np.int64)
    return igraph.Graph(n=int(ends.max()) + 1, edges=ends, directed=directed), rows[:, 2].tolist()


def main(path: str, work: str, source: str, answer: str) -> None:
    graph, weights = load(path, work not in UNDIRECTED_WORKS)
    # igraph makes a vertex of every number up to the largest id. Those that the file lacks are left out.
    ids = np.flatnonzero(graph.degree())
    if work in UNDIRECTED_WORKS:
        # They would cost time there. The others are numbered anew, in the order of `ids`.
        graph.delete_vertices(np.flatnonzero(np.array(graph.degree()) == 0).tolist())

    def pagerank() -> np.ndarray:
        ranks = np.array(graph.pagerank())
        return ranks * len(ids) / ranks[ids].sum()

    def wcc() -> np.ndarray:
        components = np.array(graph.connected_components("weak").membership)
        smallest_ids = np.unique(components, return_index=True)[1]
        return smallest_ids[components]

    def vertex_rows(values: np.ndarray) -> Rows:
        return zip(ids.tolist(), values[ids].tolist())

    def community_rows(communities: igraph.VertexClustering) -> Rows:
        return zip(ids.tolist(), communities.membership)

    def edge_rows(edges: list[int]) -> Rows:
        assert weights is not None
        return ((*ids[list(graph.es[edge].tuple)], weights[edge]) for edge in edges)

    works: dict[str, tuple[Callable[[], Any], Callable[[Any], Rows]]] = {
        "pagerank": (pagerank, vertex_rows),
        "wcc": (wcc, vertex_rows),
        "sssp": (lambda: np.array(graph.distances(int(source), weights=weights)[0]), vertex_rows),
        "bfs": (lambda: np.array(graph.distances(int(source))[0]), vertex_rows),
        "leiden": (lambda: graph.community_leiden(objective_function="modularity"), community_rows),
        "spanning-forest": (lambda: graph.spanning_tree(weights, return_tree=False), edge_rows),
    }
    compute, rows_of = works[work]
    print("ready", flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        result = compute()
        elapsed_ms = (time.perf_counter() - start) * 1000
        with open(answer, "w") as file:
            for row in rows_of(result):
                file.write(",".join(map(str, row)).replace("inf", "Infinity") + "\n")
        print(elapsed_ms, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
