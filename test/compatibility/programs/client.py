"""Uses each part of the Python client, and prints what it gets. Argument: the master."""

import sys

import pandas
import superstep_graph

BUILTINS = {
    "sssp": {"source": 5},
    "bfs": {"source": 5},
    "wcc": {},
    "scc": {},
    "k-core": {},
    "triangles": {},
    "cdlp": {"iterations": 4},
    "k-hop": {"k": 2},
}

with superstep_graph.connect(sys.argv[1]) as client:
    for name, params in BUILTINS.items():
        print(name, list(client.run(name, "weighted.csv", params=params, workers=1).rows()))

    edges = pandas.DataFrame({"source": ["a", "b", "a"], "target": ["b", "c", "c"], "weight": [1, 0.5, 4]})
    vertices = pandas.DataFrame({"id": ["z"]})
    job = client.submit("examples/shortest-paths/job.ts", edges, vertices, params={"source": "a"})
    print([step.active_messages for step in job.supersteps()])
    print(client.job(job.id).to_pandas().to_csv())
    [status] = client.jobs(limit=1)
    print(status == job.wait(), status.state, status.vertices, status.edges, status.stopped_by)

    print(list(client.run("critical-path", "data://tasks.csv").rows()))
    print(client.submit("wcc", edges, workers=9).cancel().state)
    try:
        client.run("wcc", "data://none.csv")
    except superstep_graph.SuperstepError as error:
        print(type(error).__name__)
