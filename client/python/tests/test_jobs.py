import logging
import subprocess
from pathlib import Path

import pandas
import pytest
from conftest import COMMAND, REPOSITORY, Cluster, free_port

from superstep_graph import (
    CancelledError,
    Client,
    ClusterError,
    JobError,
    JobTimeoutError,
    Tls,
    UsageError,
    connect,
)

EXAMPLE = REPOSITORY / "examples" / "shortest-paths"
PAIR = pandas.DataFrame([[1, 2]])


def job_file(folder: Path, result: str) -> Path:
    path = folder / "job.ts"
    path.write_text(f"export default async (graph) =>\n  {result};\n")
    return path


def test_reports_each_superstep_of_a_job_file(client: Client) -> None:
    job = client.submit(EXAMPLE / "job.ts", EXAMPLE / "edges.txt", params={"source": 5})
    assert [step.active_messages for step in job.supersteps()] == [2, 1, 2, 1, 0]
    status = job.wait()
    assert (status.vertices, status.edges, status.stopped_by) == (6, 8, "converged")
    assert client.jobs(limit=1) == [status]


def test_names_the_steps_of_a_block_program(client: Client) -> None:
    job = client.submit("cdlp", PAIR, params={"iterations": 2})
    assert [step.step for step in job.supersteps()] == ["start", "vote", "vote"]


def test_a_bundle_needs_no_command(client: Client, tmp_path: Path, monkeypatch: pytest.MonkeyPatch) -> None:
    source, bundle = job_file(tmp_path, "graph.numEdges()"), tmp_path / "job.cjs"
    subprocess.run(["node", COMMAND, "bundle", source, "--out", bundle], check=True)
    monkeypatch.setenv("PATH", "")
    assert list(client.run(bundle, PAIR).rows()) == [{"value": 1}]
    with pytest.raises(UsageError, match="superstep bundle"):
        client.run(source, PAIR)


def test_joins_a_value_that_spans_messages(client: Client, tmp_path: Path) -> None:
    source = job_file(tmp_path, "graph.mapVertices((id) => new Map([[id, 'é'.repeat(3e6)]]))")
    rows = list(client.run(source, PAIR).rows())
    assert rows == [{"id": vertex, "value": {str(vertex): "é" * 3_000_000}} for vertex in (1, 2)]


def test_triplets_have_their_own_columns(client: Client, tmp_path: Path) -> None:
    job = client.run(job_file(tmp_path, "graph.mapVertices((id) => id * 10).triplets"), PAIR)
    assert list(job.rows()) == [{"src": 1, "dst": 2, "srcValue": 10, "dstValue": 20, "value": 1}]


def test_fields_become_typed_columns(client: Client, tmp_path: Path) -> None:
    record = "id > 1 ? { far: 1 / 0, src: 'x', long: 2n ** 60n + 1n } : { far: 0.5, 'a,b': [id] }"
    job = client.run(job_file(tmp_path, f"graph.mapVertices((id) => {record})"), PAIR, columns=True)
    assert list(job.rows()) == [
        {"id": 1, "far": 0.5, "a,b": [1], "src": None, "long": None},
        {"id": 2, "far": float("inf"), "a,b": None, "src": "x", "long": 2**60 + 1},
    ]
    frame = job.to_pandas()
    assert list(frame.columns) == ["id", "far", "a,b", "src", "long"]
    assert [str(frame[name].dtype) for name in ("id", "far", "long")] == ["int64", "float64", "Int64"]
    assert frame["long"][1] == 2**60 + 1


def test_a_table_may_have_its_own_id_columns(client: Client, tmp_path: Path) -> None:
    rows = "graph.vertices.toTable().map(([id]) => ({ id: `v${id}`, src: id / 2, dst: [id] }))"
    job = client.run(job_file(tmp_path, rows), PAIR)
    expected = [{"id": "v1", "src": 0.5, "dst": [1]}, {"id": "v2", "src": 1, "dst": [2]}]
    assert sorted(job.rows(), key=str) == expected
    assert sorted(job.to_arrow().to_pylist(), key=str) == expected


def test_a_frame_from_a_cluster_keeps_records_whole_unless_asked(client: Client) -> None:
    job = client.run("sssp", PAIR, params={"source": 1, "paths": True})
    assert job.to_pandas()["value"][1] == {"distance": 1, "predecessor": 1}
    assert list(job.to_pandas(typed=True)) == job.to_arrow().column_names == ["id", "distance", "predecessor"]


