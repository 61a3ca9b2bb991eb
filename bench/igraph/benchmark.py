"""The benchmark's work on igraph. It speaks the protocol in systems/peer.ts."""

import sys
import time
from collections.abc import Callable

import igraph
import numpy as np


def load(path: str) -> tuple[igraph.Graph, list[float] | None]:
    """The graph and its weights. Read_Edgelist is igraph's fastest reader, but takes no weights."""
    with open(path) as file:
        if len(file.readline().split()) == 2:
            return igraph.Graph.Read_Edgelist(path), None
    rows = np.loadtxt(path)
    ends = rows[:, :2].astype(np.int64)
    return igraph.Graph(n=int(ends.max()) + 1, edges=ends, directed=True), rows[:, 2].tolist()


def main(path: str, work: str, source: str, answer: str) -> None:
    graph, weights = load(path)
    # igraph makes a vertex of every number up to the largest id. Those that the file lacks are left out.
    ids = np.flatnonzero(graph.degree())

    def pagerank() -> np.ndarray:
        ranks = np.array(graph.pagerank())
        return ranks * len(ids) / ranks[ids].sum()

    def wcc() -> np.ndarray:
        components = np.array(graph.connected_components("weak").membership)
        smallest_ids = np.unique(components, return_index=True)[1]
        return smallest_ids[components]

    works: dict[str, Callable[[], np.ndarray]] = {
        "pagerank": pagerank,
        "wcc": wcc,
        "sssp": lambda: np.array(graph.distances(int(source), weights=weights)[0]),
        "bfs": lambda: np.array(graph.distances(int(source))[0]),
    }
    print("ready", flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        values = works[work]()
        elapsed_ms = (time.perf_counter() - start) * 1000
        with open(answer, "w") as file:
            for id, value in zip(ids.tolist(), values[ids].tolist()):
                file.write(f"{id},{value}\n".replace("inf", "Infinity"))
        print(elapsed_ms, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
