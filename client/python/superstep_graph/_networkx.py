"""The NetworkX backend: `networkx.pagerank(G, backend="superstep")`.

Each function looks at its arguments, and either declines or returns the work to do. So `can_run` and the call
itself cannot disagree.
"""

import math
import random
from collections.abc import Callable, Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from numbers import Integral
from typing import Any, TypeAlias

import networkx
import numpy
import pyarrow

from ._job import Job
from ._local import run

Work: TypeAlias = Callable[[], Any]

_PLANS: dict[str, Callable[..., Work]] = {}


def can_run(name: str, args: Sequence[Any], kwargs: Mapping[str, Any]) -> bool | str:
    try:
        _PLANS[name](*args, **kwargs)
    except (NotImplementedError, TypeError) as reason:
        # The latter for a parameter that only a later NetworkX has.
        return str(reason)
    return True


def convert_from_nx(graph: Any, **_: Any) -> Any:
    """Each call reads the graph anew, so no copy of it can go stale."""
    return graph


def convert_to_nx(result: Any, **_: Any) -> Any:
    return result


def _offered(name: str) -> Callable[[Callable[..., Work]], Callable[..., Work]]:
    def offer(plan: Callable[..., Work]) -> Callable[..., Work]:
        _PLANS[name] = plan
        globals()[name] = lambda *args, **kwargs: plan(*args, **kwargs)()
        return plan

    return offer


def _decline_if(condition: bool, what: str) -> None:
    if condition:
        raise NotImplementedError(f"Superstep would not match NetworkX with {what}")


class _Numbered:
    """A graph whose nodes, which may be anything hashable, go by their positions."""

    def __init__(self, graph: Any, weight: Any = None) -> None:
        _decline_if(callable(weight), "a function for a weight")
        self._graph = graph
        self.weights = [] if weight is None else [it for *_, it in graph.edges(data=weight, default=1)]
        for kind in set(map(type, self.weights)):
            _decline_if(not issubclass(kind, Integral | float), f"a weight of the type {kind.__name__}")
        _decline_if(not all(0 <= it < math.inf for it in self.weights), "a negative or infinite weight")
        self.are_whole = all(isinstance(it, Integral) for it in self.weights)
        _decline_if(self.are_whole and sum(self.weights) >= 2**53, "weights that a float would round")
        self.is_weighted = any(it != 1 for it in self.weights)

    def job(self, algorithm: str, *, as_listed: bool = False, **params: Any) -> Job:
        positions = {node: position for position, node in enumerate(self._graph)}
        ends = numpy.fromiter((positions[end] for edge in self._graph.edges() for end in edge), numpy.int64)
        edges = {"src": ends[0::2], "dst": ends[1::2]}
        weights = {"weight": numpy.array(self.weights, float)} if self.is_weighted else {}
        isolated = numpy.flatnonzero(numpy.bincount(ends, minlength=len(positions)) == 0)
        if "source" in params:
            params["source"] = positions[params["source"]]
        undirected = not (as_listed or self._graph.is_directed())
        return run(algorithm, pyarrow.table(edges | weights), isolated, params=params, undirected=undirected)

    def values_of(self, job: Job, kind: Callable[[Any], Any]) -> dict[Any, Any]:
        """A result is in the order of its ids."""
        return dict(zip(self._graph, map(kind, job.to_arrow()["value"].to_pylist()), strict=True))

    def values(self, algorithm: str, kind: Callable[[Any], Any], **params: Any) -> dict[Any, Any]:
        return self.values_of(self.job(algorithm, **params), kind) if len(self._graph) else {}

    def groups(self, algorithm: str, **params: Any) -> list[set[Any]]:
        groups: dict[int, set[Any]] = {}
        for node, label in self.values(algorithm, int, **params).items():
            groups.setdefault(label, set()).add(node)
        return list(groups.values())


def _picked(values: dict[Any, Any], graph: Any, nodes: Any) -> Any:
    """For a parameter that is None, a node, or several."""
    if nodes is None:
        return values
    return values[nodes] if nodes in graph else {node: values[node] for node in graph.nbunch_iter(nodes)}


