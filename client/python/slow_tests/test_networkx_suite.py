"""NetworkX's own tests of the functions that the backend offers."""

import json
import os
import subprocess
import sys
from pathlib import Path

import networkx

from superstep_graph import _networkx

ALGORITHMS = Path(networkx.__file__).parent / "algorithms"
FILES = [
    "centrality/tests/test_betweenness_centrality.py",
    "centrality/tests/test_closeness_centrality.py",
    "centrality/tests/test_degree_centrality.py",
    "centrality/tests/test_harmonic_centrality.py",
    "community/tests/test_leiden.py",
    "community/tests/test_louvain.py",
    "components/tests/test_connected.py",
    "components/tests/test_strongly_connected.py",
    "components/tests/test_weakly_connected.py",
    "link_analysis/tests/test_pagerank.py",
    "shortest_paths/tests/test_unweighted.py",
    "shortest_paths/tests/test_weighted.py",
    "tests/test_cluster.py",
    "tests/test_core.py",
    "tree/tests/test_mst.py",
]


def test_networkx_passes_its_own_tests_with_jobs_on_the_engine(tmp_path: Path) -> None:
    counts = tmp_path / "counts.json"
    env = os.environ | {
        "NETWORKX_TEST_BACKEND": "superstep",
        # Otherwise a test would stop at the first graph generator that the backend lacks.
        "NETWORKX_FALLBACK_TO_NX": "True",
        "DISPATCH_COUNTS": str(counts),
        "PYTHONPATH": str(Path(__file__).parent),
    }
    pytest = [
        sys.executable,
        "-m",
        "pytest",
        "-q",
        "--tb=short",
        "-p",
        "no:cacheprovider",
        "-p",
        "count_dispatches",
    ]
    # These sample many trees for a function that the backend lacks.
    pytest += ["-k", "not random_spanning_tree"]
    ended = subprocess.run([*pytest, *(str(ALGORITHMS / it) for it in FILES)], env=env, cwd=tmp_path)
    counted = json.loads(counts.read_text())
    print(f"{counted['tests']} tests ran {sum(counted['jobs'].values())} jobs: {counted['jobs']}")
    assert ended.returncode == 0
    assert counted["jobs"].keys() == _networkx._PLANS.keys()