def test_logs_console_output(client: Client, tmp_path: Path, caplog: pytest.LogCaptureFixture) -> None:
    source = job_file(tmp_path, "graph.mapVertices((id) => (console.log('at', id), 0))")
    with caplog.at_level(logging.INFO, "superstep_graph"):
        client.run(source, PAIR)
    assert "at 2" in caplog.text


def test_a_failing_job_raises_with_its_own_line(client: Client, tmp_path: Path) -> None:
    with pytest.raises(JobError, match="boom") as raised:
        client.run(job_file(tmp_path, "graph.mapVertices(() => { throw new Error('boom') })"), PAIR)
    assert "job.ts:2" in raised.value.user_stack


def test_a_job_ends_by_timeout_or_cancel(client: Client) -> None:
    with pytest.raises(JobTimeoutError):
        client.run("wcc", PAIR, workers=9, timeout_seconds=0.2)
    job = client.submit("wcc", PAIR, workers=9)
    assert job.cancel().state == "cancelled"
    with pytest.raises(CancelledError):
        job.wait()


def test_a_request_id_makes_one_job(client: Client) -> None:
    assert client.run("wcc", PAIR, request_id="once").id == client.run("wcc", PAIR, request_id="once").id


def test_wrong_names_are_usage_errors(client: Client) -> None:
    with pytest.raises(UsageError, match="pagerank"):
        client.run("pagerenk", PAIR)
    with pytest.raises(UsageError):
        client.job("absent").status()


def test_a_wrong_token_or_address_is_a_cluster_error(cluster: Cluster) -> None:
    with connect(cluster.addresses, token="wrong") as client, pytest.raises(ClusterError, match="token"):
        client.jobs()
    nobody = connect(f"127.0.0.1:{free_port()}", token="any", reconnect_timeout_seconds=0.2)
    with nobody, pytest.raises(ClusterError, match="no master answered"):
        nobody.jobs()


def test_carries_on_when_the_master_dies(own_cluster: Cluster) -> None:
    own_cluster.start()
    length = 1_500
    path = pandas.DataFrame({"src": range(length), "dst": range(1, length + 1)})
    with own_cluster.connect() as client:
        # With checkpoints this close, every superstep waits for the master, so the job outlasts the kill.
        job = client.submit(EXAMPLE / "job.ts", path, params={"source": 0}, checkpoint_every=20)
        for step in job.supersteps():
            if step.superstep == 10:
                own_cluster.masters[0].kill()
        assert job.wait().recoveries >= 1
        assert job.to_pandas()["value"].tolist() == list(range(length + 1))


def test_mutual_tls_admits_only_a_client_with_a_certificate(own_cluster: Cluster) -> None:
    cert, key = own_cluster.folder / "cert.pem", own_cluster.folder / "key.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=cluster -addext subjectAltName=DNS:cluster"
    subprocess.run(
        ["openssl", *request.split(), "-out", cert, "-keyout", key], check=True, capture_output=True
    )
    files = [f"--tls-ca={cert}", f"--tls-cert={cert}", f"--tls-key={key}"]
    own_cluster.start(*files, "--tls-mutual", "--tls-server-name=cluster")

    tls = Tls(ca=cert.read_bytes(), cert=cert.read_bytes(), key=key.read_bytes(), server_name="cluster")
    with connect(own_cluster.addresses, token=own_cluster.token, tls=tls) as client:
        assert client.run("wcc", PAIR).to_pandas()["value"].tolist() == [1, 1]

    tls = Tls(ca=tls.ca, server_name="cluster")
    stranger = connect(own_cluster.addresses, token=own_cluster.token, tls=tls, reconnect_timeout_seconds=1)
    with stranger, pytest.raises(ClusterError):
        stranger.jobs()


def test_loads_a_graph_once_for_several_jobs(client: Client) -> None:
    graph = client.load("pair", PAIR)
    assert (graph.vertices, graph.edges, client.graphs()) == (2, 1, [graph])
    assert list(client.run("wcc", graph).rows()) == [{"id": 1, "value": 1}, {"id": 2, "value": 1}]
    client.drop("pair")
    with pytest.raises(UsageError, match='there is no graph "pair"'):
        client.run("wcc", graph)
