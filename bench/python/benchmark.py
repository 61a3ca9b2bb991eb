"""Times calls from Python. It prints one line of JSON, and fails on a wrong answer. See sections/python.ts."""

import json
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas
import superstep_graph as sg

TINY = pandas.DataFrame({"src": [1, 2, 4], "dst": [2, 3, 5]})
TINY_COMPONENTS = {"id": [1, 2, 3, 4, 5], "value": [1, 1, 1, 4, 4]}
WARM_UP_CALLS = 3


def timed(work: Callable[[], pandas.DataFrame]) -> tuple[float, pandas.DataFrame]:
    start = time.perf_counter()
    result = work()
    return (time.perf_counter() - start) * 1000, result


def ranks_by_igraph(edges: pandas.DataFrame) -> pandas.DataFrame:
    import igraph

    src, dst = edges["src"].to_numpy(), edges["dst"].to_numpy()
    # Plain integers build the graph sooner than an array does, or `Graph.DataFrame`.
    graph = igraph.Graph(int(max(src.max(), dst.max())) + 1, zip(src.tolist(), dst.tolist()), directed=True)
    ranks = np.array(graph.pagerank())
    # igraph makes a vertex of every number up to the largest id. Leaving those out only rescales the others.
    ids = np.flatnonzero(graph.degree())
    return pandas.DataFrame({"id": ids, "value": ranks[ids] / ranks[ids].sum()})


def ranks(path: str, rounds: str) -> dict[str, list[float]]:
    edges = pandas.read_csv(path, sep=" ", names=["src", "dst"], engine="pyarrow")

    def by_superstep() -> pandas.DataFrame:
        with sg.local() as client:
            return client.run("pagerank", edges).to_pandas()

    times: dict[str, list[float]] = {"superstep": [], "igraph": []}
    for _ in range(int(rounds)):
        own_ms, own = timed(by_superstep)
        other_ms, other = timed(lambda: ranks_by_igraph(edges))
        assert np.array_equal(own["id"], other["id"])
        assert (own["value"] - other["value"]).abs().sum() < 1e-5
        times["superstep"].append(own_ms)
        times["igraph"].append(other_ms)
    return times


def warm(calls: str, pause_seconds: str, master: str | None = None) -> list[float]:
    """With a master, this also runs under the first release's client."""
    run: Any = sg.connect(master).run if master else sg.run
    times = []
    for _ in range(WARM_UP_CALLS + int(calls)):
        time.sleep(float(pause_seconds))
        ms, components = timed(lambda: run("wcc", TINY).to_pandas())
        assert components.to_dict("list") == TINY_COMPONENTS
        times.append(ms)
    return times[WARM_UP_CALLS:]


if __name__ == "__main__":
    works: dict[str, Callable[..., Any]] = {"ranks": ranks, "warm": warm}
    print(json.dumps(works[sys.argv[1]](*sys.argv[2:])))
