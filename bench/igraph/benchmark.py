"""The benchmark's work on igraph. It speaks the protocol in systems/peer.ts."""

import sys
import time
from collections.abc import Callable, Sequence

import igraph
import numpy as np


def load(path: str) -> tuple[igraph.Graph, list[int], list[float] | None]:
    """The graph, its vertices' ids and its weights. igraph's own readers are slower, or keep unused ids."""
    with open(path) as file:
        weighted = len(file.readline().split()) == 3
    rows = np.loadtxt(path, dtype=np.float64 if weighted else np.int64)
    ends = rows[:, :2].astype(np.int64, copy=False)
    used = np.zeros(ends.max() + 1, dtype=bool)
    used[ends] = True
    ids = np.flatnonzero(used)
    graph = igraph.Graph(n=len(ids), edges=(np.cumsum(used) - 1)[ends], directed=True)
    return graph, ids.tolist(), rows[:, 2].tolist() if weighted else None


def main(path: str, work: str, source_id: str, answer: str) -> None:
    graph, ids, weights = load(path)
    source = ids.index(int(source_id))

    def pagerank() -> list[float]:
        return [rank * len(ids) for rank in graph.pagerank()]

    def wcc() -> list[int]:
        smallest: dict[int, int] = {}
        members = graph.connected_components("weak").membership
        return [smallest.setdefault(component, id) for id, component in zip(ids, members)]

    works: dict[str, Callable[[], Sequence[float]]] = {
        "pagerank": pagerank,
        "wcc": wcc,
        "sssp": lambda: graph.distances(source, weights=weights)[0],
        "bfs": lambda: graph.distances(source)[0],
    }
    print("ready", flush=True)
    for _ in sys.stdin:
        start = time.perf_counter()
        values = works[work]()
        elapsed_ms = (time.perf_counter() - start) * 1000
        with open(answer, "w") as file:
            file.writelines(f"{id},{value}\n".replace("inf", "Infinity") for id, value in zip(ids, values))
        print(elapsed_ms, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
