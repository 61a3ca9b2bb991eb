"""The benchmark's work on NetworKit. It speaks the protocol in systems/peer.ts.

Each work uses the class that was fastest on R-MAT. Only that class's own run is timed: not building the graph in
the form that it needs, and not fetching the values.
"""

import sys
import time

import networkit as nk
import numpy as np

UNDIRECTED_WORKS = {"wcc", "k-core", "triangles", "undirected-lcc", "betweenness"}


def load(path: str, work: str) -> tuple[nk.Graph, np.ndarray]:
    """The graph, with sorted rows and no gaps in its vertex numbers, and the id of each number."""
    rows = np.loadtxt(path, dtype=np.int32)
    present = np.bincount(rows[:, :2].ravel()) > 0
    ids, numbers = np.flatnonzero(present), np.cumsum(present) - 1
    sources, targets, size = numbers[rows[:, 0]], numbers[rows[:, 1]], len(ids)
    if work == "louvain":
        # Parallel edges become one, whose weight is their number.
        pairs = np.minimum(sources, targets) * size + np.maximum(sources, targets)
        distinct, counts = np.unique(pairs, return_counts=True)
        return nk.GraphFromCoo((counts.astype(float), np.divmod(distinct, size)), n=size, weighted=True), ids
    if work in UNDIRECTED_WORKS:
        pairs = np.sort((np.minimum(sources, targets) * size + np.maximum(sources, targets))[sources != targets])
        distinct = pairs[np.append(True, pairs[1:] != pairs[:-1])]
        return nk.GraphFromCoo(np.divmod(distinct, size), n=size), ids
    pairs = sources * size + targets
    if work != "sssp":
        return nk.GraphFromCoo(np.divmod(np.sort(pairs), size), n=size, directed=True), ids
    order = np.argsort(pairs)
    edges = (rows[order, 2].astype(float), (sources[order], targets[order]))
    return nk.GraphFromCoo(edges, n=size, directed=True, weighted=True), ids


def main(path: str, work: str, source_id: str, answer: str) -> None:
    nk.setNumberOfThreads(2)
    graph, ids = load(path, work)
    source = int(np.searchsorted(ids, int(source_id)))

    def pagerank():
        algorithm = nk.centrality.PageRank(graph, tol=0)
        algorithm.maxIterations = iterations
        return algorithm

    def clustering():
        return nk.centrality.LocalClusteringCoefficient(graph, turbo=True)

    def betweenness():
        return nk.centrality.EstimateBetweenness(graph, 256, False, True)  # Not normalized; in parallel.

    def scores(algorithm) -> np.ndarray:
        return np.array(algorithm.scores())

    def ranks(algorithm) -> np.ndarray:
        return scores(algorithm) * len(ids) / scores(algorithm).sum()

    def smallest_ids(algorithm) -> np.ndarray:
        _, firsts, components = np.unique(algorithm.getPartition().getVector(), return_index=True, return_inverse=True)
        return ids[firsts][components]

    def distances(algorithm) -> np.ndarray:
        values = np.ravel(algorithm.getDistances())
        return np.where(values == sys.float_info.max, np.inf, values)

    def triangles(algorithm) -> np.ndarray:
        degrees = np.array([graph.degree(vertex) for vertex in graph.iterNodes()])
        return np.rint(scores(algorithm) * degrees * (degrees - 1) / 2)

    make, values_of = {
        "pagerank": (pagerank, ranks),
        "wcc": (lambda: nk.components.ConnectedComponents(graph), smallest_ids),
        "scc": (lambda: nk.components.StronglyConnectedComponents(graph), smallest_ids),
        "bfs": (lambda: nk.distance.SPSP(graph, [source]), distances),
        "sssp": (lambda: nk.distance.Dijkstra(graph, source, storePaths=False), distances),
        "k-core": (lambda: nk.centrality.CoreDecomposition(graph), scores),
        # Its classes that count triangles do so for each edge, and take longer.
        "triangles": (clustering, triangles),
        "undirected-lcc": (clustering, scores),
        "louvain": (lambda: nk.community.PLM(graph), smallest_ids),
        # It counts each pair of vertices in both orders. Its other estimates sample paths, not sources.
        "betweenness": (betweenness, lambda algorithm: scores(algorithm) / 2),
    }[work]
    print("ready", flush=True)
    for line in sys.stdin:
        iterations = int(line)
        start = time.perf_counter()
        algorithm = make().run()
        elapsed_ms = (time.perf_counter() - start) * 1000
        with open(answer, "w") as file:
            for id, value in zip(ids.tolist(), values_of(algorithm).tolist()):
                file.write(f"{id},{value}\n".replace("inf", "Infinity"))
        print(elapsed_ms, flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