@_offered("pagerank")
def _pagerank(
    G: Any,
    alpha: float = 0.85,
    personalization: Any = None,
    max_iter: int = 100,
    tol: float = 1.0e-6,
    nstart: Any = None,
    weight: Any = "weight",
    dangling: Any = None,
) -> Work:
    _decline_if(any(it is not None for it in (personalization, nstart, dangling)), "a vector of node values")
    _decline_if(not (0 <= alpha < 1 and 0 < tol < math.inf), "this alpha or tol")
    graph = _Numbered(G, weight)

    def work() -> dict[Any, float]:
        if len(G) == 0:
            return {}
        job = graph.job("pagerank", damping=alpha, tolerance=len(G) * tol, weighted=graph.is_weighted)
        status = job.wait()
        # The first superstep only sets the ranks.
        if status.stopped_by != "converged" or status.supersteps - 1 > max_iter:
            raise networkx.PowerIterationFailedConvergence(max_iter)
        return graph.values_of(job, float)

    return work


@_offered("betweenness_centrality")
def _betweenness(
    G: Any,
    k: Any = None,
    normalized: bool = True,
    weight: Any = None,
    endpoints: bool = False,
    seed: Any = None,
) -> Work:
    _decline_if(k not in (None, len(G)), "a sample of the nodes")
    _decline_if(endpoints, "endpoints")
    graph = _Numbered(G, weight)
    _decline_if(0 in graph.weights, "a weight of 0")
    return lambda: graph.values("betweenness", float, normalized=bool(normalized), weighted=graph.is_weighted)


@_offered("closeness_centrality")
def _closeness(G: Any, u: Any = None, distance: Any = None, wf_improved: bool = True) -> Work:
    _decline_if(not wf_improved, "wf_improved=False")
    _decline_if(u is not None and u not in G, "a node that is not in the graph")
    graph = _Numbered(G, distance)
    return lambda: _picked(graph.values("closeness", float, weighted=graph.is_weighted), G, u)


@_offered("harmonic_centrality")
def _harmonic(G: Any, nbunch: Any = None, distance: Any = None, sources: Any = None) -> Work:
    _decline_if(sources is not None, "sources")
    graph = _Numbered(G, distance)

    def work() -> dict[Any, float]:
        values = graph.values("closeness", float, harmonic=True, weighted=graph.is_weighted)
        return {node: values[node] for node in G.nbunch_iter(nbunch)}

    return work


def _degree_centrality(direction: str) -> Callable[..., Work]:
    def plan(G: Any) -> Work:
        if len(G) <= 1:
            return lambda: dict.fromkeys(G, 1)
        share = 1.0 / (len(G) - 1.0)
        return lambda: _Numbered(G).values(
            "degrees", lambda it: it * share, as_listed=True, direction=direction
        )

    return plan


_offered("degree_centrality")(_degree_centrality("either"))
_offered("in_degree_centrality")(_degree_centrality("in"))
_offered("out_degree_centrality")(_degree_centrality("out"))


@_offered("triangles")
def _triangles(G: Any, nodes: Any = None) -> Work:
    _decline_if(G.is_multigraph(), "a multigraph")
    return lambda: _picked(_Numbered(G).values("triangles", int), G, nodes)


@_offered("clustering")
def _clustering(G: Any, nodes: Any = None, weight: Any = None) -> Work:
    _decline_if(G.is_directed() or G.is_multigraph(), "a directed graph or a multigraph")
    _decline_if(weight is not None, "weights")
    return lambda: _picked(_Numbered(G).values("lcc", float), G, nodes)


@_offered("average_clustering")
def _average_clustering(G: Any, nodes: Any = None, weight: Any = None, count_zeros: bool = True) -> Work:
    clustering = _clustering(G, nodes, weight)

    def work() -> float:
        counted = [value for value in clustering().values() if count_zeros or value > 0]
        return float(sum(counted) / len(counted))

    return work


@_offered("core_number")
def _core_number(G: Any) -> Work:
    _decline_if(any(node in G[node] for node in G), "loops")
    _decline_if(G.is_directed() and any(G.has_edge(b, a) for a, b in G.edges()), "edges both ways")
    return lambda: _Numbered(G).values("k-core", int)


def _sinks_first(G: Any, groups: list[set[Any]]) -> Iterator[set[Any]]:
    """As in NetworkX, a strong component comes after all that it leads to."""
    places = {node: place for place, group in enumerate(groups) for node in group}
    targets = {
        place: {places[target] for node in group for target in G[node]} - {place}
        for place, group in enumerate(groups)
    }
    return (groups[place] for place in TopologicalSorter(targets).static_order())


