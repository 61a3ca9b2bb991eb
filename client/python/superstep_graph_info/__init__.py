"""What NetworkX learns of the backend. Every `import networkx` loads this, so it is apart from the client."""

from typing import Any

_CONNECTED = ["connected", "strongly_connected", "weakly_connected"]
_FUNCTIONS = [
    *("pagerank", "triangles", "clustering", "average_clustering", "core_number", "minimum_spanning_tree"),
    *("leiden_communities", "louvain_communities"),
    *(
        f"{it}_centrality"
        for it in ("betweenness", "closeness", "harmonic", "degree", "in_degree", "out_degree")
    ),
    *(f"single_source_{it}_path_length" for it in ("shortest", "dijkstra", "bellman_ford")),
    *(name for it in _CONNECTED for name in (f"{it}_components", f"number_{it}_components", f"is_{it}")),
]


def get_info() -> dict[str, Any]:
    return {
        "backend_name": "superstep",
        "project": "Superstep",
        "package": "superstep_graph",
        "short_summary": "A Pregel graph engine, on all the cores of this machine.",
        "functions": {name: {} for name in _FUNCTIONS},
    }
