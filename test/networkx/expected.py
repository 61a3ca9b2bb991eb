"""Reads {algorithm, params, vertices, edges, undirected} as JSON and writes what networkx or igraph gives each vertex."""

import json
import random
import statistics
import sys
from collections import Counter

import igraph
import networkx as nx

request = json.load(sys.stdin)
graph = nx.MultiGraph() if request.get("undirected") else nx.MultiDiGraph()
graph.add_nodes_from(request["vertices"])
graph.add_weighted_edges_from(request["edges"])


def simple():
    undirected = nx.Graph(graph)
    undirected.remove_edges_from(list(nx.selfloop_edges(undirected)))
    return undirected


def or_infinity(lengths):
    return {vertex: lengths.get(vertex, "Infinity") for vertex in graph}


def smallest_ids(components):
    return {vertex: min(component) for component in components for vertex in component}


def pagerank(tolerance, source=None, weighted=False):
    reset = None if source is None else [int(vertex in source) for vertex in graph]
    # As networkx does, an undirected graph is ranked with each edge both ways and each loop once.
    directed = igraph.Graph.from_networkx(graph.to_directed())
    return dict(zip(graph, directed.personalized_pagerank(reset=reset, weights="weight" if weighted else None)))


def cdlp(iterations, weighted=False):
    labels = {vertex: vertex for vertex in graph}
    for _ in range(iterations):
        votes = {vertex: Counter() for vertex in graph}
        for src, dst, weight in graph.to_directed().edges(data="weight"):
            votes[src][labels[dst]] += weight if weighted else 1
            votes[dst][labels[src]] += weight if weighted else 1
        labels = {
            vertex: min(own, key=lambda label: (-own[label], label), default=labels[vertex])
            for vertex, own in votes.items()
        }
    return labels


def landmarks(ids):
    hops = {target: nx.shortest_path_length(graph, target=target) for target in ids}
    return {vertex: {target: hops[target][vertex] for target in ids if vertex in hops[target]} for vertex in graph}


def k_hop(k, direction="either", within=False, output="set"):
    mode = {"either": "all"}.get(direction, direction)
    found = igraph.Graph.from_networkx(graph).neighborhood(order=k, mode=mode, mindist=1 if within else k)
    ids = list(graph)
    sets = [sorted(ids[index] for index in indices) for indices in found]
    return dict(zip(ids, sets if output == "set" else map(len, sets)))


def longest_paths(dag):
    negated = nx.MultiDiGraph()
    negated.add_weighted_edges_from((src, dst, -weight) for src, dst, weight in dag.edges(data="weight"))
    negated.add_weighted_edges_from(("start", vertex, 0) for vertex in dag)
    lengths = nx.single_source_bellman_ford_path_length(negated, "start")
    return {vertex: -lengths[vertex] for vertex in dag}


def critical_path():
    before, after = longest_paths(graph), longest_paths(graph.reverse())
    end = nx.dag_longest_path_length(graph)
    slack = {vertex: end - after[vertex] - before[vertex] for vertex in graph}
    return {
        vertex: {
            "earliest": before[vertex],
            "latest": end - after[vertex],
            "slack": slack[vertex],
            "critical": slack[vertex] == 0,
        }
        for vertex in graph
    }


def max_value():
    values = dict(zip(request["vertices"], request["values"]))
    return {vertex: max(values[other] for other in nx.ancestors(graph, vertex) | {vertex}) for vertex in graph}


def lcc():
    if not graph.is_directed():
        return nx.clustering(simple())
    undirected, directed = simple(), nx.DiGraph(graph)
    directed.remove_edges_from(list(nx.selfloop_edges(directed)))
    return {vertex: nx.density(directed.subgraph(undirected[vertex])) for vertex in graph}


def lightest():
    """One edge for each pair, with the least weight."""
    merged = nx.DiGraph() if graph.is_directed() else nx.Graph()
    merged.add_nodes_from(graph)
    merged.add_weighted_edges_from(sorted(graph.edges(data="weight"), key=lambda edge: -edge[2]))
    return merged


def betweenness(weighted=False, normalized=False):
    return nx.betweenness_centrality(lightest(), normalized=normalized, weight="weight" if weighted else None)


def closeness(weighted=False, harmonic=False):
    centrality = nx.harmonic_centrality if harmonic else nx.closeness_centrality
    return centrality(lightest(), distance="weight" if weighted else None)


def similar(metric, top):
    """The best scores of each vertex in turn."""
    plain = simple()
    score = nx.jaccard_coefficient if metric == "jaccard" else nx.adamic_adar_index
    scores = []
    for vertex in sorted(plain):
        others = {far for near in plain[vertex] for far in plain[near]} - {vertex}
        scores += sorted((value for _, _, value in score(plain, [(vertex, other) for other in others])), reverse=True)[:top]
    return scores


def spanning_forest():
    edges = nx.MultiGraph(list(graph.edges(data=True)))
    return sorted(weight for _, _, weight in nx.minimum_spanning_tree(edges).edges(data="weight"))


def modularity(method, weighted):
    """The mean of five runs, with direction ignored."""
    undirected = igraph.Graph.TupleList(request["edges"], weights=True)
    weights = "weight" if weighted else None
    random.seed(1)
    return statistics.mean(undirected.modularity(method(undirected, weights), weights) for _ in range(5))


ALGORITHMS = {
    "betweenness": betweenness,
    "closeness": closeness,
    "similar": similar,
    "spanning-forest": spanning_forest,
    "leiden": lambda weighted: modularity(lambda g, w: g.community_leiden("modularity", w, n_iterations=10), weighted),
    "louvain": lambda weighted: modularity(lambda g, w: g.community_multilevel(w), weighted),
    "sssp": lambda source: or_infinity(nx.single_source_bellman_ford_path_length(graph, source)),
    "bfs": lambda source: or_infinity(nx.single_source_shortest_path_length(graph, source)),
    "pagerank": pagerank,
    "wcc": lambda: smallest_ids(nx.weakly_connected_components(graph.to_directed())),
    "scc": lambda: smallest_ids(nx.strongly_connected_components(graph.to_directed())),
    "max-value": max_value,
    "k-hop": k_hop,
    "critical-path": critical_path,
    "lcc": lcc,
    "cdlp": cdlp,
    "landmarks": landmarks,
    "triangles": lambda: nx.triangles(simple()),
    "k-core": lambda: nx.core_number(simple()),
    "degrees": lambda: dict(graph.degree),
}

json.dump(ALGORITHMS[request["algorithm"]](**request["params"]), sys.stdout)