def _offer_components(algorithm: str, adjective: str) -> None:
    def components(G: Any) -> Iterator[set[Any]]:
        groups = _Numbered(G).groups(algorithm)
        yield from _sinks_first(G, groups) if algorithm == "scc" else groups

    def is_connected(G: Any) -> bool:
        if len(G) == 0:
            raise networkx.NetworkXPointlessConcept("Connectivity is undefined for the null graph.")
        return len(_Numbered(G).groups(algorithm)) == 1

    _offered(f"{adjective}_components")(lambda G: lambda: components(G))
    _offered(f"number_{adjective}_components")(lambda G: lambda: len(_Numbered(G).groups(algorithm)))
    _offered(f"is_{adjective}")(lambda G: lambda: is_connected(G))


_offer_components("wcc", "connected")
_offer_components("wcc", "weakly_connected")
_offer_components("scc", "strongly_connected")


def _distances(G: Any, source: Any, cutoff: Any, weight: Any) -> Work:
    graph = _Numbered(G, weight)

    def work() -> dict[Any, Any]:
        if source not in G:
            raise networkx.NodeNotFound(f"Source {source} is not in G")
        distances = graph.values("sssp" if graph.is_weighted else "bfs", float, source=source)
        limit = math.inf if cutoff is None else max(cutoff, 0)
        reached = [node for node, it in distances.items() if it < math.inf and it <= limit]
        reached.sort(key=lambda node: (distances[node], node != source))
        return {node: int(distances[node]) if graph.are_whole else distances[node] for node in reached}

    return work


@_offered("single_source_shortest_path_length")
def _hops(G: Any, source: Any, cutoff: Any = None) -> Work:
    _decline_if(cutoff is not None and cutoff % 1 > 0, "a fraction for a cutoff")
    return _distances(G, source, cutoff, None)


@_offered("single_source_dijkstra_path_length")
def _dijkstra(G: Any, source: Any, cutoff: Any = None, weight: Any = "weight") -> Work:
    _decline_if(cutoff is not None and cutoff < 0, "a negative cutoff")
    return _distances(G, source, cutoff, weight)


@_offered("single_source_bellman_ford_path_length")
def _bellman_ford(G: Any, source: Any, weight: Any = "weight") -> Work:
    return _distances(G, source, None, weight)


@_offered("minimum_spanning_tree")
def _spanning_tree(
    G: Any, weight: Any = "weight", algorithm: str = "kruskal", ignore_nan: bool = False
) -> Work:
    _decline_if(G.is_directed() or G.is_multigraph(), "a directed graph or a multigraph")
    _decline_if(algorithm not in ("kruskal", "prim", "boruvka"), "this algorithm")
    graph = _Numbered(G, weight)
    _decline_if(len(set(graph.weights)) < G.number_of_edges(), "equal weights, which allow several trees")

    def work() -> Any:
        tree, nodes = G.__class__(), list(G)
        tree.graph.update(G.graph)
        tree.add_nodes_from(G.nodes.items())
        rows = graph.job("spanning-forest").rows() if nodes else []
        ends = [(nodes[row["src"]], nodes[row["dst"]]) for row in sorted(rows, key=lambda row: row["value"])]
        tree.add_edges_from((src, dst, G[src][dst]) for src, dst in ends)
        return tree

    return work


def _communities(algorithm: str, G: Any, weight: Any, resolution: float, max_level: Any, seed: Any) -> Work:
    _decline_if(G.is_directed(), "a directed graph")
    _decline_if(max_level is not None, "max_level")
    _decline_if(not 0 < resolution < math.inf, "this resolution")
    graph = _Numbered(G, weight)
    params = {"resolution": resolution, "weighted": graph.is_weighted}
    return lambda: graph.groups(algorithm, seed=(seed or random).randrange(1, 2**31), **params)


@_offered("leiden_communities")
def _leiden(
    G: Any, weight: Any = "weight", resolution: float = 1, max_level: Any = None, seed: Any = None
) -> Work:
    return _communities("leiden", G, weight, resolution, max_level, seed)


@_offered("louvain_communities")
def _louvain(
    G: Any,
    weight: Any = "weight",
    resolution: float = 1,
    threshold: float = 0.0000001,
    max_level: Any = None,
    seed: Any = None,
) -> Work:
    # For no seed, NetworkX passes the generator behind the functions of `random`.
    _decline_if(seed not in (None, vars(random)["_inst"]), "a seed, since it draws other numbers")
    _decline_if(threshold != 0.0000001, "a threshold")
    return _communities("louvain", G, weight, resolution, max_level, seed)
